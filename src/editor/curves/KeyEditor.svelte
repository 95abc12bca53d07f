<!-- The graph editor, or with `isDopeSheet` the dope sheet. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { isAdding } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import { layerNames } from '../timeline/clips.ts';
  import { ROW_HEIGHT, RULER_HEIGHT } from './chart.ts';
  import { Gestures } from './gestures.ts';
  import KeyTools from './KeyTools.svelte';
  import { paint } from './paint.ts';
  import { picksOfRows, withPicks } from './picks.ts';
  import { MAX_ROWS, type Row } from './rows.ts';
  import { KeyView } from './key-view.svelte.ts';

  let { editor, isDopeSheet }: { editor: Editor; isDopeSheet: boolean } = $props();
  const view = untrack(() => new KeyView(editor, isDopeSheet));
  let canvas = $state() as HTMLCanvasElement;
  let cursor = $state('');
  const gestures = $derived(new Gestures(view, canvas));
  const shown = $derived(JSON.stringify(view.rows.map(({ address }) => address)));
  const playing = $derived(JSON.stringify(editor.activeActions));
  const names = $derived(editor.activeActions.length ? layerNames(editor) : undefined);

  onMount(() =>
    editor.panels.register(isDopeSheet ? 'dopeSheet' : 'curves', {
      frame: () => view.frame(),
      selectAll: () => view.pickAll(),
      deletion: () => view.deletion(),
    }),
  );

  // Another action has other keys at the same times, which the user has not picked.
  watch(
    () => playing,
    () => (view.picks = new Map()),
  );
  watch(
    () => [shown, playing],
    () => view.frame(),
  );

  $effect(() =>
    paint(canvas, view.chart, {
      range: view.isTimed ? editor.range : undefined,
      marquee: view.marquee,
    }),
  );

  function hintOf({ owner, label, layer, isCovered }: Row): string {
    const lines = [`${owner} › ${label}`];
    if (names) lines.push(t('Keys in: %1', names.get(layer) ?? ''));
    if (isCovered) lines.push(t('A wire drives this channel, so its keys do nothing.'));
    return lines.join('\n');
  }

  /** In the graph editor it singles the curve out. In the dope sheet it selects its keys. */
  function choose(row: Row, event: MouseEvent): void {
    if (isDopeSheet) {
      const own = picksOfRows([row]);
      view.picks = isAdding(event) ? withPicks(view.picked.picks, own) : own;
      return;
    }
    const focus = new Set(isAdding(event) ? view.focus : []);
    if (!focus.delete(row.address)) focus.add(row.address);
    view.focus = focus;
  }
</script>

<section>
  <KeyTools {view} />
  <div
    class="list"
    style:margin-top="{RULER_HEIGHT}px"
    onscroll={({ currentTarget }) => (view.scroll = currentTarget.scrollTop)}
  >
    <button
      style:height="{ROW_HEIGHT}px"
      onclick={() => (isDopeSheet ? view.pickAll() : (view.focus = new Set()))}
    >
      {t('All')}
    </button>
    {#each view.listed as row (row.address)}
      <button
        style:height="{ROW_HEIGHT}px"
        aria-label="{row.owner} › {row.label}"
        title={hintOf(row)}
        aria-pressed={view.focus.has(row.address)}
        onclick={(event) => choose(row, event)}
      >
        <i class="chip" style:background={row.color}></i>
        <span class="clip muted">{row.owner}</span>
        <span class="label" class:covered={row.isCovered}>{row.label}</span>
        {#if names}<span class="clip layer">{names.get(row.layer)}</span>{/if}
      </button>
    {/each}
    {#if view.listed.length > MAX_ROWS}<p class="muted">
        {t('Select items to see the rest.')}
      </p>{/if}
  </div>
  <div class="plot" bind:clientWidth={view.width} bind:clientHeight={view.height}>
    <canvas
      class="fill"
      bind:this={canvas}
      style:cursor
      onpointerdown={(event) => gestures.press(event)}
      onpointermove={(event) => event.buttons || (cursor = gestures.cursorAt(event))}
      ondblclick={(event) => gestures.addKey(event)}
      onwheel={(event) => gestures.zoom(event)}
      oncontextmenu={(event) => event.preventDefault()}
    ></canvas>
    {#if view.isTimed}<span class="playhead" style:translate="{view.chart.x.pixelOf(editor.time)}px"
      ></span>{/if}
    {#if !view.listed.length}
      <p class="watermark">
        {editor.isSetup
          ? t('Setup mode has no keys.')
          : t('Nothing has keys yet. Select an item and press K.')}
      </p>
    {/if}
  </div>
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) / min(220px, 40%) minmax(0, 1fr);
  }

  .list {
    overflow: hidden auto;
  }

  .list button {
    display: flex;
    width: 100%;
    padding: 0 12px;
    border-radius: 0;
  }

  .list [aria-pressed='true'] {
    background: var(--accent-wash);
  }

  .label {
    flex: none;
  }

  .covered {
    text-decoration: line-through;
  }

  .layer {
    flex: none;
    max-width: 60px;
    margin-left: auto;
    color: var(--keyed);
    font-size: 10px;
  }

  p {
    margin: 4px 12px;
  }

  .plot {
    position: relative;
    overflow: hidden;
    border-left: 1px solid var(--line);
    background: var(--ground);
  }

  canvas {
    touch-action: none;
  }

  .playhead {
    position: absolute;
    inset: 0 auto 0 0;
    width: 1px;
    background: var(--accent);
    pointer-events: none;
  }
</style>
