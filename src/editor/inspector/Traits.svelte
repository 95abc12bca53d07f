<!-- An item's type, packages and tags. -->
<script lang="ts">
  import { Plus, X } from '@lucide/svelte';
  import { inherits } from '../../graph/compose/relations.ts';
  import type { Item } from '../../document/types.ts';
  import { packages } from '../../kit/packages.ts';
  import { followsParent } from '../../kit/layout.ts';
  import { isA, nodeTypes, typeOf } from '../../kit/registry.ts';
  import { editsText } from '../drafts.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { explained, named, t } from '../locale.svelte.ts';

  let { editor, item }: { editor: Editor; item: Item } = $props();
  let name = $state('');
  let value = $state('');
  const type = $derived(typeOf(item));
  const relatedTypes = $derived(
    type && !type.isContainer && !type.isUnlisted && !inherits(item)
      ? nodeTypes()
          .filter((other) =>
            followsParent(type.layout)
              ? followsParent(other.layout)
              : other.category === type.category,
          )
          .sort((a, b) => named(a.label).localeCompare(named(b.label)))
      : [],
  );
  const offered = $derived(
    [...packages().values()].filter(({ requires }) => !requires || isA(item, requires)),
  );

  const run = (step: string, command: string, values: Record<string, string>): Promise<boolean> =>
    editor.run(step, command, { ...values, item: item.id });

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (await run(t('Tag'), 'item.tag', { name: name.trim(), value })) {
      name = '';
      value = '';
    }
  }

  async function changeType(select: HTMLSelectElement): Promise<void> {
    if (!(await run(t('Change type'), 'item.type', { type: select.value })))
      select.value = item.type;
  }
</script>

{#if relatedTypes.length > 1}
  <label class="row type">
    <span>{t('Type')}</span>
    <select value={item.type} onchange={({ currentTarget }) => changeType(currentTarget)}>
      {#each relatedTypes as other (other)}<option value={other.type}>
          {named(other.label)}
        </option>{/each}
    </select>
  </label>
{/if}
{#each offered as { name, label, help } (name)}
  <label class="row" title={explained(help)}>
    {named(label)}
    <input
      type="checkbox"
      checked={item.packages?.includes(name)}
      onchange={({ currentTarget }) =>
        run(named(label), 'item.package', { mode: currentTarget.checked ? 'add' : 'rem', name })}
    />
  </label>
{/each}
{#each item.tags ?? [] as [name, text] (name)}
  <div class="row tag">
    <span class="clip">{name}</span>
    <input
      aria-label={t('Tag %1', name)}
      {@attach editsText(
        () => text,
        (value) => run(t('Tag'), 'item.tag', { name, value }),
      )}
    />
    <button
      class="icon muted"
      aria-label={t('Remove the tag %1', name)}
      onclick={() => run(t('Remove tag'), 'item.tag', { name, value: '' })}
    >
      <X size={12} />
    </button>
  </div>
{/each}
<form class="row tag" {onsubmit}>
  <input aria-label={t('Name of the new tag')} placeholder={t('New tag')} bind:value={name} />
  <input aria-label={t('Text of the new tag')} placeholder={t('Text')} bind:value />
  <button class="icon" aria-label={t('Add tag')} disabled={!name.trim() || !value}>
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

  /* The list takes from its short label what its longest name needs. */
  .type {
    display: flex;
  }

  .type span {
    flex: 0 1 89px;
  }

  .type select {
    flex: 1 0 auto;
    max-width: calc(100% - 32px);
  }

  .tag {
    grid-template-columns: 89px minmax(0, 1fr) 22px;
  }

  [type='checkbox'] {
    justify-self: start;
  }
</style>
