<script lang="ts">
  import type { Focus } from '@lucide/svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { keymap } from './keymap.svelte.ts';

  /** Without an icon, it shows its label. */
  let {
    desk,
    id,
    icon: Icon,
    label,
  }: { desk: Desk; id: string; icon?: typeof Focus; label?: string } = $props();
  const action = $derived(desk.actions.get(id));
  const text = $derived(label ?? action?.label ?? id);
</script>

<button
  class:icon={Icon}
  aria-label={text}
  aria-pressed={action?.state?.().isOn}
  title={keymap.withHint(text, id)}
  onclick={() => desk.act(id)}
>
  {#if Icon}<Icon size={15} />{:else}{text}{/if}
</button>

<style>
  [aria-pressed='false'] {
    color: var(--muted);
  }

  [aria-pressed='true'] {
    color: var(--accent);
  }
</style>
