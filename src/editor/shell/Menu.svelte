<script lang="ts">
  import type { ChevronDown } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import { focusByKeyboard } from '../focus.ts';

  interface Props {
    label: string;
    /** It is shown in the place of the label. */
    icon?: typeof ChevronDown;
    columns?: number;
    children: Snippet;
    onopen?: () => void;
  }

  let { label, icon: Icon, columns = 1, children, onopen }: Props = $props();
  const id = $props.id();
  const WIDTH = 300;
  let menu: HTMLElement;
  let left = $state(0);
  let top = $state(0);
  /** What it holds is there only while it is open. */
  let isOpen = $state(false);

  function onclick({ currentTarget }: MouseEvent): void {
    const button = (currentTarget as Element).getBoundingClientRect();
    left = Math.min(button.left, innerWidth - 10 - WIDTH * columns);
    top = button.bottom + 5;
    onopen?.();
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !isOpen || event.target instanceof HTMLSelectElement) return;
    const entries = [...menu.querySelectorAll<HTMLElement>('button:enabled, select, input')];
    const at = entries.indexOf(event.target as HTMLElement);
    focusByKeyboard(entries.at((at < 0 && step < 0 ? -1 : at + step) % entries.length));
    event.preventDefault();
  }

  function closesOnChoice(): void {
    menu.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('button:not(.icon)')) menu.hidePopover();
    });
  }
</script>

<svelte:window onkeydowncapture={onkeydown} />

{#if Icon}
  <button class="icon" aria-label={label} title={label} popovertarget={id} {onclick}>
    <Icon size={16} />
  </button>
{:else}
  <button popovertarget={id} {onclick}>{label}</button>
{/if}
<div
  {id}
  popover
  class="popup"
  bind:this={menu}
  style:left="{left}px"
  style:top="{top}px"
  style:max-height="calc(100vh - {top + 12}px)"
  style:width="{WIDTH * columns}px"
  onbeforetoggle={({ newState }) => (isOpen ||= newState === 'open')}
  ontoggle={({ newState }) => (isOpen = newState === 'open')}
  {@attach closesOnChoice}
>
  {#if isOpen}<section style:columns={columns > 1 ? columns : undefined}>
      {@render children()}
    </section>{/if}
</div>

<style>
  div {
    margin: 0;
    padding: 4px;
  }

  div :global(button:not(.icon)) {
    width: 100%;
    justify-content: space-between;
    padding: 5px 8px;
  }

  div :global(h2) {
    padding: 10px 8px 3px;
  }
</style>
