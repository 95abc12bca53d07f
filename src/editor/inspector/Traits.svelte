<!-- An item's type, packages and tags. -->
<script lang="ts">
  import { Plus, X } from '@lucide/svelte';
  import { inherits } from '../../commands/editing.ts';
  import { invoke } from '../../commands/parse.ts';
  import type { Item } from '../../document/types.ts';
  import { packages } from '../../kit/packages.ts';
  import { followsParent } from '../../kit/layout.ts';
  import { isA, nodeTypes, typeOf } from '../../kit/registry.ts';
  import type { Editor } from '../editor.svelte.ts';

  let { editor, item }: { editor: Editor; item: Item } = $props();
  let [name, value] = $state(['', '']);
  const type = $derived(typeOf(item));
  const kin = $derived(
    type && !type.isContainer && !type.isUnlisted && !inherits(item)
      ? nodeTypes()
          .filter((other) =>
            followsParent(type.layout)
              ? followsParent(other.layout)
              : other.category === type.category,
          )
          .sort((a, b) => a.label.localeCompare(b.label))
      : [],
  );
  const offered = $derived(
    [...packages().values()].filter(({ requires }) => !requires || isA(item, requires)),
  );

  const run = (step: string, command: string, values: Record<string, string>): Promise<boolean> =>
    editor.perform(step, [invoke(command, { ...values, item: item.id })]);

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await run('Tag', 'item.tag', { name: name.trim(), value })) [name, value] = ['', ''];
  }

  async function changeType(select: HTMLSelectElement): Promise<void> {
    if (!(await run('Change type', 'item.type', { type: select.value }))) select.value = item.type;
  }
</script>

{#if kin.length > 1}
  <label class="row">
    Type
    <select value={item.type} onchange={({ currentTarget }) => changeType(currentTarget)}>
      {#each kin as other (other)}<option value={other.type}>{other.label}</option>{/each}
    </select>
  </label>
{/if}
{#each offered as { name, label, help } (name)}
  <label class="row" title={help}>
    {label}
    <input
      type="checkbox"
      checked={item.packages?.includes(name)}
      onchange={({ currentTarget }) =>
        run(label, 'item.package', { mode: currentTarget.checked ? 'add' : 'rem', name })}
    />
  </label>
{/each}
{#each item.tags ?? [] as [name, text] (name)}
  <div class="row tag">
    <span class="clip">{name}</span>
    <input
      aria-label="Tag {name}"
      value={text}
      onchange={({ currentTarget }) => run('Tag', 'item.tag', { name, value: currentTarget.value })}
    />
    <button
      class="icon muted"
      aria-label="Remove the tag {name}"
      onclick={() => run('Remove tag', 'item.tag', { name, value: '' })}
    >
      <X size={12} />
    </button>
  </div>
{/each}
<form class="row tag" {onsubmit}>
  <input aria-label="Name of the new tag" placeholder="New tag" bind:value={name} />
  <input aria-label="Text of the new tag" placeholder="Text" bind:value />
  <button class="icon" aria-label="Add tag" disabled={!name.trim() || !value}>
    <Plus size={14} />
  </button>
</form>

<style>
  .row {
    display: grid;
    grid-template-columns: 89px minmax(0, 1fr);
    align-items: center;
    gap: 3px;
    min-height: 28px;
    padding-left: 20px;
  }

  .tag {
    grid-template-columns: 89px minmax(0, 1fr) 22px;
  }

  [type='checkbox'] {
    justify-self: start;
  }
</style>
