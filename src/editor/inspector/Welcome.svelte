<script lang="ts">
  import { t } from '../locale.svelte.ts';

  const help = $derived({
    [t('Schematic')]: [
      [t('Add a node'), t('A, or double-click')],
      [t('Wire'), t('Drag a socket to a socket or a node')],
      [t('Unwire'), t('Drag a wire off its input')],
      [t('Select many'), t('Drag on the background')],
      [t('Assemblies'), t('Ctrl+G, then double-click')],
      [t('Pan, zoom'), t('Right-drag, wheel')],
    ],
    [t('Viewport')]: [
      [t('Orbit, pan'), t('Drag, right-drag')],
      [t('Fit the view'), t('F, over either view')],
      [t('Edit a mesh'), t('1, 2 or 3, and 4 to leave')],
      [t('Import'), t('Drop a model or a table anywhere')],
    ],
    [t('Animation')]: [
      [t('Play'), t('Space')],
      [t('Step a frame'), t('← and →')],
      [t('Set keys'), t('K, or ◇ beside a channel')],
      [t('Shape them'), t('In Curves and Dope sheet')],
      [t('Constrain'), t('Select item and target, then Rig')],
    ],
    [t('Scripts')]: [
      [t('Commands'), t('Press / and type one')],
      [t('Macros'), t('Record one in the Scripts menu')],
    ],
  });
</script>

<div>
  <p>{t('Select an item to see its channels.')}</p>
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
    grid-template-columns: 84px 1fr;
    gap: 6px;
    margin: 8px 0 20px;
  }

  dd {
    margin: 0;
  }
</style>
