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
<div {id} popover class="popup" style:left="{left}px" {@attach closesOnChoice}>
  {@render children()}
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
