<!-- A gradient's stops. Click the bar to add one, and drag one to move it. -->
<script lang="ts">
  import { Trash2 } from '@lucide/svelte';
  import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
  import type { Item } from '../../document/types.ts';
  import type { Port } from '../../kit/ports.ts';
  import { layoutOf, requirePort } from '../../kit/registry.ts';
  import { hexOf } from '../display.ts';
  import { followDrag } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { addressOf, setValue } from '../keying.ts';
  import ChannelRow from './ChannelRow.svelte';
  import { colorAt, removeStop, type Stop } from './ramp.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor, item }: { editor: Editor; item: Item } = $props();
  const STEPS = 48;
  let bar: HTMLElement;
  let picked = $state(1);
  const portOf = (path: string): Port => requirePort(item, path);
  const read = <T,>(path: string): T => editor.read(item.id, portOf(path)) as T;
  const [, most = 1] = $derived(layoutOf(item).ports.get('stops')?.spec.range ?? []);
  const stops = $derived(
    Array.from({ length: Math.max(1, Math.min(read('stops') ?? 1, most)) }, (_, index): Stop => ({
      number: index + 1,
      at: read(`at${index + 1}`) ?? 0,
      color: read(`color${index + 1}`) ?? [0, 0, 0],
    })),
  );
  const current = $derived(Math.min(picked, stops.length));
  const colors = $derived(
    Array.from({ length: STEPS + 1 }, (_, step) =>
      hexOf(colorAt(stops, step / STEPS, read('blend'))),
    ),
  );

  function placeOf({ clientX }: PointerEvent): number {
    const { left, width } = bar.getBoundingClientRect();
    return Number(Math.max(0, Math.min(1, (clientX - left) / width)).toFixed(3));
  }

  const set = (path: string, value: unknown): Invocation =>
    invoke('channel.value', {
      value: [value].flat().join(' '),
      channel: addressOf(item, portOf(path)),
    });

  function add(event: PointerEvent): void {
    if (stops.length === most)
      return editor.notices.show('error', t('A gradient has at most %1 stops.', most));
    const at = placeOf(event);
    const number = stops.length + 1;
    const color = colorAt(stops, at, read('blend')).map((part) => Number(part.toFixed(5)));
    picked = number;
    void editor.perform(t('Add stop'), [
      set('stops', number),
      set(`at${number}`, at),
      set(`color${number}`, color),
    ]);
  }

  function grab(event: PointerEvent, { number }: Stop): void {
    const gesture = {};
    picked = number;
    followDrag(event, {
      move: (moved) =>
        setValue(editor, item, portOf(`at${number}`), String(placeOf(moved)), gesture),
      cancel: () => editor.cancelGesture(gesture),
    });
  }
</script>

<div class="ramp">
  <div class="track">
    <div
      bind:this={bar}
      class="bar"
      role="presentation"
      title={t('Click to add a stop')}
      style:background="linear-gradient(to right, {colors.join()})"
      onpointerdown={add}
    ></div>
    {#each stops as stop (stop.number)}
      <button
        class="stop"
        aria-label={t('Stop %1', stop.number)}
        aria-pressed={stop.number === current}
        style:left="{100 * Math.max(0, Math.min(1, stop.at))}%"
        style:background={hexOf(stop.color)}
        onpointerdown={(event) => grab(event, stop)}
        onclick={() => (picked = stop.number)}
      ></button>
    {/each}
  </div>
  <IconButton
    icon={Trash2}
    size={13}
    muted
    label={t('Delete the stop')}
    title={t('Delete the chosen stop')}
    disabled={stops.length < 2}
    onclick={() => editor.perform(t('Delete stop'), removeStop(item, current, stops.length))}
  />
</div>
{#each [`at${current}`, `color${current}`] as path (path)}
  <ChannelRow {editor} {item} port={portOf(path)} />
{/each}

<style>
  .ramp {
    display: flex;
    align-items: start;
    gap: 10px;
    margin: 10px 0 4px 12px;
  }

  .track {
    position: relative;
    flex: 1;
    height: 42px;
  }

  .bar {
    height: 26px;
    border-radius: 4px;
    cursor: copy;
  }

  .stop {
    position: absolute;
    top: 22px;
    width: 14px;
    height: 18px;
    padding: 0;
    border: 2px solid var(--muted);
    cursor: ew-resize;
    touch-action: none;
    translate: -50%;
  }

  .stop[aria-pressed='true'] {
    z-index: 1;
    border-color: var(--accent);
  }
</style>
