<script lang="ts">
  import { X } from '@lucide/svelte';
  import { t } from '../locale.svelte.ts';

  let { label, share, cancel }: { label: string; share?: number; cancel?: () => void } = $props();
</script>

<div class="popup">
  {label}
  {#if share === undefined}
    <progress aria-label={label}></progress>
  {:else}
    <progress aria-label={label} value={share}></progress>
  {/if}
  {#if cancel}
    <button class="icon" aria-label={t('Cancel: %1', label)} title={t('Cancel')} onclick={cancel}>
      <X size={13} />
    </button>
  {/if}
</div>

<style>
  div {
    display: flex;
    align-items: center;
    gap: 8px;
    height: 30px;
    padding: 0 6px 0 10px;
    box-shadow: none;
  }

  progress {
    width: 110px;
    accent-color: var(--accent);
  }
</style>
