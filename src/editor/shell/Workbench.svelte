<!-- The panel under the viewport: the schematic or the keys, and the layer that edits go to. -->
<script lang="ts">
  import { Braces, ChevronRight, ScrollText, SquareTerminal } from '@lucide/svelte';
  import KeyEditor from '../curves/KeyEditor.svelte';
  import type { Desk } from '../desk.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { message, t } from '../locale.svelte.ts';
  import Drawer from '../scripting/Drawer.svelte';
  import Schematic from '../schematic/Schematic.svelte';
  import Layers from '../timeline/Layers.svelte';

  let { desk, editor }: { desk: Desk; editor: Editor } = $props();
  const PANELS = [
    ['schematic', message('Schematic')],
    ['curves', message('Curves')],
    ['dopeSheet', message('Dope sheet')],
  ] as const;
  const DRAWERS = [
    ['commands', message('Commands'), SquareTerminal],
    ['console', message('Console'), Braces],
    ['log', message('Log'), ScrollText],
  ] as const;
  const way = $derived(editor.wayOut(editor.level).reverse());

  function leaveFor(id: string | undefined): void {
    const left = way.find(({ assembly }) => assembly === id);
    editor.enter(id);
    editor.select(left ? [left.id] : []);
  }
</script>

<div class="bench" class:split={desk.drawer !== 'none'}>
  <div class="bar">
    <div role="tablist" aria-label={t('Panel')}>
      {#each PANELS as [panel, label] (panel)}
        <button
          role="tab"
          aria-selected={editor.panel === panel}
          onclick={() => (editor.panel = panel)}
        >
          {t(label)}
        </button>
      {/each}
    </div>
    <nav aria-label={t('Assemblies')}>
      {#if editor.workspaces.length && editor.panel === 'schematic' && !way.length}
        <select
          aria-label={t('Workspace')}
          title={t('Workspace')}
          value={editor.workspace ?? ''}
          onchange={({ currentTarget }) => editor.showWorkspace(currentTarget.value || undefined)}
        >
          <option value="">{t('All nodes')}</option>
          {#each editor.workspaces as name (name)}<option value={name}>{name}</option>{/each}
        </select>
      {:else if way.length && editor.panel === 'schematic'}
        <button class="muted" onclick={() => leaveFor(undefined)}>{t('Scene')}</button>
        {#each way as { id, name } (id)}
          <ChevronRight size={12} />
          <button class:muted={id !== editor.level} onclick={() => leaveFor(id)}>
            <span class="clip">{name}</span>
          </button>
        {/each}
      {/if}
    </nav>
    <Layers {editor} />
    <div class="drawers">
      {#each DRAWERS as [drawer, label, Icon] (drawer)}
        <button
          aria-label={t(label)}
          title={drawer === 'commands' ? t('Commands (/)') : t(label)}
          aria-pressed={desk.drawer === drawer}
          onclick={() => (desk.drawer = desk.drawer === drawer ? 'none' : drawer)}
        >
          <Icon size={14} /><span>{t(label)}</span>
        </button>
      {/each}
    </div>
  </div>
  {#if editor.panel === 'schematic'}
    {#key JSON.stringify([editor.level, editor.workspace])}<Schematic {desk} {editor} />{/key}
  {:else}
    {#key editor.panel}<KeyEditor {editor} isSheet={editor.panel === 'dopeSheet'} />{/key}
  {/if}
  {#if desk.drawer !== 'none'}<Drawer {desk} />{/if}
</div>

<style>
  .bench {
    display: grid;
    grid-area: schematic;
    grid-template: 31px minmax(0, 1fr) / minmax(0, 1fr);
  }

  .bench.split {
    grid-template-columns: minmax(0, 1fr) clamp(340px, 46%, 720px);
  }

  .bar,
  .drawers,
  nav,
  [role='tablist'] {
    display: flex;
    align-items: center;
  }

  .bar {
    grid-column: 1 / -1;
    gap: 10px;
    padding: 0 6px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  nav {
    flex: 1;
    min-width: 0;
    overflow: hidden;
  }

  button {
    padding: 3px 8px;
  }

  .drawers {
    padding-left: 6px;
    border-left: 1px solid var(--line);
  }

  @media (width < 1420px) {
    .drawers span {
      display: none;
    }
  }

  .drawers button,
  [role='tab'] {
    height: 30px;
    border-radius: 0;
    color: var(--muted);
  }

  .drawers [aria-pressed='true'],
  [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
</style>
