<script lang="ts">
  import ArgumentDialog from './commands/ArgumentDialog.svelte';
  import { keymap, keyOf } from './commands/keymap.svelte.ts';
  import Palette from './commands/Palette.svelte';
  import Shortcuts from './commands/Shortcuts.svelte';
  import type { Application } from './application.svelte.ts';
  import { saveAsDownload } from './disk.ts';
  import { draft } from './drafts.svelte.ts';
  import Panels from './dock/Panels.svelte';
  import { droppedFiles } from './files.ts';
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
  import { colorPicker } from './inspector/color-picker.svelte.ts';

  let { app }: { app: Application } = $props();
  const { actions, dock, notices, scenes, storage, plugins, prompts } = $derived(app);
  const { editor } = $derived(scenes);
  let isDropping = $state(false);

  function onkeydown(event: KeyboardEvent): void {
    const key = keyOf(event);
    const action = key && actions.all.get(keymap.ids.get(key) ?? '');
    if (!action || event.defaultPrevented || isForControl(event, key)) return;
    event.preventDefault();
    // After saving, the user goes on typing.
    if (action.id !== 'file.save' && !action.id.startsWith('panel.')) releaseFocus();
    if (!action.state?.().refusal) actions.run(action.id);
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
    void notices.attempt(async () => scenes.receiveDrop(await droppedFiles(transfer)));
  }

  /** Keeps all that is on screen, and has the browser ask if something would be lost. */
  function onleave(event: Event): void {
    draft.commit();
    if (!storage.leave()) event.preventDefault();
  }

  function onclose(): void {
    app.dialog = undefined;
  }
</script>

<svelte:head><title>{storage.isUnsaved ? '• ' : ''}{storage.name} · Rigwire</title></svelte:head>
<svelte:window
  {onkeydown}
  {ondragover}
  {ondrop}
  onbeforeunload={onleave}
  ondragleave={(event) => (isDropping &&= event.relatedTarget !== null)}
  onpagehide={onleave}
  onblur={() => storage.flush()}
  onfocus={() => notices.attempt(() => scenes.catchUp())}
/>

<div class="app column">
  <Toolbar {app} />
  {#if storage.failure !== undefined}
    <p role="alert">
      {t(
        'This browser cannot store the scene (%1). Your work lasts only as long as this tab.',
        storage.failure,
      )}
      <button class="primary" onclick={() => notices.attempt(() => saveAsDownload(scenes))}>
        {t('Download the scene')}
      </button>
    </p>
  {:else if storage.state === 'deleted'}
    <p role="alert">
      {t('“%1” has been deleted from this browser, and only this tab still has it.', storage.name)}
      <button class="primary" onclick={() => storage.update()}>{t('Keep it again')}</button>
      <button onclick={() => actions.run('file.save')}>{t('Save the scene as a file')}</button>
    </p>
  {/if}
  <Panels {app} />
  {#key editor}<Timeline {editor} />{/key}
</div>
<NoticeList {notices} />
{#if app.dialog === 'palette'}
  <!-- It also closes on losing the focus, which another dialog may have taken. -->
  <Palette {actions} {scenes} onclose={() => app.dialog === 'palette' && onclose()} />
{:else if app.dialog === 'shortcuts'}<Shortcuts {actions} {onclose} />
{:else if app.dialog === 'gallery'}<Gallery {scenes} {onclose} />
{:else if app.dialog === 'versions'}<Versions {scenes} {onclose} />
{:else if app.dialog === 'sharing'}<Sharing {editor} name={storage.name} {onclose} />
{:else if app.dialog === 'tour'}<Tour {actions} {dock} {onclose} />
{/if}
{#if colorPicker.request}{#key colorPicker.request}<ColorPicker
      pick={colorPicker.request}
    />{/key}{/if}
{#if prompts.question}
  {#key prompts.question}<ArgumentDialog question={prompts.question} />{/key}
{/if}
{#if plugins.candidate}<Consent {plugins} {notices} bundle={plugins.candidate} />{/if}
{#if isDropping}
  <div class="drop">{t('Drop a model, a table, an image, a sound or a scene')}</div>
{/if}

<style>
  .app {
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
