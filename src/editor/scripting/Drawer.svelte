<!-- Beside the schematic: the commands, the console or the log. -->
<script lang="ts">
  import type { Desk } from '../desk.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import CommandPanel from './CommandPanel.svelte';
  import LogPanel from './LogPanel.svelte';

  let { desk }: { desk: Desk } = $props();
</script>

<section aria-label={t('Commands, console and log')}>
  {#if desk.drawer === 'commands'}
    <CommandPanel {desk} />
  {:else if desk.drawer === 'log'}
    <LogPanel {desk} />
  {:else}
    {#await import('./ConsolePanel.svelte') then { default: ConsolePanel }}<ConsolePanel
        {desk}
      />{/await}
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    border-left: 1px solid var(--line);
    background: var(--panel);
  }
</style>
