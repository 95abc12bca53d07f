<script lang="ts">
  import { Axis } from '../curves/axes.ts';
  import { followDrag } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import Waveform from './Waveform.svelte';

  let { editor, keyTimes }: { editor: Editor; keyTimes: number[] } = $props();
  const SNAP = 4;
  const LABEL_SPACING = 56;

  let ruler: HTMLElement;
  let width = $state(0);
  const { start, end, fps } = $derived(editor.range);
  const axis = $derived(new Axis(start, end > start ? end : start + 1e-9, 0, width));
  const xOf = (time: number): number => axis.pixelOf(time);
  const within = (x: number): number => Math.max(0, Math.min(width, x));
  const cached = $derived((editor.simulates && editor.simulations.status?.cached) || []);

  const labels = $derived(width ? axis.marks(LABEL_SPACING, fps, 1) : []);

  /** Keys that fall on one pixel are drawn once. */
  const marks = $derived([
    ...new Set(
      keyTimes.map((time) => Math.round(xOf(time))).filter((x) => x >= 0 && x <= width + 1),
    ),
  ]);

  function scrub({ clientX }: PointerEvent): void {
    const x = within(clientX - ruler.getBoundingClientRect().left);
    const frame = Math.round(axis.valueAt(x) * fps) / fps;
    // A key between two frames can be reached too.
    const reach = Math.min(SNAP, Math.abs(xOf(frame) - x) - 0.01);
    const key = keyTimes.find((time) => Math.abs(xOf(time) - x) < reach);
    editor.playback.seek(key ?? Math.max(start, Math.min(end, frame)));
  }

  function onpointerdown(event: PointerEvent): void {
    const { time } = editor;
    scrub(event);
    followDrag(event, { move: scrub, cancel: () => editor.playback.seek(time) });
  }
</script>

<div
  bind:this={ruler}
  bind:clientWidth={width}
  class="ruler"
  role="slider"
  tabindex="0"
  aria-label={t('Playhead')}
  aria-valuemin={start * fps}
  aria-valuemax={end * fps}
  aria-valuenow={Math.round(editor.time * fps)}
  {onpointerdown}
>
  <Waveform {editor} {width} />
  {#each labels as frame (frame)}
    <span class="label" style:left="{xOf(frame / fps)}px">{frame}</span>
  {/each}
  {#each cached as [first, last] (first)}
    {@const [left, right] = [first - 0.5, last + 0.5].map((frame) => within(xOf(frame / fps)))}
    <span
      class="cached"
      title={t('Cached: frames %1 to %2', first, last)}
      style:left="{left}px"
      style:width="{right - left}px"
    ></span>
  {/each}
  {#each marks as x (x)}<span class="key" style:left="{x}px"></span>{/each}
  <span class="playhead" style:translate="{within(xOf(editor.time))}px"></span>
</div>

<style>
  .ruler {
    position: relative;
    flex: 1;
    height: 34px;
    margin: 0 12px;
    background: var(--field);
    box-shadow:
      -8px 0 var(--field),
      8px 0 var(--field);
    cursor: ew-resize;
    touch-action: none;
  }

  :global(body:not(.keyboard)) .ruler {
    outline: none;
  }

  span {
    position: absolute;
  }

  .label {
    top: 1px;
    color: var(--muted);
    font-size: 10px;
    translate: -50%;
  }

  .label::after {
    content: '';
    position: absolute;
    top: 15px;
    left: 50%;
    height: 18px;
    border-left: 1px solid var(--line);
  }

  .key {
    bottom: 6px;
    width: 7px;
    height: 7px;
    background: var(--keyed);
    rotate: 45deg;
    translate: -50%;
  }

  .cached {
    bottom: 0;
    height: 3px;
    background: var(--cached);
  }

  .playhead {
    inset: 0 auto 0 -1px;
    width: 2px;
    background: var(--accent);
  }
</style>
