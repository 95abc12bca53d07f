<script lang="ts">
  import { followDrag } from '../drag.ts';

  interface Props {
    area: 'left' | 'right' | 'middle';
    label: string;
    /** Of the panel that it sizes, in pixels. */
    size: number;
  }

  let { area, label, size = $bindable() }: Props = $props();

  function onpointerdown(event: PointerEvent): void {
    const start = size;
    const largest = area === 'middle' ? innerHeight - 180 : innerWidth * 0.45;
    followDrag(event, {
      move(_, dx, dy) {
        const change = { left: dx, right: -dx, middle: -dy }[area];
        size = Math.max(140, Math.min(largest, start + change));
      },
    });
  }
</script>

<div
  role="separator"
  aria-label={label}
  aria-orientation={area === 'middle' ? 'horizontal' : 'vertical'}
  style:grid-area={area}
  style:cursor={area === 'middle' ? 'row-resize' : 'col-resize'}
  {onpointerdown}
></div>

<style>
  div {
    position: relative;
    z-index: 3;
    background: var(--line);
    touch-action: none;
  }

  div::after {
    content: '';
    position: absolute;
    inset: -3px;
  }

  div:hover {
    background: var(--accent);
  }
</style>
