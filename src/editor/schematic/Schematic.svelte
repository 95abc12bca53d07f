<script lang="ts">
  import { Flame, Focus, Network, Plus, Scissors, Search, Waypoints } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { isLinkedAssembly } from '../../graph/compose/relations.ts';
  import ActionButton from '../commands/ActionButton.svelte';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import type { Dock } from '../dock/dock.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { isPopupOpen, isTyping } from '../focus.ts';
  import Findings from '../insight/Findings.svelte';
  import { t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import { addressInWords, inWords } from '../wording.ts';
  import Chooser from './Chooser.svelte';
  import { handleOf } from './handle.ts';
  import Minimap from './Minimap.svelte';
  import NodeCard from './NodeCard.svelte';
  import { Pointer } from './pointer.ts';
  import Probe from './Probe.svelte';
  import { SchematicView } from './view.svelte.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { actions, dock, editor }: { actions: Actions; dock: Dock; editor: Editor } = $props();
  let container: HTMLElement;
  let canvas: HTMLCanvasElement;
  let schematic = $state.raw<SchematicView>();
  const pointer = $derived(schematic && new Pointer(actions, schematic));
  const assembly = $derived(editor.item(editor.location.level));
  const definition = $derived(editor.item(assembly?.source));

  onMount(() => {
    const view = new SchematicView(editor, container, canvas, NodeCard);
    const unregister = editor.panels.register('schematic', handleOf(view));
    schematic = view;
    return () => {
      unregister();
      view.dispose();
    };
  });

  // The cards follow an edit at once, and the canvas on the next frame.
  watch(
    () => editor.composed,
    () => schematic?.board.update(),
  );

  let revealed: { id?: string; revision?: number } = {};
  $effect(() => {
    const { selection, lastSelected: id, revision } = editor;
    // Among several, the last is shown only if an edit has just selected it.
    const isWanted = selection.size === 1 || revision !== revealed.revision;
    if (id !== undefined && id !== revealed.id && isWanted) untrack(() => schematic?.reveal(id));
    revealed = { id, revision };
  });

  watch(
    () => editor.imported,
    (ids) => ids.length && schematic?.present(ids),
  );

  function onkeydown(event: KeyboardEvent): void {
    if (!schematic || event.key !== 'Escape' || event.defaultPrevented || isTyping(event)) return;
    if (isPopupOpen()) return;
    if (schematic.wires.isCutting) schematic.wires.isCutting = false;
    else if (schematic.wiring.anchor) schematic.wiring.cancel();
    else if (editor.insight.subject) editor.insight.subject = undefined;
    else if (dock.target === 'schematic') editor.location.leave();
  }
</script>

<svelte:window {onkeydown} />
<section>
  <canvas class="fill" bind:this={canvas}></canvas>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div
    class="area fill"
    role="application"
    aria-label={t('Nodes')}
    tabindex="0"
    data-main
    bind:this={container}
    class:cutting={schematic?.wires.isCutting}
    onpointerdowncapture={(event) => pointer?.press(event)}
    onpointermove={(event) => pointer?.move(event)}
    onpointerupcapture={() => pointer?.leave()}
    onpointerleave={() => pointer?.leave()}
    ondblclick={(event) => pointer?.doubleClick(event)}
    oncontextmenu={(event) => event.preventDefault()}
    onscroll={({ currentTarget }) => currentTarget.scrollTo(0, 0)}
  ></div>
  {#if !editor.items.size}
    <p class="watermark">{t('Double-click to add a node, or drop a model here.')}</p>
  {/if}
  <div class="tools">
    <button
      title={keymap.withHint(t('Add a node'), 'nodes.add')}
      onclick={() => schematic?.offerNodes()}
    >
      <Plus size={14} />{t('Add node')}
    </button>
    <IconButton
      icon={Focus}
      label={t('Frame in the schematic')}
      title={keymap.withHint(t('Frame the selection, or everything'), 'look.frame')}
      onclick={() => schematic?.frame(editor.selection)}
    />
    <ActionButton {actions} id="nodes.find" icon={Search} />
    <IconButton
      icon={Scissors}
      label={t('Cut wires')}
      aria-pressed={schematic?.wires.isCutting}
      title={keymap.withHint(t('Cut wires with a stroke'), 'nodes.cut')}
      onclick={() => actions.run('nodes.cut')}
    />
    <ActionButton {actions} id="schematic.arrange" icon={Network} />
    <hr />
    <ActionButton {actions} id="nodes.why" icon={Waypoints} />
    <ActionButton {actions} id="nodes.heat" icon={Flame} />
  </div>
  <Findings {editor} />
  {#if schematic}<Minimap {schematic} />{/if}
  {#if schematic?.tip}
    {@const { at, text, isRefusal, wire } = schematic.tip}
    {@const { x, y } = schematic.clientPointOf(at)}
    <div
      class="popup tip"
      class:refusal={isRefusal}
      popover="manual"
      role="tooltip"
      {@attach (popup) => popup.showPopover()}
      style:left="{Math.min(x + 14, innerWidth - 300)}px"
      style:bottom="{innerHeight - y + 12}px"
    >
      {#if wire?.port}<Probe {editor} {wire} port={wire.port} />{:else}{wire
          ? addressInWords(wire.from, editor.composed)
          : inWords(text ?? '', editor.scene)}{/if}
    </div>
  {/if}
  {#if assembly && isLinkedAssembly(assembly)}
    <div class="tools linked">
      <span class="muted">
        {definition
          ? t('These follow %1. A change here is for this one alone.', definition.name)
          : t('These follow their file. A change here is for this one alone.')}
      </span>
      {#if definition}<button onclick={() => editor.location.enter(definition.id)}>
          {t('Edit the definition')}
        </button>{/if}
    </div>
  {/if}
  {#if schematic?.question}
    {#key schematic.question}
      <Chooser
        question={schematic.question}
        at={schematic.clientPointOf(schematic.question.at)}
        onclose={() => schematic && (schematic.question = undefined)}
      />
    {/key}
  {/if}
</section>

<style>
  section {
    position: relative;
    overflow: clip;
    background: var(--ground);
  }

  canvas,
  .area {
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

  .tip {
    inset: auto;
    margin: 0;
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
</style>
