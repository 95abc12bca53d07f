<script lang="ts">
  import { invoke } from '../../commands/parse.ts';
  import { counted } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { foregroundOf } from './layers.ts';

  let { editor, weightMap = $bindable() }: { editor: Editor; weightMap: string } = $props();
  const id = $props.id();
  const type = $derived(editor.selectionType);
  const layers = $derived(foregroundOf(editor));
  const count = $derived(
    layers.reduce((sum, { marks }) => sum + (marks?.reduce((a, b) => a + b, 0) ?? 0), 0),
  );
  const maps = $derived(layers.flatMap(({ geometry }) => geometry.maps));
  const known = $derived({
    weight: maps.flatMap(({ kind, name }) => (kind === 'weight' ? name : [])),
    tag: maps.flatMap(({ name, labels }) => (name === 'material' && labels) || []),
  });
  const given = $state({
    offset: '0 0.1 0',
    tag: 'top',
    weight: '100%',
    sharpness: '2',
    name: 'selected',
  });

  function submit(
    label: string,
    command: string,
    values: () => Record<string, string>,
  ): (event: SubmitEvent) => void {
    return (event) => {
      event.preventDefault();
      void editor.perform(label, [...editor.placements(), invoke(command, values())]);
      (document.activeElement as HTMLElement | null)?.blur();
    };
  }
</script>

<div class="popup" role="group" aria-label="Edit {type}s">
  {#if layers.length}
    <p title="Click to select. Shift-drag adds a box, and Ctrl-drag takes one away.">
      {count ? counted(count, type) : `All ${type}s`}
      <span class="muted">
        of {editor.item(layers.at(-1)?.id)?.name}{layers.length > 1
          ? ` and ${layers.length - 1} more`
          : ''}
      </span>
    </p>
    <form onsubmit={submit('Move', 'mesh.move', () => ({ offset: given.offset }))}>
      <input aria-label="Offset" title="X, Y and Z, in the world" bind:value={given.offset} />
      <button>Move</button>
    </form>
    {#if type === 'polygon'}
      <form onsubmit={submit('Tag', 'mesh.tag', () => ({ tag: given.tag }))}>
        <input aria-label="Material tag" list="{id}-tag" bind:value={given.tag} />
        <button>Tag</button>
      </form>
    {:else if type === 'edge'}
      <form onsubmit={submit('Crease', 'mesh.crease', () => ({ sharpness: given.sharpness }))}>
        <input
          aria-label="Sharpness"
          title="The levels of subdivision that they stay sharp for"
          bind:value={given.sharpness}
        />
        <button>Crease</button>
      </form>
    {/if}
    <form
      onsubmit={submit('Weight', 'mesh.weight', () => ({ map: weightMap, weight: given.weight }))}
    >
      <input
        aria-label="Weight map"
        title="The weight map"
        list="{id}-weight"
        bind:value={weightMap}
      />
      <input aria-label="Weight" class="short" bind:value={given.weight} />
      <button>Weight</button>
    </form>
    <form onsubmit={submit('Keep selection', 'mesh.set', () => ({ name: given.name }))}>
      <input
        aria-label="Selection set"
        title="A name that nodes can refer to"
        bind:value={given.name}
      />
      <button>Keep set</button>
    </form>
    {#each Object.entries(known) as [kind, names] (kind)}
      <datalist id="{id}-{kind}">
        {#each new Set(names.filter(Boolean)) as name (name)}<option value={name}></option>{/each}
      </datalist>
    {/each}
  {:else}
    <p class="muted">Click a mesh to edit its {type}s.</p>
  {/if}
</div>

<style>
  div {
    position: absolute;
    top: 8px;
    right: 8px;
    display: grid;
    width: 216px;
    gap: 4px;
    padding: 8px;
    box-shadow: none;
  }

  p {
    overflow: hidden;
    margin: 0 2px 2px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  form {
    display: flex;
    gap: 4px;
  }

  input {
    width: 0;
    flex: 1;
  }

  .short {
    flex: 0 0 50px;
  }

  button {
    flex: 0 0 68px;
    justify-content: center;
    padding: 0;
    background: var(--hover);
  }
</style>
