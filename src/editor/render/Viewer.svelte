<!-- The picture, over the one that it is compared with. A drag marks a region; the wheel zooms, and Alt or the middle button pans. -->
<script lang="ts" module>
  import type { Picture } from '../../kit/define-monitor.ts';
  import type { Film } from '../../render/outputs.ts';

  export interface Shown extends Pick<Film, 'x' | 'y' | 'whole'> {
    readonly picture: Picture<Uint8ClampedArray>;
  }
</script>

<script lang="ts">
  import { followDrag } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import Pixels from '../images/Pixels.svelte';
  import { t } from '../locale.svelte.ts';

  interface Props {
    editor: Editor;
    first: Shown;
    second?: Shown;
    /** Left, top, right and bottom, from 0 to 1. */
    region?: number[];
    onpoint: (pixel?: number[]) => void;
  }

  let { editor, first, second, region = $bindable(), onpoint }: Props = $props();
  const MARGIN = 8;
  const MOST_ZOOM = 64;
  let width = $state(0);
  let height = $state(0);
  let zoom = $state(1);
  let panX = $state(0);
  let panY = $state(0);
  let wipe = $state(50);
  let page: HTMLElement;
  const scale = $derived(
    zoom * Math.min((width - MARGIN) / first.whole[0], (height - MARGIN) / first.whole[1]),
  );

  const percents = (...shares: number[]): string[] => shares.map((share) => `${100 * share}%`);
  const boxOf = (...shares: number[]): string =>
    percents(...shares)
      .map((size, at) => `${['left', 'top', 'width', 'height'][at]}: ${size}`)
      .join(';');

  /** A picture of another shape than the first keeps its own, and is fitted into the middle. */
  function placeOf({ x, y, picture, whole }: Shown): string {
    const fit = Math.min(first.whole[0] / whole[0], first.whole[1] / whole[1]);
    const [across, down] = first.whole.map((side) => side / fit);
    const left = x + (across - whole[0]) / 2;
    const top = y + (down - whole[1]) / 2;
    return boxOf(left / across, top / down, picture.width / across, picture.height / down);
  }

  function pointOf({ clientX, clientY }: MouseEvent): number[] {
    const box = page.getBoundingClientRect();
    return [(clientX - box.x) / box.width, (clientY - box.y) / box.height];
  }

  /** The point, from 0 to 1, stays where it is. */
  function zoomBy(factor: number, [x, y]: number[] = [0.5, 0.5]): void {
    const before = scale;
    const grown = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM) / zoom;
    zoom *= grown;
    panX = zoom > 1.001 ? panX + (0.5 - x) * first.whole[0] * before * (grown - 1) : 0;
    panY = zoom > 1.001 ? panY + (0.5 - y) * first.whole[1] * before * (grown - 1) : 0;
  }

  function onpointerdown(event: PointerEvent): void {
    if (event.target instanceof HTMLInputElement) return;
    const start = pointOf(event);
    const fromX = panX;
    const fromY = panY;
    if (event.button || event.altKey)
      return followDrag(event, {
        move: (_, dx, dy) => {
          panX = fromX + dx;
          panY = fromY + dy;
        },
      });
    followDrag(event, {
      move(now) {
        const end = pointOf(now);
        const marked = [Math.min, Math.max].flatMap((pick) =>
          first.whole.map(
            (side, axis) =>
              Math.round(side * Math.min(Math.max(pick(start[axis], end[axis]), 0), 1)) / side,
          ),
        );
        region = marked[0] < marked[2] && marked[1] < marked[3] ? marked : undefined;
      },
      end: (_, moved) => moved || (region = undefined),
    });
  }

  $effect(() =>
    editor.panels.register('render', {
      frame: () => {
        zoom = 1;
        panX = 0;
        panY = 0;
      },
      zoom: zoomBy,
      nudge: (dx, dy) => {
        panX -= 40 * dx;
        panY -= 40 * dy;
      },
    }),
  );
</script>

<div
  class="viewer"
  role="presentation"
  bind:clientWidth={width}
  bind:clientHeight={height}
  {onpointerdown}
  onwheel={(event) => {
    event.preventDefault();
    zoomBy(2 ** (-event.deltaY / 400), pointOf(event));
  }}
  onpointermove={(event) =>
    onpoint(pointOf(event).map((share, axis) => Math.floor(share * first.whole[axis])))}
  onpointerleave={() => onpoint()}
>
  <div
    class="sheet"
    bind:this={page}
    class:coarse={scale > 2}
    style:width="{first.whole[0] * scale}px"
    style:height="{first.whole[1] * scale}px"
    style:translate="calc({panX}px - 50%) calc({panY}px - 50%)"
  >
    <div class="layer">
      <Pixels picture={first.picture} label={t('The render')} style={placeOf(first)} />
    </div>
    {#if second}
      <div class="layer" style:clip-path="inset(0 0 0 {wipe}%)">
        <Pixels
          picture={second.picture}
          label={t('The render that it is compared with')}
          style={placeOf(second)}
        />
      </div>
      <input type="range" step="any" aria-label={t('Wipe between A and B')} bind:value={wipe} />
      <div class="wipe" style:left="{wipe}%"><span>A</span><span>B</span></div>
    {/if}
    {#if region}<div
        class="region"
        style={boxOf(region[0], region[1], region[2] - region[0], region[3] - region[1])}
      ></div>{/if}
  </div>
</div>

<style>
  .viewer {
    position: relative;
    flex: 1;
    min-width: 0;
    overflow: hidden;
    background: var(--ground);
    cursor: crosshair;
    touch-action: none;
  }

  .sheet,
  .sheet > *,
  .layer :global(canvas) {
    position: absolute;
  }

  .sheet {
    top: 50%;
    left: 50%;
  }

  .coarse {
    image-rendering: pixelated;
  }

  .layer {
    inset: 0;
    background: repeating-conic-gradient(#24272e 0 25%, #2b2f37 0 50%) 0 0 / 16px 16px;
  }

  .region {
    outline: 1px solid #ffb13d;
    box-shadow: 0 0 0 2px #0008;
  }

  /* Its thumb is the whole height of the picture, and the rest lets the pointer through. */
  input {
    left: -24px;
    width: calc(100% + 48px);
    height: 100%;
    margin: 0;
    padding: 0;
    opacity: 0;
    appearance: none;
    pointer-events: none;
  }

  input::-webkit-slider-thumb {
    width: 48px;
    height: 100vh;
    appearance: none;
    cursor: ew-resize;
    pointer-events: auto;
  }

  input::-moz-range-thumb {
    width: 48px;
    height: 100%;
    cursor: ew-resize;
    pointer-events: auto;
  }

  .wipe {
    display: flex;
    align-items: start;
    justify-content: center;
    gap: 2px;
    width: 2px;
    height: 100%;
    margin-left: -1px;
    background: #fff;
    pointer-events: none;
  }

  .wipe span {
    padding: 2px 6px;
    background: #000c;
    color: #fff;
    font-weight: 600;
  }

  input:focus-visible + .wipe {
    background: #ffb13d;
  }
</style>
