<!-- The render window. -->
<script lang="ts">
  import { Aperture, PanelRight, Settings, Zap } from '@lucide/svelte';
  import { onMount } from 'svelte';
  import { fileNameOf } from '../../scene/files/source.ts';
  import { regionOfPixels } from '../../render/monitors/monitoring.ts';
  import { fileOf, filesOf, pngOf } from '../../render/files.ts';
  import { NO_DEPTH, OUTPUTS, type Output } from '../../render/outputs.ts';
  import { develop } from '../../render/process/develop.ts';
  import ActionButton from '../commands/ActionButton.svelte';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import type { Renders } from './renders.svelte.ts';
  import { formatNumber } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { downloadWritten } from '../downloads.ts';
  import Monitors from '../images/Monitors.svelte';
  import { named, t } from '../locale.svelte.ts';
  import Progress from '../jobs/Progress.svelte';
  import ProcessingFields from './ProcessingFields.svelte';
  import type { LoadedSlot } from './slots.svelte.ts';
  import SlotList from './SlotList.svelte';
  import Viewer, { type Shown } from './Viewer.svelte';
  import IconButton from '../shell/IconButton.svelte';

  interface Props {
    actions: Actions;
    renders: Renders;
    editor: Editor;
  }

  let { actions, renders, editor }: Props = $props();
  const { slots, running, preview } = $derived(renders);
  const { first, second } = $derived(slots);
  let chosen = $state<Output>();
  let region = $state.raw<number[]>();
  let pixel = $state.raw<number[]>();
  let hasSide = $state(true);

  const outputOf = ({ outputs, shot }: LoadedSlot): Output =>
    chosen && outputs.includes(chosen) ? chosen : (shot.bake?.output ?? 'color');
  const shownOf = (slot?: LoadedSlot): Shown | undefined =>
    slot && { ...slot.film, picture: develop(slot.film, outputOf(slot), slot.processing) };
  const finished = $derived(shownOf(first));
  const compared = $derived(shownOf(second));
  const shown = $derived(preview ?? finished);
  const film = $derived(preview ?? first?.film);

  const statistics = $derived.by((): [string, string][] => {
    if (!film) return [];
    const { seconds, samples, rays, triangles, instances, threads } = film.statistics;
    const counts: [string, number][] = [
      [t('Samples'), samples],
      [t('Rays'), rays],
      [t('Rays a second'), rays / seconds],
      [t('Triangles'), triangles],
      [t('Instances'), instances],
      [t('Threads'), threads],
    ];
    return [
      [t('Size'), `${film.width} × ${film.height}`],
      [t('Time'), `${formatNumber(seconds, 2)} s`],
      ...counts.flatMap(([label, count]): [string, string][] =>
        count ? [[label, t('%1', Math.round(count))]] : [],
      ),
    ];
  });

  /** The numbers under the pointer, before any processing. */
  const reading = $derived.by(() => {
    if (!first || !pixel || preview) return '';
    const { x, y, width, height, layers, ids } = first.film;
    const output = outputOf(first);
    const column = pixel[0] - x;
    const row = pixel[1] - y;
    const size = OUTPUTS[output].length;
    if (column < 0 || row < 0 || column >= width || row >= height) return '';
    const values = [
      ...(layers.get(output) ?? []).slice(
        size * (row * width + column),
        size * (row * width + column + 1),
      ),
    ];
    return `${pixel.join(', ')}:  ${values.map((value) => (output === 'id' ? ids.get(value) : value === NO_DEPTH ? '∞' : formatNumber(value))).join('  ')}`;
  });

  /** The marked part of what has pixels. */
  function monitored(): ReturnType<typeof regionOfPixels> {
    const { x, y, whole, picture } = shown as Shown;
    const within = region?.map((share, at) =>
      Math.min(
        Math.max(
          (share * whole[at % 2] - [x, y][at % 2]) / [picture.width, picture.height][at % 2],
          0,
        ),
        1,
      ),
    );
    return regionOfPixels(picture, true, within);
  }

  function save(slot: LoadedSlot, extension: '.png' | '.exr'): void {
    const pattern = fileNameOf(slot.name, 'render') + extension;
    const output = outputOf(slot);
    if (extension === '.exr')
      downloadWritten(editor.notices, fileOf(pattern, slot.shot), filesOf(pattern, slot));
    else
      downloadWritten(
        editor.notices,
        fileOf(pattern, slot.shot, output === 'color' ? undefined : output),
        { bytes: pngOf(slot, output) },
      );
  }

  onMount(() => void slots.refresh());
</script>

<section class="column">
  <div class="bar">
    <button
      title={keymap.withHint(named('Render this frame'), 'render.frame')}
      onclick={() => actions.run('render.frame')}
    >
      <Aperture size={15} color="var(--accent)" />{named('Render')}
    </button>
    <ActionButton {actions} id="render.frame method:viewport" icon={Zap} />
    <ActionButton {actions} id="render.settings" icon={Settings} />
    {#if region}
      <button onclick={() => editor.run(t('Render the region'), 'render.frame', { region })}>
        {t('Render the region')}
      </button>
    {/if}
    {#if running}
      <Progress label={named('Rendering')} share={running.share} cancel={running.cancel} />
    {:else if first}
      <select
        aria-label={t('Output')}
        title={t('More outputs are chosen in the render settings')}
        value={outputOf(first)}
        onchange={({ currentTarget }) => (chosen = currentTarget.value as Output)}
      >
        {#each first.outputs as output (output)}<option value={output}>
            {named(output)}
          </option>{/each}
      </select>
    {/if}
    <span class="reading clip muted">{running?.detail || reading}</span>
    {#if first}
      <button title={t('Save what is shown')} onclick={() => save(first, '.png')}>
        {t('Save PNG')}
      </button>
      <button title={t('Save all outputs, unprocessed')} onclick={() => save(first, '.exr')}>
        {t('Save EXR')}
      </button>
      <IconButton
        icon={PanelRight}
        label={t('Processing and monitors')}
        aria-pressed={hasSide}
        onclick={() => (hasSide = !hasSide)}
      />
    {/if}
  </div>
  <div class="body">
    {#if slots.list.length}<SlotList {slots} notices={editor.notices} />{/if}
    {#if shown}
      <Viewer
        {editor}
        first={shown}
        second={preview ? undefined : compared}
        bind:region
        onpoint={(at) => (pixel = at)}
      />
      <div class="side" hidden={!hasSide}>
        {#if first && !preview}
          <details open>
            <summary>{t('Processing')}</summary>
            <ProcessingFields {editor} {slots} processing={first.processing} />
          </details>
        {/if}
        <Monitors read={monitored} />
        <details open>
          <summary>{t('Statistics')}</summary>
          <dl>
            {#each statistics as [label, text] (label)}<dt class="muted">{label}</dt>
              <dd>{text}</dd>{/each}
          </dl>
        </details>
      </div>
    {:else if !running}
      <p class="empty">{t('Renders appear here, and this browser keeps the latest.')}</p>
    {/if}
  </div>
</section>

<style>
  .bar > :global(button) {
    flex: none;
  }

  .body {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .reading {
    flex: 1;
    white-space: pre;
  }

  .side {
    flex: none;
    width: 236px;
    overflow-y: auto;
  }

  details {
    padding: 3px 12px;
  }

  dl {
    display: grid;
    grid-template-columns: 1fr auto;
    gap: 2px;
    margin: 4px 0;
  }

  dd {
    text-align: right;
  }
</style>
