<script lang="ts">
  import { Flame, Focus, Network, Plus, Scissors, Search, Waypoints } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { isLinkedAssembly } from '../../commands/editing.ts';
  import ActionButton from '../commands/ActionButton.svelte';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Desk } from '../desk.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { isPopupOpen, isTyping } from '../focus.ts';
  import Findings from '../insight/Findings.svelte';
  import { t } from '../locale.svelte.ts';
  import { theme } from '../theme.svelte.ts';
  import { addressInWords, inWords } from '../wording.ts';
  import Chooser from './Chooser.svelte';
  import Minimap from './Minimap.svelte';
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
    return () => made.dispose();
  });

  $effect(() => {
    void [
      editor.edits,
      editor.selection,
      editor.diagnostics,
      editor.insight.trace,
      editor.insight.costs,
      theme.colors,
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

  function onkeydown(event: KeyboardEvent): void {
    if (!surface || event.key !== 'Escape' || event.defaultPrevented || isTyping(event)) return;
    if (isPopupOpen()) return;
    if (surface.wires.isArmed) surface.wires.isArmed = false;
    else if (surface.wiring.anchor) surface.wiring.cancel();
    else if (editor.insight.subject) editor.insight.subject = undefined;
    else if (desk.dock.attended === 'schematic') editor.leave();
  }
</script>

<svelte:window {onkeydown} />
<section>
  <canvas bind:this={canvas}></canvas>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
  <div
    class="area"
    role="application"
    aria-label={t('Nodes')}
    tabindex="0"
    data-main
    bind:this={container}
    class:cutting={surface?.wires.isArmed}
    onpointerdowncapture={(event) => pointer?.press(event)}
    onpointermove={(event) => pointer?.move(event)}
    onpointerupcapture={() => pointer?.leave()}
    onpointerleave={() => pointer?.leave()}
    ondblclick={(event) => pointer?.doubleClick(event)}
    oncontextmenu={(event) => event.preventDefault()}
    onscroll={({ currentTarget }) => currentTarget.scrollTo(0, 0)}
  ></div>
  {#if !editor.items.size}
    <p class="muted">{t('Double-click to add a node, or drop a model here.')}</p>
  {/if}
  <div class="tools">
    <button
      title={keymap.withHint(t('Add a node'), 'nodes.add')}
      onclick={() => surface?.offerNodes()}
    >
      <Plus size={14} />{t('Add node')}
    </button>
    <button
      class="icon"
      aria-label={t('Frame in the schematic')}
      title={keymap.withHint(t('Frame the selection, or everything'), 'look.frame')}
      onclick={() => surface?.frame(editor.selection)}
    >
      <Focus size={15} />
    </button>
    <ActionButton {desk} id="nodes.find" icon={Search} />
    <button
      class="icon"
      aria-label={t('Cut wires')}
      aria-pressed={surface?.wires.isArmed}
      title={keymap.withHint(t('Cut wires with a stroke'), 'nodes.cut')}
      onclick={() => desk.act('nodes.cut')}
    >
      <Scissors size={15} />
    </button>
    <ActionButton {desk} id="schematic.arrange" icon={Network} />
    <hr />
    <ActionButton {desk} id="nodes.why" icon={Waypoints} />
    <ActionButton {desk} id="nodes.heat" icon={Flame} />
  </div>
  <Findings {editor} />
  {#if surface}<Minimap {surface} />{/if}
  {#if surface?.tip}
    {@const { at, text, isRefusal, wire } = surface.tip}
    {@const { x, y } = surface.clientPointOf(at)}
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
          ? addressInWords(wire.from, editor)
          : inWords(text ?? '', editor)}{/if}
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
    overflow: clip;
    background: var(--ground);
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

  p {
    position: absolute;
    inset: 45% 0 auto;
    font-size: 14px;
    text-align: center;
    pointer-events: none;
  }
</style>
