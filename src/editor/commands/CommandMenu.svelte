<script lang="ts">
  import { Check } from '@lucide/svelte';
  import type { Editor } from '../editor.svelte.ts';
  import { inWords } from '../wording.ts';
  import { titleOf, type Action, type Actions } from './actions.svelte.ts';
  import { keymap } from './keymap.svelte.ts';

  interface Props {
    actions: Actions;
    editor: Editor;
    sections: Iterable<[title: string, entries: Action[]]>;
  }

  let { actions, editor, sections }: Props = $props();
</script>

{#each sections as [title, entries] (title)}
  <div>
    {#if title}<h2>{titleOf(title)}</h2>{/if}
    {#each entries as { id, label, note, help, state } (id)}
      {@const { refusal, isOn, asks } = state?.() ?? {}}
      <button
        disabled={!!refusal}
        aria-pressed={isOn}
        title={refusal ? inWords(refusal, editor.scene) : help}
        onclick={() => actions.run(id)}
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
