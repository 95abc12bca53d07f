<script lang="ts">
  import { Redo2, Trash2, Undo2 } from '@lucide/svelte';
  import type { SceneEntry } from '../../storage/library.ts';
  import type { Desk } from '../desk.svelte.ts';
  import { EXAMPLES } from '../examples.ts';
  import { chooseFiles, download, importFiles, openFiles, save } from '../files.ts';
  import ImageLibrary from '../images/ImageLibrary.svelte';
  import { CONTROL as control, EDITS, RIGGING, type Chore } from './chores.ts';
  import Menu from './Menu.svelte';
  import { modelingChores } from './modeling.ts';

  let { desk }: { desk: Desk } = $props();
  const { editor, notices } = $derived(desk);
  const { past, future } = $derived(editor.history);
  let stored = $state.raw<SceneEntry[]>([]);

  const SAVE_STATES = { saved: 'Kept in this browser', saving: 'Storing…', failed: 'Not stored' };
  const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'short', timeStyle: 'short' });

  async function listStored(): Promise<void> {
    stored = (await desk.storedScenes()).filter(({ id }) => id !== desk.currentId);
  }

  async function forget(entry: SceneEntry): Promise<void> {
    if (!confirm(`Delete “${entry.name}” from this browser? This cannot be undone.`)) return;
    await notices.attempt(() => desk.forget(entry));
    await listStored();
  }
</script>

{#snippet choice(label: string, note: string, action: () => Promise<unknown>)}
  <button onclick={() => notices.attempt(action)}>
    <span class="clip">{label}</span><span class="muted">{note}</span>
  </button>
{/snippet}

{#snippet chore({ label, note, isEnabled, run }: Chore)}
  <button disabled={!isEnabled(editor)} onclick={() => run(editor)}>
    <span class="clip">{label}</span><span class="muted">{note}</span>
  </button>
{/snippet}

<header>
  <h1><img src="icon.svg" alt="" width="24" height="24" />Rigwire</h1>
  <button onclick={() => desk.openEmpty()}>New</button>
  <Menu label="Open" onopen={listStored}>
    {@render choice('From a file…', `${control}O`, async () =>
      openFiles(desk, await chooseFiles()),
    )}
    <h2>Examples</h2>
    {#each EXAMPLES as example (example)}
      {@render choice(example.name, '', () => desk.openExample(example))}
    {/each}
    {#if stored.length}<h2>In this browser</h2>{/if}
    {#each stored as entry (entry.id)}
      <div class="stored">
        {@render choice(entry.name, dates.format(entry.savedAt), () => desk.openStored(entry))}
        <button class="icon muted" aria-label="Delete {entry.name}" onclick={() => forget(entry)}>
          <Trash2 size={13} />
        </button>
      </div>
    {/each}
  </Menu>
  <button
    title="Add a model, table, image, sound, preset, macro or scene ({control}I)"
    onclick={async () => importFiles(editor, await chooseFiles())}
  >
    Import
  </button>
  <button title="Download the scene ({control}S)" onclick={() => save(desk)}>Save</button>
  <Menu label="Export">
    {@render choice('glTF binary (.glb)', `${control}E`, () => download(desk, '.glb'))}
    {@render choice('glTF text (.gltf)', '', () => download(desk, '.gltf'))}
    {@render choice('Meshes at this frame (.obj)', '', () => download(desk, '.obj'))}
    {@render choice('Meshes at this frame (.ply)', '', () => download(desk, '.mesh.ply'))}
    {@render choice('Meshes at this frame (.stl)', '', () => download(desk, '.stl'))}
    {@render choice('Particles at this frame (.ply)', '', () => download(desk, '.ply'))}
    {@render choice('Particles at this frame (.csv)', '', () => download(desk, '.csv'))}
    {@render choice('Sound (.wav)', '', () => download(desk, '.wav'))}
    {@render choice('Scene with assets (.rigwire.zip)', '', () => download(desk, '.rigwire.zip'))}
  </Menu>
  <hr />
  <Menu label="Edit">
    {#each Object.values(EDITS) as entry (entry)}{@render chore(entry)}{/each}
  </Menu>
  {#each Object.entries({ Mesh: modelingChores(), Rig: RIGGING }) as [label, sections] (label)}
    <Menu {label}>
      {#each Object.entries(sections) as [title, entries] (title)}
        <h2>{title}</h2>
        {#each entries as entry (entry)}{@render chore(entry)}{/each}
      {/each}
    </Menu>
  {/each}
  <Menu label="Images"><ImageLibrary {editor} /></Menu>
  <hr />
  <button
    class="icon"
    aria-label="Undo"
    title="Undo {past?.step.label ?? ''} ({control}Z)"
    disabled={!past}
    onclick={() => editor.undo()}
  >
    <Undo2 size={16} />
  </button>
  <button
    class="icon"
    aria-label="Redo"
    title="Redo {future?.step.label ?? ''} ({control}Shift+Z)"
    disabled={!future}
    onclick={() => editor.redo()}
  >
    <Redo2 size={16} />
  </button>
  <input
    aria-label="Scene name"
    value={desk.name}
    onchange={({ currentTarget }) => {
      desk.rename(currentTarget.value);
      currentTarget.value = desk.name;
      currentTarget.blur();
    }}
  />
  <span class="state muted {desk.saveState}">{SAVE_STATES[desk.saveState]}</span>
</header>

<style>
  header {
    display: flex;
    grid-area: toolbar;
    align-items: center;
    gap: 2px;
    height: 40px;
    padding: 0 12px 0 6px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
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
    width: 124px;
    text-align: right;
    white-space: nowrap;
  }

  .failed {
    color: var(--error);
  }

  .stored {
    display: flex;
  }
</style>
