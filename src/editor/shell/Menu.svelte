<script lang="ts">
  import { ChevronDown } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    children: Snippet;
    onopen?: () => void;
  }

  let { label, children, onopen }: Props = $props();
  const id = $props.id();
  let left = $state(0);
  /** What it holds is made when it is first opened. */
  let wasOpened = $state(false);

  function onclick({ currentTarget }: MouseEvent): void {
    left = Math.min((currentTarget as Element).getBoundingClientRect().left, innerWidth - 310);
    onopen?.();
  }

  function closesOnChoice(menu: HTMLElement): void {
    menu.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('button:not(.icon)')) menu.hidePopover();
    });
  }
</script>

<button popovertarget={id} {onclick}>{label}<ChevronDown size={12} /></button>
<div
  {id}
  popover
  class="popup"
  style:left="{left}px"
  onbeforetoggle={({ newState }) => (wasOpened ||= newState === 'open')}
  {@attach closesOnChoice}
>
  {#if wasOpened}{@render children()}{/if}
</div>

<style>
  div {
    top: 38px;
    width: 300px;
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
