<script lang="ts">
  import { Focus, Plus } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { isLinkedAssembly } from '../../commands/editing.ts';
  import { typeOf } from '../../kit/registry.ts';
  import { followDrag, isTyping } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Chooser from './Chooser.svelte';
  import { startsPan } from './navigation.ts';
  import { Surface } from './surface.svelte.ts';

  let { editor }: { editor: Editor } = $props();
  let container: HTMLElement;
  let canvas: HTMLCanvasElement;
  let surface = $state.raw<Surface>();
  const assembly = $derived(editor.item(editor.level));
  const definition = $derived(editor.item(assembly?.source));

  onMount(() => {
    const made = (surface = new Surface(editor, container, canvas));
    editor.deletion = () => made.gestures.deletion();
    return () => made.dispose();
  });

  $effect(() => {
    void [editor.edits, editor.selection, editor.diagnostics, surface?.wiring.anchor];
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

  /** It runs before Rete's listeners, so that a node's own drag never starts. */
  function onpointerdowncapture(event: PointerEvent): void {
    const target = event.target as Element;
    if (startsPan(event)) {
      const isBackground = !target.closest('article');
      if (event.button !== 2 || !isBackground) return;
      followDrag(event, {
        move: () => undefined,
        end: (_, moved) => moved || surface?.offerNodes(surface.pointOf(event)),
      });
    } else if (!target.closest('input, select, button, .socket')) {
      event.stopPropagation();
      const id = target.closest('article')?.dataset.item;
      surface?.gestures.press(event, id === undefined ? undefined : surface.board.cards.get(id));
    }
  }

  function ondblclick(event: MouseEvent): void {
    const point = surface?.pointOf(event);
    const card = point && surface?.board.cardAt(point);
    if (point && !card) surface?.offerNodes(point);
    else if (
      card &&
      typeOf(card.item)?.isContainer &&
      !(event.target as Element).closest('input, select, button')
    ) {
      if (card.shape.edge) leave();
      else editor.enter(card.id);
    }
  }

  function leave(): void {
    const assembly = editor.item(editor.level);
    editor.enter(assembly?.assembly);
    editor.select(assembly ? [assembly.id] : []);
  }

  function onkeydowncapture(event: KeyboardEvent): void {
    if (!surface || event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
    const isOver = container.matches(':hover');
    const key = event.key?.toLowerCase();
    if (key === 'a') surface.offerNodes(isOver ? surface.pointer() : undefined);
    else if (key === 'f' && isOver) surface.frame(editor.selection);
    else if (key === 'escape' && surface.wiring.anchor) surface.wiring.cancel();
    else if (key === 'escape' && isOver && editor.level !== undefined && !surface.question) leave();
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
    {onpointerdowncapture}
    {ondblclick}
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
  </div>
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
