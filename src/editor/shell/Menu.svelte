<script lang="ts">
  import { ChevronDown } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    /** It is shown in the place of the label. */
    icon?: typeof ChevronDown;
    children: Snippet;
    onopen?: () => void;
  }

  let { label, icon: Icon, children, onopen }: Props = $props();
  const id = $props.id();
  let left = $state(0);
  /** What it holds is there only while it is open. */
  let isOpen = $state(false);

  function onclick({ currentTarget }: MouseEvent): void {
    left = Math.min((currentTarget as Element).getBoundingClientRect().left, innerWidth - 330);
    onopen?.();
  }

  function closesOnChoice(menu: HTMLElement): void {
    menu.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('button:not(.icon)')) menu.hidePopover();
    });
  }
</script>

{#if Icon}
  <button class="icon" aria-label={label} title={label} popovertarget={id} {onclick}>
    <Icon size={16} />
  </button>
{:else}
  <button popovertarget={id} {onclick}>{label}<ChevronDown size={12} /></button>
{/if}
<div
  {id}
  popover
  class="popup"
  style:left="{left}px"
  onbeforetoggle={({ newState }) => (isOpen ||= newState === 'open')}
  ontoggle={({ newState }) => (isOpen = newState === 'open')}
  {@attach closesOnChoice}
>
  {#if isOpen}{@render children()}{/if}
</div>

<style>
  div {
    top: 38px;
    width: 320px;
    max-height: 80vh;
    margin: 0;
    padding: 4px;
  }

  div :global(button:not(.icon)) {
    width: 100%;
    justify-content: space-between;
    padding: 6px 8px;
  }

  div :global(h2) {
    padding: 10px 8px 3px;
  }
</style>
