<!-- The panel under the viewport: the schematic or the keys, and the layer that edits go to. -->
<script lang="ts">
  import { ChevronRight } from '@lucide/svelte';
  import KeyEditor from '../curves/KeyEditor.svelte';
  import type { Editor } from '../editor.svelte.ts';
  import Schematic from '../schematic/Schematic.svelte';
  import Layers from '../timeline/Layers.svelte';

  let { editor }: { editor: Editor } = $props();
  const PANELS = [
    ['schematic', 'Schematic'],
    ['curves', 'Curves'],
    ['dopeSheet', 'Dope sheet'],
  ] as const;
  const way = $derived(editor.wayOut(editor.level).reverse());

  function leaveFor(id: string | undefined): void {
    const left = way.find(({ assembly }) => assembly === id);
    editor.enter(id);
    editor.select(left ? [left.id] : []);
  }
</script>

<div class="bench">
  <div class="bar">
    <div role="tablist" aria-label="Panel">
      {#each PANELS as [panel, label] (panel)}
        <button
          role="tab"
          aria-selected={editor.panel === panel}
          onclick={() => (editor.panel = panel)}
        >
          {label}
        </button>
      {/each}
    </div>
    <nav aria-label="Assemblies">
      {#if way.length && editor.panel === 'schematic'}
        <button class="muted" onclick={() => leaveFor(undefined)}>Scene</button>
        {#each way as { id, name } (id)}
          <ChevronRight size={12} />
          <button class:muted={id !== editor.level} onclick={() => leaveFor(id)}>
            <span class="clip">{name}</span>
          </button>
        {/each}
      {/if}
    </nav>
    <Layers {editor} />
  </div>
  {#if editor.panel === 'schematic'}
    {#key editor.level}<Schematic {editor} />{/key}
  {:else}
    {#key editor.panel}<KeyEditor {editor} isSheet={editor.panel === 'dopeSheet'} />{/key}
  {/if}
</div>

<style>
  .bench {
    display: grid;
    grid-area: schematic;
    grid-template: 31px minmax(0, 1fr) / minmax(0, 1fr);
  }

  .bar,
  nav,
  [role='tablist'] {
    display: flex;
    align-items: center;
  }

  .bar {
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

  [role='tab'] {
    height: 30px;
    border-radius: 0;
    color: var(--muted);
  }

  [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
</style>
