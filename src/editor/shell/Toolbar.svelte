<script lang="ts">
  import { Redo2, Settings, Square, Trash2, Undo2 } from '@lucide/svelte';
  import { invoke } from '../../commands/parse.ts';
  import { addedWriters } from '../../scene/writers.ts';
  import type { SceneEntry } from '../../storage/library.ts';
  import CommandMenu from '../commands/CommandMenu.svelte';
  import { control, menus } from '../commands/menus.ts';
  import type { Desk } from '../desk.svelte.ts';
  import { EXAMPLES } from '../examples.ts';
  import { chooseFiles, download, importFiles, openFiles, save } from '../files.ts';
  import ImageLibrary from '../images/ImageLibrary.svelte';
  import { locale, named, t } from '../locale.svelte.ts';
  import ScriptMenu from '../scripting/ScriptMenu.svelte';
  import Menu from './Menu.svelte';
  import Preferences from './Preferences.svelte';

  let { desk }: { desk: Desk } = $props();
  const { editor, notices } = $derived(desk);
  const { past, future } = $derived(editor.history);
  let stored = $state.raw<SceneEntry[]>([]);

  /** Plug-ins come and go with the editor. */
  const declared = $derived((void editor, menus()));
  const isRecording = $derived((void editor.ticks, desk.session.recording?.isOn));

  const saveStates = $derived({
    saved: t('Kept in this browser'),
    saving: t('Storing…'),
    failed: t('Not stored'),
  });
  const dates = $derived(
    new Intl.DateTimeFormat(locale.translator.tag, { dateStyle: 'short', timeStyle: 'short' }),
  );

  async function listStored(): Promise<void> {
    stored = (await desk.storedScenes()).filter(({ id }) => id !== desk.currentId);
  }

  async function forget(entry: SceneEntry): Promise<void> {
    if (!confirm(t('Delete “%1” from this browser? This cannot be undone.', entry.name))) return;
    await notices.attempt(() => desk.forget(entry));
    await listStored();
  }
</script>

{#snippet choice(label: string, note: string, action: () => Promise<unknown>)}
  <button onclick={() => notices.attempt(action)}>
    <span class="clip">{label}</span><span class="muted">{note}</span>
  </button>
{/snippet}

<header>
  <h1><img src="icon.svg" alt="" width="24" height="24" />Rigwire</h1>
  <button onclick={() => desk.openEmpty()}>{t('New')}</button>
  <Menu label={t('Open')} onopen={listStored}>
    {@render choice(t('From a file…'), `${control()}O`, async () =>
      openFiles(desk, await chooseFiles()),
    )}
    <h2>{t('Examples')}</h2>
    {#each EXAMPLES as example (example)}
      {@render choice(named(example.name), '', () => desk.openExample(example))}
    {/each}
    {#if stored.length}<h2>{t('In this browser')}</h2>{/if}
    {#each stored as entry (entry.id)}
      <div class="stored">
        {@render choice(entry.name, dates.format(entry.savedAt), () => desk.openStored(entry))}
        <button
          class="icon muted"
          aria-label={t('Delete %1', entry.name)}
          onclick={() => forget(entry)}
        >
          <Trash2 size={13} />
        </button>
      </div>
    {/each}
  </Menu>
  <button
    title={t('Add a model, table, image, sound, preset, macro or scene (%1I)', control())}
    onclick={async () => importFiles(editor, await chooseFiles())}
  >
    {t('Import')}
  </button>
  <button title={t('Download the scene (%1S)', control())} onclick={() => save(desk)}>
    {t('Save')}
  </button>
  <Menu label={t('Export')}>
    {@render choice(t('glTF binary (.glb)'), `${control()}E`, () => download(desk, '.glb'))}
    {@render choice(t('glTF text (.gltf)'), '', () => download(desk, '.gltf'))}
    {@render choice(t('Meshes at this frame (.obj)'), '', () => download(desk, '.obj'))}
    {@render choice(t('Meshes at this frame (.ply)'), '', () => download(desk, '.mesh.ply'))}
    {@render choice(t('Meshes at this frame (.stl)'), '', () => download(desk, '.stl'))}
    {@render choice(t('Particles at this frame (.ply)'), '', () => download(desk, '.ply'))}
    {@render choice(t('Particles at this frame (.csv)'), '', () => download(desk, '.csv'))}
    {@render choice(t('Sound (.wav)'), '', () => download(desk, '.wav'))}
    {@render choice(t('Scene with assets (.rigwire.zip)'), '', () =>
      download(desk, '.rigwire.zip'),
    )}
    {#each (void editor, addedWriters()) as { name, extensions: [extension] } (name)}
      {@render choice(`${named(name)} (${extension})`, '', () => download(desk, extension))}
    {/each}
  </Menu>
  <hr />
  {#each declared as [name, sections] (name)}
    <Menu label={named(name)}>
      <CommandMenu {desk} {sections} />
      {#if name === 'Scripts'}<ScriptMenu {desk} />{/if}
    </Menu>
  {/each}
  <Menu label={t('Images')}><ImageLibrary {editor} /></Menu>
  <hr />
  <button
    class="icon"
    aria-label={t('Undo')}
    title={t('Undo %1 (%2Z)', named(past?.step.label ?? ''), control())}
    disabled={!past}
    onclick={() => editor.undo()}
  >
    <Undo2 size={16} />
  </button>
  <button
    class="icon"
    aria-label={t('Redo')}
    title={t('Redo %1 (%2Shift+Z)', named(future?.step.label ?? ''), control())}
    disabled={!future}
    onclick={() => editor.redo()}
  >
    <Redo2 size={16} />
  </button>
  {#if isRecording}
    <button
      class="recording"
      title={t('Stop recording')}
      onclick={() =>
        editor.perform(t('Stop recording'), [invoke('macro.record', { state: false })])}
    >
      <Square size={10} fill="currentColor" />{t('Recording')}
    </button>
  {/if}
  <input
    aria-label={t('Scene name')}
    value={desk.name}
    onchange={({ currentTarget }) => {
      desk.rename(currentTarget.value);
      currentTarget.value = desk.name;
      currentTarget.blur();
    }}
  />
  <span class="state muted {desk.saveState}">{saveStates[desk.saveState]}</span>
  <Menu label={t('Preferences')} icon={Settings}><Preferences {editor} /></Menu>
</header>

<style>
  header {
    display: flex;
    grid-area: toolbar;
    align-items: center;
    gap: 2px;
    min-width: 0;
    height: 40px;
    padding: 0 6px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  header > :global(button) {
    flex: none;
  }

  h1 {
    display: flex;
    align-items: center;
    gap: 4px;
    margin: 0 14px 0 0;
    font-size: 14px;
  }

  hr {
    height: 18px;
    margin: 0 8px;
    border: 0;
    border-left: 1px solid var(--line);
  }

  input {
    width: 240px;
    margin-left: auto;
    background: none;
    font-weight: 600;
    text-align: right;
  }

  input:is(:hover, :focus) {
    background: var(--field);
  }

  .state {
    flex: none;
    min-width: 124px;
    margin-right: 6px;
    text-align: right;
    white-space: nowrap;
  }

  .recording {
    margin-left: 8px;
    color: var(--error);
  }

  .failed {
    color: var(--error);
  }

  .stored {
    display: flex;
  }
</style>
