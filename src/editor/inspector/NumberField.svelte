<script lang="ts">
  import { formatNumber, withUnit, type Unit } from '../display.ts';
  import { draft } from '../drafts.svelte.ts';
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
    /** Whether it stands for several values that differ. */
    isMixed?: boolean;
    /** The calls of one drag share a gesture. */
    onchange: (text: string, gesture?: object) => void;
    /** Takes back a drag. Without this, the drag's last call has the value that it started from. */
    oncancel?: (gesture: object) => void;
  }

  let {
    label,
    value,
    unit,
    whole,
    limits = [-Infinity, Infinity],
    driver,
    isMixed,
    onchange,
    oncancel,
  }: Props = $props();
  let input: HTMLInputElement;
  /** While the user types: the text that the field started from. */
  let original = $state<string>();
  const shown = $derived(
    original ?? (isMixed ? '≠ ' : '') + withUnit(formatNumber(value, unit.decimals), unit),
  );
  let isTyped = false;

  /** The presses of the arrow keys in one visit are one undo step. */
  let steps = {};
  const limited = (number: number): number =>
    Math.max(limits[0], Math.min(limits[1], Number(number.toFixed(whole ? 0 : 4))));

  function onpointerdown(event: PointerEvent): void {
    if (original !== undefined || driver === 'linked' || event.button !== 0) return;
    event.preventDefault();
    const start = value;
    const gesture = {};
    followDrag(event, {
      move({ shiftKey }, dx) {
        onchange(String(limited(start + dx * unit.step * (shiftKey ? 0.1 : 1))), gesture);
      },
      end: (_, moved) => moved || input.focus(),
      cancel: () => (oncancel ? oncancel(gesture) : onchange(String(start), gesture)),
    });
  }

  function onfocus(): void {
    if (driver === 'linked') return;
    input.value = original = formatNumber(value, 8);
    input.select();
    steps = {};
  }

  function oninput(): void {
    isTyped = true;
    draft.begin(commit);
  }

  /** The field keeps the keyboard, so that typing goes on after a Save. */
  function commit(): void {
    draft.end(commit);
    const text = input.value.trim();
    const isChanged =
      original !== undefined && (text !== original || (isMixed && isTyped)) && text !== '';
    isTyped = false;
    if (!isChanged) return;
    original = text;
    onchange(locale.numbers.normalize(text));
  }

  function onblur(): void {
    commit();
    original = undefined;
    input.value = shown;
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const way = { ArrowUp: 1, ArrowDown: -1 }[key];
    if (way && driver !== 'linked') {
      const next = limited(value + way * (whole ? 1 : unit.step * (shiftKey ? 1 : 10)));
      input.value = original = formatNumber(next, 8);
      onchange(String(next), steps);
      event.preventDefault();
    }
    if (key === 'Escape') {
      input.value = original ?? shown;
      isTyped = false;
    }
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
  class:mixed={isMixed}
  aria-label={label}
  value={shown}
  readonly={driver === 'linked'}
  spellcheck="false"
  autocomplete="off"
  {@attach listen}
  {oninput}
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

  .mixed:not(:focus) {
    color: var(--muted);
    font-style: italic;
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
