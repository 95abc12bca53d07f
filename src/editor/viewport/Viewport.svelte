<script lang="ts">
  import { Focus, Grid3x3 } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { messageOf } from '../../document/errors.ts';
  import { followDrag, isTyping } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import Progress from '../simulation/Progress.svelte';
  import { Studio } from './studio.ts';

  let { editor }: { editor: Editor } = $props();
  let section: HTMLElement;
  let canvas: HTMLCanvasElement;
  let studio = $state.raw<Studio>();
  let failure = $state<string>();
  let showsGuides = $state(true);
  let omitted = $state(0);
  const { baking, job, catchingUp } = $derived(editor.simulations);

  onMount(() => {
    const opening = Studio.open(canvas, editor).then(
      (opened) => (studio = opened),
      (error) => void (failure = messageOf(error)),
    );
    return () => void opening.then((opened) => opened?.dispose());
  });

  $effect(() => {
    void [editor.ticks, editor.imageBudget];
    const [shown, selection, guides] = [studio, editor.selection, showsGuides];
    omitted = untrack(() => shown?.show(selection, guides)) ?? 0;
  });

  $effect(() => {
    if (editor.imported.length) untrack(() => studio?.frame(editor.selection));
  });

  function onpointerdown(event: PointerEvent): void {
    (document.activeElement as HTMLElement | null)?.blur();
    if (event.button !== 0) return;
    followDrag(event, {
      move: () => undefined,
      end: (_, moved) => moved || editor.pick(studio?.itemAt(event.offsetX, event.offsetY), event),
    });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'f' || event.ctrlKey || event.metaKey || isTyping(event)) return;
    if (section.matches(':hover')) studio?.frame(editor.selection);
  }
</script>

<svelte:window {onkeydown} />
<section bind:this={section} aria-label="Viewport">
  <canvas bind:this={canvas} {onpointerdown}></canvas>
  {#if failure}<p class="muted">The viewport needs WebGL 2: {failure}</p>{/if}
  <div class="tools">
    <button
      class="icon"
      aria-label="Frame in the viewport"
      title="Frame the selection, or everything (F)"
      onclick={() => studio?.frame(editor.selection)}
    >
      <Focus size={15} />
    </button>
    <button
      class="icon"
      class:muted={!showsGuides}
      aria-label="Grid and markers"
      aria-pressed={showsGuides}
      title="Show the grid and the markers of locators, cameras and lights"
      onclick={() => (showsGuides = !showsGuides)}
    >
      <Grid3x3 size={15} />
    </button>
  </div>
  {#if editor.isSetup}<div class="setup"><span>Setup: the rest pose</span></div>{/if}
  <div class="work">
    {#if job}<Progress {...job} />{/if}
    {#if baking}<Progress {...baking} />{/if}
    {#if catchingUp !== undefined}<Progress label="Simulating" share={catchingUp} />{/if}
    {#if omitted}
      <span class="muted popup" title="They are simulated and exported all the same">
        {omitted.toLocaleString('en')} more particles are not drawn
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

  .work {
    position: absolute;
    bottom: 8px;
    left: 8px;
    display: flex;
    align-items: center;
    gap: 8px;
  }

  .work span {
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
