<script lang="ts">
  import {
    CircleHelp,
    Redo2,
    Search,
    Settings,
    Square,
    Trash2,
    TriangleAlert,
    Undo2,
  } from '@lucide/svelte';
  import { addedWriters } from '../../commands/scene/writers.ts';
  import type { SceneEntry } from '../storage/library.ts';
  import ActionButton from '../commands/ActionButton.svelte';
  import CommandMenu from '../commands/CommandMenu.svelte';
  import { menusOf, titleOf } from '../commands/actions.svelte.ts';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Application } from '../application.svelte.ts';
  import { editsText } from '../drafts.svelte.ts';
  import { downloadScene } from '../downloads.ts';
  import ImageLibrary from '../images/ImageLibrary.svelte';
  import { locale, message, named, t } from '../locale.svelte.ts';
  import ScriptMenu from '../scripting/ScriptMenu.svelte';
  import Menu from './Menu.svelte';
  import Preferences from './Preferences.svelte';
  import SaveState from './SaveState.svelte';
  import IconButton from './IconButton.svelte';

  let { app }: { app: Application } = $props();
  const { actions, dock, notices, scenes, storage, scripts, plugins, prompts } = $derived(app);
  const { editor } = $derived(scenes);
  const { past, future } = $derived(editor.history);
  const FORMATS = [
    ['.glb', message('glTF binary (.glb)')],
    ['.rigwire.glb', message('glTF with its graph (.rigwire.glb)')],
    ['.gltf', message('glTF text (.gltf)')],
    ['.obj', message('Meshes at this frame (.obj)')],
    ['.mesh.ply', message('Meshes at this frame (.ply)')],
    ['.stl', message('Meshes at this frame (.stl)')],
    ['.ply', message('Particles at this frame (.ply)')],
    ['.csv', message('Particles at this frame (.csv)')],
    ['.wav', message('Sound (.wav)')],
    ['.rigwire.zip', message('Scene with assets (.rigwire.zip)')],
  ];
  let stored = $state.raw<SceneEntry[]>([]);

  const menus = $derived(menusOf(actions.all.values()));
  const isRecording = $derived(editor.scene.session.recording?.isOn);

  const dates = $derived(
    new Intl.DateTimeFormat(locale.translator.tag, { dateStyle: 'short', timeStyle: 'short' }),
  );

  async function listStored(): Promise<void> {
    stored = (await storage.list()).filter(({ id }) => id !== storage.entry?.id);
  }

  async function forget(entry: SceneEntry): Promise<void> {
    if (!confirm(t('Delete “%1” from this browser? This cannot be undone.', entry.name))) return;
    await notices.attempt(() => storage.library.remove(entry.id));
    await listStored();
  }
</script>

{#snippet choice(label: string, note: string, action: () => Promise<unknown>)}
  <button onclick={() => notices.attempt(action)}>
    <span class="clip">{label}</span><span class="muted">{note}</span>
  </button>
{/snippet}

{#snippet format(label: string, extension: string)}
  {@const key = extension === '.glb' ? keymap.hintFor('file.export') : undefined}
  {@render choice(label, key ?? '', () => downloadScene(editor, storage.name, extension))}
{/snippet}

{#snippet entries(ids: string[])}
  <CommandMenu
    {actions}
    {editor}
    sections={[['', ids.flatMap((id) => actions.all.get(id) ?? [])]]}
  />
{/snippet}

<header>
  <h1><img src="icon.svg" alt="" width="24" height="24" /><span>Rigwire</span></h1>
  <button onclick={() => actions.run('file.new')}>{t('New')}</button>
  <Menu label={t('Open')} onopen={listStored}>
    {@render entries(['file.open', 'file.gallery', 'file.versions'])}
    {#if stored.length}<h2>{t('In this browser')}</h2>{/if}
    {#each stored as entry (entry.id)}
      <div class="stored">
        {@render choice(entry.name, dates.format(entry.savedAt), () => scenes.openStored(entry))}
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
    title={keymap.withHint(
      t('Add a model, table, image, sound, preset, macro or scene'),
      'file.import',
    )}
    onclick={() => actions.run('file.import')}
  >
    {t('Import')}
  </button>
  <button
    title={keymap.withHint(storage.file?.handle.name ?? t('Save the scene as a file'), 'file.save')}
    onclick={() => actions.run('file.save')}
  >
    {t('Save')}
  </button>
  <Menu label={t('Export')}>
    {#each FORMATS as [extension, label] (extension)}
      {@render format(t(label), extension)}
    {/each}
    {#each addedWriters() as { name, extensions: [extension] } (name)}
      {@render format(`${named(name)} (${extension})`, extension)}
    {/each}
    {@render entries(['file.share', 'file.saveAs'])}
  </Menu>
  <hr />
  {#each [...menus].filter(([name]) => name !== 'Help') as [name, sections] (name)}
    <Menu label={titleOf(name)} columns={name === 'View' ? 2 : 1}>
      <CommandMenu {actions} {editor} {sections} />
      {#if name === 'Scripts'}<ScriptMenu {editor} {scripts} {plugins} {prompts} />{/if}
    </Menu>
  {/each}
  <Menu label={t('Images')}><ImageLibrary {editor} /></Menu>
  <div class="scene">
    <hr />
    <IconButton
      icon={Undo2}
      size={16}
      label={t('Undo')}
      title={keymap.withHint(t('Undo %1', named(past?.step.label ?? '')), 'app.undo')}
      disabled={!past}
      onclick={() => editor.run(t('Undo'), 'app.undo')}
    />
    <IconButton
      icon={Redo2}
      size={16}
      label={t('Redo')}
      title={keymap.withHint(t('Redo %1', named(future?.step.label ?? '')), 'app.redo')}
      disabled={!future}
      onclick={() => editor.run(t('Redo'), 'app.redo')}
    />
    {#if editor.diagnostics.size}
      <button
        class="failed"
        aria-label={t('Diagnostics')}
        title={t('Diagnostics')}
        onclick={() => dock.show('diagnostics')}
      >
        <TriangleAlert size={14} />{editor.diagnostics.size}
      </button>
    {/if}
    {#if isRecording}
      <button
        class="recording"
        title={t('Stop recording')}
        onclick={() => editor.run(t('Stop recording'), 'macro.record', { state: false })}
      >
        <Square size={10} fill="currentColor" />{t('Recording')}
      </button>
    {/if}
    <input
      aria-label={t('Scene name')}
      {@attach editsText(
        () => storage.name,
        (name) => storage.rename(name),
      )}
    />
    <span
      class="mark"
      role="img"
      aria-label={t('Not saved to a file')}
      title={t('Not saved to a file')}
      style:visibility={storage.isUnsaved ? undefined : 'hidden'}
    ></span>
    <SaveState {storage} {actions} />
    <ActionButton {actions} id="help.palette" icon={Search} />
    <Menu label={t('Help')} icon={CircleHelp}>
      <CommandMenu {actions} {editor} sections={menus.get('Help') ?? []} />
    </Menu>
    <Menu label={t('Preferences')} icon={Settings}><Preferences {editor} /></Menu>
  </div>
</header>

<style>
  header {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: center;
    gap: 1px;
    min-width: 0;
    min-height: 40px;
    padding: 4px 6px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  /* Where the menus leave too little room for all that it may hold, it takes a row of its own. */
  .scene {
    display: flex;
    flex: 1 1 380px;
    align-items: center;
    gap: 1px;
    min-width: 0;
  }

  :is(header, .scene) > :global(button) {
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
    text-overflow: ellipsis;
    margin-left: auto;
    background: none;
    font-weight: 600;
    text-align: right;
  }

  input:is(:hover, :focus) {
    background: var(--field);
  }

  .mark {
    flex: none;
    width: 7px;
    height: 7px;
    border-radius: 50%;
    background: var(--accent);
  }

  @media (width < 1300px) {
    h1 {
      margin-right: 4px;
    }

    h1 span {
      position: absolute;
      top: -40px;
    }

    header > :global(button) {
      padding-inline: 6px;
    }

    hr {
      margin: 0 4px;
    }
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
