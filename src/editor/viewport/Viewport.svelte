<script lang="ts">
  import { Focus, Grid3x3 } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { messageOf } from '../../document/errors.ts';
  import { followDrag, isTyping } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';
  import Progress from '../simulation/Progress.svelte';
  import { SELECTION_TYPES, selectType } from '../shell/modeling.ts';
  import ElementTools from './ElementTools.svelte';
  import type { Box } from './layers.ts';
  import { Studio } from './studio.ts';

  let { editor }: { editor: Editor } = $props();
  let section: HTMLElement;
  let canvas: HTMLCanvasElement;
  let studio = $state.raw<Studio>();
  let failure = $state<string>();
  let showsGuides = $state(true);
  let omitted = $state(0);
  let weightMap = $state('weight');
  let box = $state.raw<Box>();
  const { catchingUp } = $derived(editor.simulations);
  const { jobs, status } = $derived(editor.notices);

  onMount(() => {
    const opening = Studio.open(canvas, editor).then(
      (opened) => (studio = opened),
      (error) => void (failure = messageOf(error)),
    );
    return () => void opening.then((opened) => opened?.dispose());
  });

  $effect(() => {
    void [editor.ticks, editor.imageBudget];
    if (studio) studio.modeler.weightMap = weightMap;
    const [shown, selection, guides] = [studio, editor.selection, showsGuides];
    omitted = untrack(() => shown?.show(selection, guides)) ?? 0;
  });

  $effect(() => {
    if (editor.imported.length) untrack(() => studio?.frame(editor.selection));
  });

  function onpointerdowncapture(event: PointerEvent): void {
    if (event.target !== canvas) return;
    (document.activeElement as HTMLElement | null)?.blur();
    if (event.button !== 0) return;
    const [from, modeler] = [
      [event.offsetX, event.offsetY],
      editor.selectionType === 'item' ? undefined : studio?.modeler,
    ];
    const isAdding = event.shiftKey || event.ctrlKey || event.metaKey;
    const isBoxing = modeler && isAdding;
    // The orbit would take it for a pan.
    if (isBoxing) event.stopPropagation();
    followDrag(event, {
      move: (_, dx, dy) =>
        (box = isBoxing ? { from, to: [from[0] + dx, from[1] + dy] } : undefined),
      end(_, moved) {
        if (box) modeler?.selectBox(box, event.shiftKey ? 'add' : 'remove');
        box = undefined;
        if (moved || modeler?.click(from[0], from[1], isAdding)) return;
        const item = studio?.itemAt(from[0], from[1]);
        if (!modeler || (item !== undefined && !editor.selection.has(item)))
          editor.pick(item, event);
      },
    });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'f' || event.ctrlKey || event.metaKey || isTyping(event)) return;
    if (section.matches(':hover')) studio?.frame(editor.selection);
  }
</script>

<svelte:window {onkeydown} />
<section bind:this={section} aria-label={t('Viewport')} {onpointerdowncapture}>
  <canvas bind:this={canvas}></canvas>
  {#if box}
    {@const { from, to } = box}
    <div
      class="box"
      style:left="{Math.min(from[0], to[0])}px"
      style:top="{Math.min(from[1], to[1])}px"
      style:width="{Math.abs(to[0] - from[0])}px"
      style:height="{Math.abs(to[1] - from[1])}px"
    ></div>
  {/if}
  {#if failure}<p class="muted">{t('The viewport needs WebGL 2: %1', failure)}</p>{/if}
  <div class="tools">
    <button
      class="icon"
      aria-label={t('Frame in the viewport')}
      title={t('Frame the selection, or everything (F)')}
      onclick={() => studio?.frame(editor.selection)}
    >
      <Focus size={15} />
    </button>
    <button
      class="icon"
      class:muted={!showsGuides}
      aria-label={t('Grid and markers')}
      aria-pressed={showsGuides}
      title={t('Show the grid and the markers of locators, cameras and lights')}
      onclick={() => (showsGuides = !showsGuides)}
    >
      <Grid3x3 size={15} />
    </button>
    <span></span>
    {#each SELECTION_TYPES as [type, label], at (type)}
      <button
        aria-pressed={editor.selectionType === type}
        class="type"
        title={t('Select: %1 (%2)', t(label), at + 1)}
        onclick={() => selectType(editor, type)}
      >
        {t(label)}
      </button>
    {/each}
  </div>
  {#if editor.selectionType !== 'item'}<ElementTools {editor} bind:weightMap />{/if}
  {#if editor.isSetup}<div class="setup"><span>{t('Setup: the rest pose')}</span></div>{/if}
  <div class="work">
    {#each jobs as { label, share, cancel } (cancel)}<Progress
        label={named(label)}
        {share}
        {cancel}
      />{/each}
    {#if status}<button
        class="popup"
        title={t('Dismiss')}
        onclick={() => editor.notices.clearStatus()}
      >
        <span class="clip" role="status">{status}</span>
      </button>{/if}
    {#if catchingUp !== undefined}<Progress label={t('Simulating')} share={catchingUp} />{/if}
    {#if omitted}
      <span class="muted popup" title={t('They are simulated and exported all the same')}>
        {t('%1 more particles are not drawn', omitted)}
      </span>
    {/if}
  </div>
</section>

<style>
  section {
    position: relative;
    grid-area: viewport;
    overflow: hidden;
    background: radial-gradient(ellipse at 50% 40%, #2f343e, #16181d);
  }

  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }

  .tools span {
    width: 1px;
    margin: 4px 2px;
    background: var(--line);
  }

  .type {
    padding: 0 8px;
    color: var(--muted);
  }

  .type[aria-pressed='true'] {
    background: var(--raised);
    color: var(--accent);
  }

  .box {
    position: absolute;
    border: 1px solid var(--accent);
    background: color-mix(in srgb, var(--accent) 12%, transparent);
    pointer-events: none;
  }

  .work {
    position: absolute;
    bottom: 8px;
    left: 8px;
    display: flex;
    align-items: center;
    gap: 8px;
    max-width: calc(100% - 16px);
  }

  .work .popup {
    padding: 6px 10px;
    box-shadow: none;
  }

  p {
    position: absolute;
    inset: 45% 20px auto;
    text-align: center;
  }

  .setup {
    position: absolute;
    inset: 0;
    border: 2px solid var(--accent);
    text-align: center;
    pointer-events: none;
  }

  .setup span {
    display: inline-block;
    padding: 1px 12px 3px;
    border-radius: 0 0 6px 6px;
    background: var(--accent);
    color: var(--ground);
    font-weight: 600;
  }
</style>
