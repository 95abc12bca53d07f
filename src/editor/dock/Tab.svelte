<script lang="ts">
  import { X } from '@lucide/svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { keepPress } from '../drag.ts';
  import { t } from '../locale.svelte.ts';
  import { PANELS, type PanelName } from './layouts.ts';

  let { desk, name }: { desk: Desk; name: PanelName } = $props();
</script>

<div role="presentation" ondblclick={() => desk.dock.maximize(name)}>
  {t(PANELS[name])}
  <!-- A tab may hold no button. By keyboard, the View menu closes a panel. -->
  <span
    aria-hidden="true"
    title={t('Close')}
    onpointerup={() => desk.dock.close(name)}
    {@attach keepPress}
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
