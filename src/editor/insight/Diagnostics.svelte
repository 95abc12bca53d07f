<script lang="ts">
  import { CircleAlert, TriangleAlert } from '@lucide/svelte';
  import type { Dock } from '../dock/dock.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { diagnosticInWords } from '../wording.ts';

  let { dock, editor }: { dock: Dock; editor: Editor } = $props();
  const SHOWN = 200;
  const all = $derived(
    [...editor.diagnostics.values()].flat().sort((a, b) => a.severity.localeCompare(b.severity)),
  );

  async function goTo(id: string): Promise<void> {
    editor.location.goTo(id);
    await dock.reveal('schematic');
    editor.schematic?.frameNode(id);
  }
</script>

<section class="column">
  {#each all.slice(0, SHOWN) as diagnostic, at (at)}
    {@const { severity, item } = diagnostic}
    {@const Icon = severity === 'error' ? CircleAlert : TriangleAlert}
    <button class:selected={editor.selection.has(item)} onclick={() => goTo(item)}>
      <Icon size={14} color="var(--{severity})" />
      <span>
        <b>{editor.item(item)?.name ?? item}</b><br />{diagnosticInWords(
          diagnostic,
          editor.composed,
        )}
      </span>
    </button>
  {:else}
    <p class="empty">{t('No node reports a problem.')}</p>
  {/each}
  {#if all.length > SHOWN}<p class="empty">{t('%1 more', all.length - SHOWN)}</p>{/if}
</section>

<style>
  section {
    overflow: auto;
  }

  button {
    flex: none;
    align-items: start;
    gap: 8px;
    padding: 6px 10px;
    border-radius: 0;
    text-align: left;
    white-space: normal;
    overflow-wrap: anywhere;
  }

  .selected {
    background: var(--accent-wash);
  }
</style>
