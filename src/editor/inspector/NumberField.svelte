<script lang="ts">
  import { formatNumber, withUnit, type Unit } from '../display.ts';
  import { followDrag } from '../drag.ts';
  import { locale } from '../locale.svelte.ts';

  interface Props {
    label: string;
    /** As shown, in `unit`. */
    value: number;
    unit: Unit;
    /** Whether a drag gives whole numbers. */
    whole?: boolean;
    /** Where a drag stops. */
    limits?: readonly [number, number];
    driver?: 'keyed' | 'edited' | 'linked';
    /** The calls of one drag share a gesture. */
    onchange: (text: string, gesture?: object) => void;
  }

  let {
    label,
    value,
    unit,
    whole,
    limits = [-Infinity, Infinity],
    driver,
    onchange,
  }: Props = $props();
  let input: HTMLInputElement;
  /** While the user types: the text that the field started from. */
  let original = $state<string>();
  const shown = $derived(original ?? withUnit(formatNumber(value, unit.decimals), unit));

  function onpointerdown(event: PointerEvent): void {
    if (original !== undefined || driver === 'linked' || event.button !== 0) return;
    event.preventDefault();
    (document.activeElement as HTMLElement | null)?.blur();
    const start = value;
    const gesture = {};
    followDrag(event, {
      move({ shiftKey }, dx) {
        const dragged = start + dx * unit.step * (shiftKey ? 0.1 : 1);
        const limited = Math.max(
          limits[0],
          Math.min(limits[1], Number(dragged.toFixed(whole ? 0 : 4))),
        );
        onchange(String(limited), gesture);
      },
      end: (_, moved) => moved || input.focus(),
    });
  }

  function onfocus(): void {
    if (driver === 'linked') return;
    input.value = original = formatNumber(value, 8);
    input.select();
  }

  function onblur(): void {
    const text = input.value.trim();
    const isChanged = original !== undefined && text !== original && text !== '';
    original = undefined;
    input.value = shown;
    if (isChanged) onchange(locale.numbers.normalize(text));
  }

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === 'Escape') input.value = original ?? shown;
    if (key === 'Escape' || key === 'Enter') input.blur();
  }

  // Rete listens on the node itself, so these must be stopped before Svelte's delegation sees them.
  function listen(element: HTMLElement): void {
    element.addEventListener('pointerdown', onpointerdown);
  }
</script>

<input
  bind:this={input}
  class={driver}
  aria-label={label}
  value={shown}
  readonly={driver === 'linked'}
  spellcheck="false"
  autocomplete="off"
  {@attach listen}
  {onfocus}
  {onblur}
  {onkeydown}
/>

<style>
  input {
    flex: 1;
    width: 100%;
    padding: 0 4px;
    text-align: center;
    text-overflow: ellipsis;
    cursor: ew-resize;
  }

  input:focus {
    cursor: text;
  }

  .keyed {
    color: var(--keyed);
  }

  .edited {
    color: var(--warning);
  }

  input.linked {
    background: none;
    box-shadow: inset 0 0 0 1px var(--line);
    color: var(--linked);
    cursor: default;
  }
</style>
