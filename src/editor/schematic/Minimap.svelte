<!-- The whole board in small, while some of it is out of sight. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { typeOf } from '../../kit/registry.ts';
  import { boundsOf, grown, holds, type Box } from '../../commands/layout/card.ts';
  import { followDrag } from '../drag.ts';
  import { t } from '../locale.svelte.ts';
  import { styleOf } from '../node-styles.ts';
  import { DeferredEffect, watch } from '../reactivity.svelte.ts';
  import { tintOf } from './paint.ts';
  import type { SchematicView } from './view.svelte.ts';

  let { schematic }: { schematic: SchematicView } = $props();
  const WIDTH = 132;
  const HEIGHT = 84;
  const DELAY = 200;
  let canvas: HTMLCanvasElement;
  /** What the cards take up, and the part of the board that the picture shows. */
  let extent = $state.raw<{ all: Box; x: number; y: number; scale: number }>();

  const drawing = new DeferredEffect(draw, DELAY);
  // It waits for a run of edits to end.
  watch(
    () => schematic.board.cards,
    () => drawing.postpone(),
  );
  onDestroy(() => drawing.dispose());

  function draw(): void {
    const { cards, backdrops } = schematic.board;
    const all = boundsOf(cards.values());
    const context = canvas.getContext('2d');
    extent = undefined;
    if (!all || !context) return;
    const box = grown(all, 0.05 * Math.max(all.width, all.height));
    const scale = Math.min(WIDTH / box.width, HEIGHT / box.height);
    const x = box.x + (box.width - WIDTH / scale) / 2;
    const y = box.y + (box.height - HEIGHT / scale) / 2;
    extent = { all, x, y, scale };
    context.reset();
    context.setTransform(2 * scale, 0, 0, 2 * scale, -2 * x * scale, -2 * y * scale);
    for (const card of new Set([...backdrops, ...cards.values()])) {
      context.fillStyle = backdrops.has(card)
        ? `${tintOf(card)}55`
        : `${styleOf(typeOf(card.item)).color}bb`;
      context.fillRect(
        card.x,
        card.y,
        Math.max(card.width, 0.5 / scale),
        Math.max(card.height, 0.5 / scale),
      );
    }
  }

  function goTo({ clientX, clientY }: PointerEvent): void {
    const { left, top } = canvas.getBoundingClientRect();
    if (extent)
      schematic.centre({
        x: extent.x + (clientX - left) / extent.scale,
        y: extent.y + (clientY - top) / extent.scale,
      });
  }
</script>

<div
  role="img"
  aria-label={t('Minimap')}
  hidden={!extent || !schematic.drawn || holds(grown(schematic.drawn, 20), extent.all)}
  style:width="{WIDTH}px"
  style:height="{HEIGHT}px"
  onpointerdown={(event) => {
    goTo(event);
    followDrag(event, { move: goTo });
  }}
>
  <canvas bind:this={canvas} width={2 * WIDTH} height={2 * HEIGHT}></canvas>
  {#if extent && schematic.drawn}
    {@const { x, y, width, height } = schematic.drawn}
    <span
      style:translate="{(x - extent.x) * extent.scale}px {(y - extent.y) * extent.scale}px"
      style:width="{width * extent.scale}px"
      style:height="{height * extent.scale}px"
    ></span>
  {/if}
</div>

<style>
  div {
    position: absolute;
    right: 8px;
    bottom: 8px;
    overflow: hidden;
    border-radius: 7px;
    background: var(--panel);
    box-shadow: 0 0 0 1px var(--line);
    cursor: pointer;
    touch-action: none;
  }

  canvas {
    width: 100%;
  }

  span {
    position: absolute;
    top: 0;
    left: 0;
    min-width: 4px;
    min-height: 4px;
    border: 1px solid var(--accent);
    border-radius: 2px;
    background: var(--accent-wash);
  }
</style>
