<script lang="ts">
  import { Focus, Plus, Scissors, Search } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { isLinkedAssembly } from '../../commands/editing.ts';
  import { formatAddress } from '../../document/address.ts';
  import type { Desk } from '../desk.svelte.ts';
  import { isTyping } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Chooser from './Chooser.svelte';
  import Minimap from './Minimap.svelte';
  import { askToFind } from './offers.ts';
  import { Pointer } from './pointer.ts';
  import Probe from './Probe.svelte';
  import { Surface } from './surface.svelte.ts';

  let { desk, editor }: { desk: Desk; editor: Editor } = $props();
  let container: HTMLElement;
  let canvas: HTMLCanvasElement;
  let surface = $state.raw<Surface>();
  const pointer = $derived(surface && new Pointer(desk, surface));
  const assembly = $derived(editor.item(editor.level));
  const definition = $derived(editor.item(assembly?.source));

  onMount(() => {
    const made = (surface = new Surface(editor, container, canvas));
    editor.deletion = () => made.gestures.deletion();
    return () => made.dispose();
  });

  $effect(() => {
    void [
      editor.edits,
      editor.selection,
      editor.diagnostics,
      surface?.wiring.anchor,
      surface?.tip?.wire,
    ];
    untrack(() => surface?.board.update());
    void surface?.board.version;
    surface?.invalidate();
  });

  $effect(() => {
    const { selection, edits } = editor;
    const last = [...selection].at(-1);
    // Among several, the last is shown only if an edit has just selected it.
    if (
      last !== undefined &&
      last !== revealed.id &&
      (selection.size === 1 || edits !== revealed.edits)
    )
      untrack(() => surface?.reveal(last));
    revealed = { id: last, edits };
  });
  let revealed: { id?: string; edits?: number } = {};

  $effect(() => {
    const { imported } = editor;
    if (imported.length) untrack(() => surface?.present(imported));
  });

  function find(): void {
    if (surface)
      surface.ask(
        askToFind(surface, {
          x: surface.view.x + 8 / surface.zoom,
          y: surface.view.y + 44 / surface.zoom,
        }),
      );
  }

  function onkeydowncapture(event: KeyboardEvent): void {
    if (!surface || event.altKey || isTyping(event)) return;
    const isOver = container.matches(':hover');
    const key = event.key?.toLowerCase();
    const isControl = event.ctrlKey || event.metaKey;
    if (isControl && key !== 'f') return;
    if (isControl) find();
    else if (key === 'y' || (key === 'escape' && surface.wires.isArmed))
      surface.wires.isArmed = !surface.wires.isArmed;
    else if (key === 'a') surface.offerNodes(isOver ? surface.pointer() : undefined);
    else if (key === 'f' && isOver) surface.frame(editor.selection);
    else if (key === 'escape' && surface.wiring.anchor) surface.wiring.cancel();
    else if (key === 'escape' && isOver && editor.level !== undefined && !surface.question)
      pointer?.leaveAssembly();
    else return;
    event.preventDefault();
  }
</script>

<svelte:window {onkeydowncapture} />
<section aria-label={t('Schematic')}>
  <canvas bind:this={canvas}></canvas>
  <div
    class="area"
    role="presentation"
    bind:this={container}
    class:cutting={surface?.wires.isArmed}
    onpointerdowncapture={(event) => pointer?.press(event)}
    onpointermove={(event) => pointer?.move(event)}
    onpointerupcapture={() => pointer?.leave()}
    onpointerleave={() => pointer?.leave()}
    ondblclick={(event) => pointer?.doubleClick(event)}
    oncontextmenu={(event) => event.preventDefault()}
    onscroll={() => container.scrollTo(0, 0)}
  ></div>
  {#if !editor.items.size}
    <p class="muted">{t('Press A to add a node, or drop a glTF file here.')}</p>
  {/if}
  <div class="tools">
    <button title={t('Add a node (A)')} onclick={() => surface?.offerNodes()}>
      <Plus size={14} />{t('Add node')}
    </button>
    <button
      class="icon"
      aria-label={t('Frame in the schematic')}
      title={t('Frame the selection, or everything (F)')}
      onclick={() => surface?.frame(editor.selection)}
    >
      <Focus size={15} />
    </button>
    <button
      class="icon"
      aria-label={t('Find a node')}
      title={t('Find a node (Ctrl+F)')}
      onclick={find}
    >
      <Search size={15} />
    </button>
    <button
      class="icon"
      aria-label={t('Cut wires')}
      aria-pressed={surface?.wires.isArmed}
      title={t('Cut wires with a stroke (Y, or Ctrl and right-drag)')}
      onclick={() => surface && (surface.wires.isArmed = !surface.wires.isArmed)}
    >
      <Scissors size={15} />
    </button>
  </div>
  {#if surface}<Minimap {surface} />{/if}
  {#if surface?.tip}
    {@const { at, text, isRefusal, wire } = surface.tip}
    {@const { x, y } = surface.clientPointOf(at)}
    <div
      class="popup tip"
      class:refusal={isRefusal}
      role="tooltip"
      style:left="{Math.min(x + 14, innerWidth - 300)}px"
      style:bottom="{innerHeight - y + 12}px"
    >
      {#if wire?.port}<Probe {editor} {wire} port={wire.port} />{:else}{wire
          ? formatAddress(wire.from)
          : text}{/if}
    </div>
  {/if}
  {#if assembly && isLinkedAssembly(assembly)}
    <div class="tools linked">
      <span class="muted">
        {definition
          ? t('These follow %1. A change here is for this one alone.', definition.name)
          : t('These follow their file. A change here is for this one alone.')}
      </span>
      {#if definition}<button onclick={() => editor.enter(definition.id)}>
          {t('Edit the definition')}
        </button>{/if}
    </div>
  {/if}
  {#if surface?.question}
    {#key surface.question}
      <Chooser
        question={surface.question}
        at={surface.clientPointOf(surface.question.at)}
        onclose={() => surface && (surface.question = undefined)}
      />
    {/key}
  {/if}
</section>

<style>
  section {
    position: relative;
    overflow: hidden;
  }

  canvas,
  .area {
    position: absolute;
    width: 100%;
    height: 100%;
    isolation: isolate;
  }

  .area > :global(div > :has(> .selected)) {
    z-index: 1;
  }

  .area {
    touch-action: none;
  }

  .cutting,
  .cutting :global(*) {
    cursor: crosshair !important;
  }

  [aria-pressed='true'] {
    background: var(--accent-wash);
    color: var(--accent);
  }

  .tip {
    position: fixed;
    z-index: 12;
    max-width: 290px;
    padding: 6px 9px;
    pointer-events: none;
  }

  .refusal {
    border-color: var(--error);
  }

  .tools > :first-child {
    padding: 3px 8px 3px 5px;
  }

  .linked {
    right: 8px;
    left: auto;
    align-items: center;
  }

  .linked button {
    padding: 3px 8px;
    color: var(--linked);
  }

  p {
    position: absolute;
    inset: 45% 0 auto;
    font-size: 14px;
    text-align: center;
    pointer-events: none;
  }
</style>
