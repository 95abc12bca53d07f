<script lang="ts">
  import type { Focus } from '@lucide/svelte';
  import type { Actions } from './actions.svelte.ts';
  import { keymap } from './keymap.svelte.ts';

  let { actions, id, icon: Icon }: { actions: Actions; id: string; icon: typeof Focus } = $props();
  const action = $derived(actions.all.get(id));
  const text = $derived(action?.label ?? id);
</script>

<button
  class="icon"
  aria-label={text}
  aria-pressed={action?.state?.().isOn}
  title={keymap.withHint(text, id)}
  onclick={() => actions.run(id)}
>
  <Icon size={15} />
</button>

<style>
  [aria-pressed='false'] {
    color: var(--muted);
  }

  [aria-pressed='true'] {
    color: var(--accent);
  }
</style>
