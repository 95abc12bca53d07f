<script lang="ts">
  import { Check } from '@lucide/svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { inWords } from '../wording.ts';
  import { titleOf, type Action } from './actions.ts';
  import { keymap } from './keymap.svelte.ts';

  let { desk, sections }: { desk: Desk; sections: Iterable<[title: string, actions: Action[]]> } =
    $props();
</script>

{#each sections as [title, actions] (title)}
  <div>
    {#if title}<h2>{titleOf(title)}</h2>{/if}
    {#each actions as { id, label, note, help, state } (id)}
      {@const { refusal, isOn, asks } = state?.() ?? {}}
      <button
        disabled={!!refusal}
        aria-pressed={isOn}
        title={refusal ? inWords(refusal, desk.editor) : help}
        onclick={() => desk.act(id)}
      >
        <span class="label">{label}{asks ? '…' : ''}</span>
        {#if isOn}<Check size={14} color="var(--accent)" />{/if}
        <span class="muted">{keymap.hintFor(id) ?? note}</span>
      </button>
    {/each}
  </div>
{/each}

<style>
  div {
    break-inside: avoid;
  }

  .label {
    text-align: left;
    white-space: normal;
  }

  .muted {
    margin-left: auto;
  }
</style>
