<script lang="ts">
  import { X } from '@lucide/svelte';
  import type { Dock } from './dock.svelte.ts';
  import { stopsPointerDown } from '../drag.ts';
  import { t } from '../locale.svelte.ts';
  import { PANELS, type PanelName } from './layouts.ts';

  let { dock, name }: { dock: Dock; name: PanelName } = $props();
</script>

<div role="presentation" ondblclick={() => dock.maximize(name)}>
  {t(PANELS[name])}
  <!-- A tab may hold no button. By keyboard, the View menu closes a panel. -->
  <span
    aria-hidden="true"
    title={t('Close')}
    onpointerup={() => dock.close(name)}
    {@attach stopsPointerDown}
  >
    <X size={11} />
  </span>
</div>

<style>
  div {
    display: flex;
    align-items: center;
    height: 100%;
    padding-left: 12px;
    white-space: nowrap;
  }

  span {
    display: flex;
    padding: 2px;
    border-radius: 3px;
    visibility: hidden;
  }

  :global(.dv-active-tab:hover) span {
    visibility: visible;
  }

  span:hover {
    background: var(--hover);
  }
</style>
