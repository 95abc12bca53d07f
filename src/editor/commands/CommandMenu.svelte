<script lang="ts">
  import { Check } from '@lucide/svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { explained, named } from '../locale.svelte.ts';
  import { choose, shortcutOf, stateOf, type Choice } from './menus.ts';

  let { desk, sections }: { desk: Desk; sections: Map<string, Choice[]> } = $props();
</script>

{#each sections as [title, choices] (title)}
  {#if title}<h2>{named(title)}</h2>{/if}
  {#each choices as choice (choice)}
    {@const { command, label = command.label, note } = choice}
    {@const { refusal, isOn, asks } = stateOf(desk.editor, choice)}
    <button
      disabled={!!refusal}
      aria-pressed={isOn}
      title={refusal ?? explained(command.help)}
      onclick={() => choose(desk, choice)}
    >
      <span class="clip">{named(label)}{asks ? '…' : ''}</span>
      {#if isOn}<Check size={14} color="var(--accent)" />{:else}<span class="muted">
          {shortcutOf(command) ?? named(note ?? '')}
        </span>{/if}
    </button>
  {/each}
{/each}
