<!-- What the schematic shows: a workspace, or the way into an assembly. -->
<script lang="ts">
  import { ChevronRight } from '@lucide/svelte';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';

  let { editor }: { editor: Editor } = $props();
  const way = $derived(editor.assemblyPath(editor.location.level).reverse());

  function leaveFor(id: string | undefined): void {
    const left = way.find(({ assembly }) => assembly === id);
    editor.location.enter(id);
    editor.select(left ? [left.id] : []);
  }
</script>

<nav aria-label={t('Assemblies')}>
  {#if way.length}
    <button class="muted" onclick={() => leaveFor(undefined)}>{t('Scene')}</button>
    {#each way as { id, name } (id)}
      <ChevronRight size={12} />
      <button class:muted={id !== editor.location.level} onclick={() => leaveFor(id)}>
        <span class="clip">{name}</span>
      </button>
    {/each}
  {:else if editor.location.workspaces.length}
    <select
      aria-label={t('Workspace')}
      title={t('Workspace')}
      value={editor.location.workspace ?? ''}
      onchange={({ currentTarget }) =>
        editor.location.showWorkspace(currentTarget.value || undefined)}
    >
      <option value="">{t('All nodes')}</option>
      {#each editor.location.workspaces as name (name)}<option value={name}>{name}</option>{/each}
    </select>
  {/if}
</nav>

<style>
  nav {
    display: flex;
    align-items: center;
    max-width: 34vw;
    margin-right: 8px;
  }

  button {
    padding: 3px 8px;
  }
</style>
