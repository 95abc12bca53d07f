<script lang="ts">
  import { commandRegistry } from '../commands/define-command.ts';
  import ArgumentDialog from './commands/ArgumentDialog.svelte';
  import { choose, SHORTCUTS, stateOf } from './commands/menus.ts';
  import type { Desk } from './desk.svelte.ts';
  import { isInDialog, isTyping } from './drag.ts';
  import { chooseFiles, download, droppedFiles, importFiles, openFiles } from './files.ts';
  import { receiveDrop, save } from './files.ts';
  import Inspector from './inspector/Inspector.svelte';
  import { t } from './locale.svelte.ts';
  import Consent from './scripting/Consent.svelte';
  import ItemTree from './shell/ItemTree.svelte';
  import { SELECTION_TYPES, selectType } from './shell/modeling.ts';
  import NoticeList from './shell/NoticeList.svelte';
  import Splitter from './shell/Splitter.svelte';
  import Toolbar from './shell/Toolbar.svelte';
  import Workbench from './shell/Workbench.svelte';
  import { keySelection } from './timeline/keying.ts';
  import Timeline from './timeline/Timeline.svelte';
  import Viewport from './viewport/Viewport.svelte';

  let { desk }: { desk: Desk } = $props();
  const editor = $derived(desk.editor);

  let treeWidth = $state(220);
  let inspectorWidth = $state(320);
  let schematicHeight = $state(Math.round(innerHeight * 0.42) + 24);
  let isDropping = $state(false);

  const withControl: Record<string, (event: KeyboardEvent) => unknown> = {
    z: (event) => (event.shiftKey ? editor.redo() : editor.undo()),
    y: () => editor.redo(),
    s: () => save(desk),
    e: () => download(desk, '.glb'),
    o: async () => openFiles(desk, await chooseFiles()),
    i: async () => importFiles(editor, await chooseFiles()),
  };
  const alone: Record<string, (event: KeyboardEvent) => unknown> = {
    ' ': () => editor.playback.toggle(),
    k: () => keySelection(editor),
    ...Object.fromEntries(
      SELECTION_TYPES.map(([type], at) => [at + 1, () => selectType(editor, type)]),
    ),
    '/': () => showCommands(),
    delete: remove,
    backspace: remove,
    arrowleft: () => editor.playback.step(-1),
    arrowright: () => editor.playback.step(1),
    home: () => editor.playback.seek(editor.range.start),
    end: () => editor.playback.seek(editor.range.end),
  };

  function showCommands(): void {
    desk.drawer = 'commands';
    document.querySelector('textarea')?.focus();
  }

  /** With nothing selected, Delete is no mistake. */
  function remove(): void {
    if (editor.selection.size || editor.deletion?.().length)
      void choose(desk, { command: commandRegistry.require('delete') });
  }

  function shortcutFor(key: string): (() => unknown) | undefined {
    const name = SHORTCUTS.get(key);
    const command = name && commandRegistry.require(name);
    const choice = command && { ...command.menu?.[0], command };
    return choice ? () => stateOf(editor, choice).refusal || choose(desk, choice) : undefined;
  }

  function onkeydown(event: KeyboardEvent): void {
    const key = event.key?.toLowerCase();
    const isControl = event.ctrlKey || event.metaKey;
    const isForControl = isControl
      ? (isTyping(event) && 'zyacvxb'.includes(key)) ||
        (key === 'c' && !getSelection()?.isCollapsed)
      : event.target instanceof Element &&
        event.target.matches(`input, select, textarea${key === ' ' ? ', .keyboard *' : ''}`);
    const action = isControl
      ? (withControl[key] ?? shortcutFor(`ctrl+${event.shiftKey ? 'shift+' : ''}${key}`))
      : (alone[key] ?? shortcutFor(key));
    if (!action || event.defaultPrevented || isForControl || event.altKey || isInDialog(event))
      return;
    event.preventDefault();
    action(event);
  }

  function ondragover(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    isDropping = true;
  }

  function ondrop(event: DragEvent): void {
    const transfer = event.dataTransfer;
    isDropping = false;
    if (!transfer?.types.includes('Files')) return;
    event.preventDefault();
    void desk.notices.attempt(async () => receiveDrop(desk, await droppedFiles(transfer)));
  }

  function onbeforeunload(event: BeforeUnloadEvent): void {
    desk.flush();
    if (desk.saveState !== 'saved') event.preventDefault();
  }

  /** Space presses a button that was reached with Tab. After a click, it plays. */
  function noteKeyboard(isKeyboard: boolean): void {
    document.body.classList.toggle('keyboard', isKeyboard);
  }
</script>

<svelte:head><title>{desk.name} · Rigwire</title></svelte:head>
<svelte:window
  {onkeydown}
  {ondragover}
  {ondrop}
  {onbeforeunload}
  ondragleave={(event) => (isDropping &&= event.relatedTarget !== null)}
  onpagehide={() => desk.flush()}
  onkeyupcapture={(event) => event.key === 'Tab' && noteKeyboard(true)}
  onpointerdowncapture={() => noteKeyboard(false)}
/>

<main
  style:grid-template-columns="{treeWidth}px 1px minmax(0, 1fr) 1px {inspectorWidth}px"
  style:grid-template-rows="auto minmax(80px, 1fr) 1px minmax(80px, {schematicHeight}px) auto"
>
  <Toolbar {desk} />
  <Splitter area="left" label={t('Width of the item tree')} bind:size={treeWidth} />
  <Splitter area="right" label={t('Width of the inspector')} bind:size={inspectorWidth} />
  <Splitter area="middle" label={t('Height of the schematic')} bind:size={schematicHeight} />
  {#key editor}
    <ItemTree {editor} />
    <Viewport {editor} />
    <Workbench {desk} {editor} />
    <Inspector {editor} />
    <Timeline {editor} />
  {/key}
  <NoticeList notices={desk.notices} />
</main>
{#if desk.asking.question}
  {#key desk.asking.question}<ArgumentDialog question={desk.asking.question} />{/key}
{/if}
{#if desk.workshop.candidate}<Consent {desk} bundle={desk.workshop.candidate} />{/if}
{#if isDropping}
  <div class="drop">{t('Drop a model, a table, an image, a sound or a scene')}</div>
{/if}

<style>
  main {
    display: grid;
    height: 100vh;
    grid-template-areas:
      'toolbar toolbar toolbar toolbar toolbar'
      'tree left viewport right inspector'
      'middle middle middle right inspector'
      'schematic schematic schematic right inspector'
      'timeline timeline timeline timeline timeline';
  }

  .drop {
    position: fixed;
    inset: 12px;
    z-index: 20;
    display: grid;
    place-content: center;
    border: 2px dashed var(--accent);
    border-radius: 14px;
    background: #121418cc;
    font-size: 20px;
    pointer-events: none;
  }
</style>
