<script lang="ts">
  import {
    Axis3d,
    Focus,
    Globe,
    Grid3x3,
    Magnet,
    MousePointer2,
    Move,
    RotateCw,
    Scaling,
    Spline,
    Video,
    X,
  } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { messageOf } from '../../core/errors.ts';
  import { requirePort } from '../../kit/registry.ts';
  import { Graphics } from '../../view/graphics.ts';
  import ActionButton from '../commands/ActionButton.svelte';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import { followDrag, isAdding } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import Progress from '../jobs/Progress.svelte';
  import { SELECTION_TYPES, selectType } from './selection-types.ts';
  import { backend } from './backend.svelte.ts';
  import ElementTools from './ElementTools.svelte';
  import type { Box } from './layers.ts';
  import { ViewportRenderer } from './renderer.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { actions, editor }: { actions: Actions; editor: Editor } = $props();
  const RETRY_DELAY = 200;
  let generation = $state(0);
  let losses = 0;
  /** What the canvas is drawn with, or is about to be. */
  let started = backend.wanted;
  let renderer = $state.raw<ViewportRenderer>();
  let failure = $state<string>();
  const through = $derived(editor.item(editor.through));
  let omitted = $state(0);
  let weightMap = $state('weight');
  let box = $state.raw<Box>();
  const { catchingUp } = $derived(editor.simulations);
  const { jobs, status } = $derived(editor.notices);

  onMount(() =>
    editor.panels.register('viewport', {
      frame: () => renderer?.frame(editor.selection),
      zoom: (factor) => renderer?.navigation.zoom(factor),
      go: (dx, dy) => renderer?.navigation.orbit(dx, dy),
      nudge: (dx, dy) => renderer?.navigation.pan(dx, dy),
    }),
  );

  /** A canvas that has lost its context gives way to a new one. After WebGPU, that one uses WebGL 2. */
  function draws(canvas: HTMLCanvasElement): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isClosed = false;
    const retry = (): void => {
      timer = setTimeout(() => generation++, RETRY_DELAY * 2 ** Math.min(losses++, 6));
    };
    const open = async (): Promise<ViewportRenderer | undefined> => {
      started = backend.wanted;
      const graphics: Graphics = await Graphics.open(canvas, {
        backend: started,
        antialias: 'hardware',
        onLost: (cause) => (graphics.backend === 'webgpu' ? leaveWebGpu(cause, true) : retry()),
      });
      if (isClosed) return void graphics.dispose();
      started = graphics.backend;
      failure = undefined;
      renderer = new ViewportRenderer(canvas, editor, graphics);
      backend.inUse = graphics.backend;
      if (graphics.refusal !== undefined) leaveWebGpu(graphics.refusal, backend.isAsked);
      return renderer;
    };
    const opening = untrack(open).catch((error) => {
      failure = messageOf(error);
      if (losses) retry();
    });
    return () => {
      isClosed = true;
      clearTimeout(timer);
      void opening.then((opened) => {
        if (renderer === opened) renderer = undefined;
        opened?.dispose();
      });
    };
  }

  function leaveWebGpu(cause: string, isNews: boolean): void {
    backend.refusal = cause;
    const text = t('The viewport cannot use WebGPU, and draws with WebGL 2: %1', cause);
    if (isNews) editor.notices.show('warning', text);
  }

  watch(
    () => backend.wanted,
    (wanted) => wanted !== started && generation++,
  );

  $effect(() => {
    if (renderer) renderer.elements.weightMap = weightMap;
    omitted = renderer?.show(editor.selection) ?? 0;
  });

  $effect(() => {
    if (!through) editor.through = undefined;
  });

  watch(
    () => editor.imported,
    (ids) => ids.length && renderer?.present(ids),
  );

  function onpointerdowncapture(event: PointerEvent): void {
    if (!(event.target instanceof HTMLCanvasElement)) return;
    const from = [event.offsetX, event.offsetY];
    const elements = editor.selectionType === 'item' ? undefined : renderer?.elements;
    const isOnHandle = renderer?.handle.isUnderPointer;
    // The handle stands amid the elements, so a click goes through it to them.
    const picks = event.button === 0 && (!isOnHandle || !!elements);
    const isBoxing = picks && elements && isAdding(event) && !(isOnHandle && !event.shiftKey);
    // The orbit would take it for a pan.
    if (isBoxing) event.stopPropagation();
    followDrag(event, {
      move: (_, dx, dy) =>
        (box = isBoxing ? { from, to: [from[0] + dx, from[1] + dy] } : undefined),
      end(_, moved) {
        if (box) elements?.selectBox(box, event.shiftKey ? 'add' : 'remove');
        box = undefined;
        if (moved || !picks || elements?.click(from[0], from[1], isAdding(event))) return;
        const item = renderer?.itemAt(from[0], from[1]);
        if (!elements || (item !== undefined && !editor.selection.has(item)))
          editor.pick(item, event);
      },
      cancel() {
        box = undefined;
        renderer?.cancelDrag();
      },
      blocksShortcuts: isOnHandle,
    });
  }
</script>

<section tabindex="-1" data-main {onpointerdowncapture}>
  {#key generation}<canvas class="fill" {@attach draws}></canvas>{/key}
  {#if through}
    {@const aspect = editor.read(through.id, requirePort(through, 'aspect')) as number}
    {#if aspect}<div class="gate" style:--aspect={aspect}></div>{/if}
    <button class="popup through" onclick={() => (editor.through = undefined)}>
      <span class="clip">{t('Through %1', through.name)}</span><X size={12} />
    </button>
  {/if}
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
  {#if failure}<p class="muted">{t('The viewport needs WebGPU or WebGL 2: %1', failure)}</p>{/if}
  <div class="tools">
    <IconButton
      icon={Focus}
      label={t('Frame in the viewport')}
      title={keymap.withHint(t('Frame the selection, or everything'), 'look.frame')}
      onclick={() => renderer?.frame(editor.selection)}
    />
    <ActionButton {actions} id="viewport.guides" icon={Grid3x3} />
    <ActionButton {actions} id="viewport.wireframe" icon={Globe} />
    <ActionButton {actions} id="viewport.paths" icon={Spline} />
    <ActionButton {actions} id="viewport.camera" icon={Video} />
    <hr />
    {#each SELECTION_TYPES as [type, label] (type)}
      <button
        aria-pressed={editor.selectionType === type}
        class="type"
        title={keymap.withHint(t('Select: %1', t(label)), `pick.${type}`)}
        onclick={() => selectType(editor, type)}
      >
        {t(label)}
      </button>
    {/each}
  </div>
  {#if editor.selectionType !== 'item'}<ElementTools {editor} bind:weightMap />{/if}
  <div class="tools handles">
    <ActionButton {actions} id="tool.none" icon={MousePointer2} />
    <ActionButton {actions} id="tool.move" icon={Move} />
    <ActionButton {actions} id="tool.rotate" icon={RotateCw} />
    <ActionButton {actions} id="tool.scale" icon={Scaling} />
    <ActionButton {actions} id="tool.snap" icon={Magnet} />
    <ActionButton {actions} id="tool.local" icon={Axis3d} />
  </div>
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
      <span class="muted popup" title={t('They are rendered and exported all the same')}>
        {t('%1 more instances or particles are not drawn', omitted)}
      </span>
    {/if}
  </div>
</section>

<style>
  section {
    position: relative;
    overflow: hidden;
    background: var(--sky);
    container-type: size;
  }

  .type {
    padding: 0 8px;
    color: var(--muted);
  }

  .handles {
    top: var(--below-tools);
    display: grid;
    grid-auto-flow: column;
    grid-template-rows: repeat(auto-fit, 23px);
    max-height: calc(100% - var(--below-tools) - 8px);
  }

  section > :global(*) {
    --below-tools: 44px;
  }

  /* The types of selection take a second row. */
  @container (width < 410px) {
    section > :global(*) {
      --below-tools: 70px;
    }

    .type {
      height: 24px;
    }

    .tools:not(.handles) {
      width: 272px;
    }

    hr {
      flex-basis: 100px;
      visibility: hidden;
    }
  }

  .gate {
    position: absolute;
    inset: 0;
    width: min(100cqw, 100cqh * var(--aspect));
    margin: auto;
    aspect-ratio: var(--aspect);
    box-shadow: 0 0 0 100vmax #0009;
    pointer-events: none;
  }

  .through {
    position: absolute;
    right: 8px;
    bottom: 8px;
    max-width: 40%;
    box-shadow: none;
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
