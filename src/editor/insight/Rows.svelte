<!-- A list of any length, of which only the rows in sight exist. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    count: number;
    row: Snippet<[number]>;
    /** It stays above the rows. */
    head?: Snippet;
    isTable?: boolean;
  }

  let { label, count, row, head, isTable }: Props = $props();
  const ROW = 22;
  /** Browsers limit the height of an element, so in a longer list a row takes less scrolling than its height. */
  const MAX_TRAVEL = 8e6;
  let scroller: HTMLElement;
  let height = $state(0);
  let scrollTop = $state(0);
  const fitting = $derived(Math.max(1, Math.floor(height / ROW) - (head ? 1 : 0)));
  const lastFirst = $derived(Math.max(0, count - fitting));
  const pitch = $derived(Math.min(ROW, MAX_TRAVEL / lastFirst));
  const first = $derived(Math.min(lastFirst, Math.round(scrollTop / pitch)));

  export function scrollTo(index: number): void {
    scroller.scrollTop = index * pitch;
  }

  function onkeydown(event: KeyboardEvent): void {
    if (/^(Arrow|Home|End)/.test(event.key)) event.stopPropagation();
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  class="scroller"
  role="group"
  aria-label={label}
  tabindex="0"
  data-main
  bind:this={scroller}
  bind:clientHeight={height}
  onscroll={() => (scrollTop = scroller.scrollTop)}
  {onkeydown}
>
  <div style:height="{lastFirst * pitch + height}px">
    <div
      class="sight"
      role={isTable ? 'table' : undefined}
      aria-rowcount={isTable ? count + 1 : undefined}
      style:height="{height}px"
      style:grid-auto-rows="{ROW}px"
    >
      {@render head?.()}
      {#each { length: Math.min(fitting + 1, count - first) }, at}{@render row(first + at)}{/each}
    </div>
  </div>
</div>

<style>
  .scroller {
    flex: 1;
    min-height: 0;
    overflow: auto;
    background: var(--ground);
    overflow-anchor: none;
  }

  .sight {
    position: sticky;
    top: 0;
    display: grid;
    overflow-y: clip;
  }
</style>
