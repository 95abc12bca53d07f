<script lang="ts">
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import { t } from '../locale.svelte.ts';

  let { actions }: { actions: Actions } = $props();
  const keys = (...ids: string[]): string => ids.map((id) => keymap.hintFor(id) ?? '–').join(', ');

  const help = $derived({
    [t('Schematic')]: [
      [t('Add a node'), t('%1, or double-click', keys('nodes.add'))],
      [t('Wire'), t('Drag a socket, or %1', keys('nodes.connect'))],
      [t('Unwire'), t('Drag a wire off its input')],
      [t('Select many'), t('Drag on the background')],
      [t('Pan, zoom'), t('Right-drag, wheel')],
    ],
    [t('Viewport')]: [
      [t('Orbit, pan'), t('Drag, right-drag')],
      [t('Transform'), keys('tool.move', 'tool.rotate', 'tool.scale')],
      [t('Fit the view'), t('%1, over any view', keys('look.frame'))],
      [
        t('Edit a mesh'),
        t(
          '%1, and %2 to leave',
          keys('pick.point', 'pick.edge', 'pick.polygon'),
          keys('pick.item'),
        ),
      ],
      [t('Import'), t('Drop a model or a table anywhere')],
    ],
    [t('Animation')]: [
      [t('Play'), keys('time.play')],
      [t('Set keys'), t('%1, or ◇ beside a channel', keys('time.key'))],
      [t('Constrain'), t('Select item and target, then Rig')],
    ],
    [t('Anything else')]: [
      [t('Search'), keys('help.palette')],
      [t('Shortcuts'), keys('help.shortcuts')],
    ],
  });
</script>

<div>
  <p>{t('Select an item to see its channels.')}</p>
  <button onclick={() => actions.run('help.tour')}>{t('One-minute tour')}</button>
  <button onclick={() => actions.run('file.gallery')}>{t('Gallery')}</button>
  {#each Object.entries(help) as [title, entries] (title)}
    <h2>{title}</h2>
    <dl>
      {#each entries as [task, way] (task)}
        <dt>{task}</dt>
        <dd class="muted">{way}</dd>
      {/each}
    </dl>
  {/each}
</div>

<style>
  div {
    padding-left: 6px;
  }

  p {
    margin: 4px 0 18px;
  }

  dl {
    display: grid;
    grid-template-columns: minmax(84px, min-content) 1fr;
    gap: 6px;
    margin: 8px 0 20px;
  }

  button {
    margin-bottom: 16px;
    padding: 6px 12px;
    background: var(--accent-wash);
  }
</style>
