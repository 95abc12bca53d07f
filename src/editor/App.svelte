<script lang="ts">
  import ArgumentDialog from './commands/ArgumentDialog.svelte';
  import { keymap, keyOf } from './commands/keymap.svelte.ts';
  import Palette from './commands/Palette.svelte';
  import Shortcuts from './commands/Shortcuts.svelte';
  import type { Desk } from './desk.svelte.ts';
  import Panels from './dock/Panels.svelte';
  import { droppedFiles, receiveDrop } from './files.ts';
  import { isForControl, releaseFocus } from './focus.ts';
  import { t } from './locale.svelte.ts';
  import Consent from './scripting/Consent.svelte';
  import Gallery from './shell/Gallery.svelte';
  import NoticeList from './shell/NoticeList.svelte';
  import Sharing from './shell/Sharing.svelte';
  import Toolbar from './shell/Toolbar.svelte';
  import Tour from './shell/Tour.svelte';
  import Versions from './shell/Versions.svelte';
  import Timeline from './timeline/Timeline.svelte';
  import ColorPicker from './inspector/ColorPicker.svelte';
  import { picking } from './inspector/picking.svelte.ts';

  let { desk }: { desk: Desk } = $props();
  const DIALOGS = {
    palette: Palette,
    shortcuts: Shortcuts,
    gallery: Gallery,
    versions: Versions,
    sharing: Sharing,
    tour: Tour,
  };
  const Dialog = $derived(desk.dialog && DIALOGS[desk.dialog]);
  let isDropping = $state(false);

  function onkeydown(event: KeyboardEvent): void {
    const key = keyOf(event);
    const action = key && desk.actions.get(keymap.ids.get(key) ?? '');
    if (!action || event.defaultPrevented || isForControl(event, key)) return;
    event.preventDefault();
    // After saving, the user goes on typing.
    if (action.id !== 'file.save' && !action.id.startsWith('panel.')) releaseFocus();
    if (!action.state?.().refusal) desk.act(action.id);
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
    releaseFocus();
    void desk.notices.attempt(async () => receiveDrop(desk, await droppedFiles(transfer)));
  }

  function onbeforeunload(event: BeforeUnloadEvent): void {
    if (!desk.leave()) event.preventDefault();
  }
</script>

<svelte:head><title>{desk.disk.isUnsaved ? '• ' : ''}{desk.name} · Rigwire</title></svelte:head>
<svelte:window
  {onkeydown}
  {ondragover}
  {ondrop}
  {onbeforeunload}
  ondragleave={(event) => (isDropping &&= event.relatedTarget !== null)}
  onpagehide={() => desk.leave()}
  onblur={() => desk.flush()}
  onfocus={() => desk.notices.attempt(() => desk.catchUp())}
/>

<div class="app">
  <Toolbar {desk} />
  {#if desk.safekeeping.failure !== undefined}
    <p role="alert">
      {t(
        'This browser cannot store the scene (%1). Your work lasts only as long as this tab.',
        desk.safekeeping.failure,
      )}
      <button class="primary" onclick={() => desk.notices.attempt(() => desk.disk.download())}>
        {t('Download the scene')}
      </button>
    </p>
  {:else if desk.safekeeping.state === 'deleted'}
    <p role="alert">
      {t('“%1” has been deleted from this browser, and only this tab still has it.', desk.name)}
      <button class="primary" onclick={() => desk.describe({})}>{t('Keep it again')}</button>
      <button onclick={() => desk.act('file.save')}>{t('Save the scene as a file')}</button>
    </p>
  {/if}
  <Panels {desk} />
  {#key desk.editor}<Timeline editor={desk.editor} />{/key}
</div>
<NoticeList notices={desk.notices} />
{#if Dialog}<Dialog {desk} />{/if}
{#if picking.current}{#key picking.current}<ColorPicker pick={picking.current} />{/key}{/if}
{#if desk.asking.question}
  {#key desk.asking.question}<ArgumentDialog question={desk.asking.question} />{/key}
{/if}
{#if desk.workshop.candidate}<Consent {desk} bundle={desk.workshop.candidate} />{/if}
{#if isDropping}
  <div class="drop">{t('Drop a model, a table, an image, a sound or a scene')}</div>
{/if}

<style>
  .app {
    display: flex;
    flex-direction: column;
    height: 100vh;
  }

  p {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 12px;
    margin: 0;
    padding: 5px 12px;
    background: color-mix(in srgb, var(--error) 22%, var(--panel));
  }

  button:not(.primary) {
    box-shadow: inset 0 0 0 1px var(--muted);
  }

  .drop {
    position: fixed;
    inset: 12px;
    z-index: 20;
    display: grid;
    place-content: center;
    border: 2px dashed var(--accent);
    border-radius: 14px;
    background: color-mix(in srgb, var(--ground) 80%, transparent);
    font-size: 20px;
    pointer-events: none;
  }
</style>
