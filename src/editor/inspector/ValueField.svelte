<!-- The control for one leaf of a channel, or a swatch for a whole colour. -->
<script lang="ts">
  import { invoke } from '../../commands/syntax/parse.ts';
  import type { Item } from '../../document/types.ts';
  import { type Port } from '../../kit/ports.ts';
  import { hexOf, inUnit, summarize, unitOf } from '../display.ts';
  import { editsText } from '../drafts.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { chooseFiles, mainFiles, openerOf } from '../files.ts';
  import { named, portLabel, t } from '../locale.svelte.ts';
  import {
    addressOf,
    matchingChannels,
    isEdited,
    isKeyed,
    isLinked,
    setValues,
  } from '../keying.ts';
  import NumberField from './NumberField.svelte';
  import { colorPicker } from './color-picker.svelte.ts';

  interface Props {
    editor: Editor;
    item: Item;
    port: Port;
    /** The other selected items. Those that have this channel are edited too. */
    others?: readonly Item[];
  }

  let { editor, item, port, others = [] }: Props = $props();
  const value = $derived(editor.readForLabel(item.id, port));
  const label = $derived(portLabel(port));
  const unit = $derived(unitOf(port));
  const disabled = $derived(port.role === 'output' || isLinked(item, port));
  const driver = $derived.by(() => {
    if (disabled) return 'linked';
    if (isEdited(item, port)) return 'edited';
    return isKeyed(item, port) ? 'keyed' : undefined;
  });
  const limits = $derived(port.spec.range ?? port.spec.softRange);
  const targets: [Item, Port][] = $derived([[item, port], ...matchingChannels(others, port)]);
  const isMixed = $derived(
    !disabled &&
      targets.length > 1 &&
      targets.some(([{ id }, own]) => String(editor.readForLabel(id, own)) !== String(value)),
  );
  let drag: { gesture: object; starts: number[] } | undefined;

  function set(text: string, gesture?: object): void {
    setValues(
      editor,
      targets.map((target) => [...target, text]),
      gesture,
    );
  }

  /** A drag keeps the differences between the items, and so does a text such as `+=2` or `*=1.5`. */
  function setNumber(text: string, gesture?: object): void {
    const now = targets.map(([{ id }, own]) => (editor.read(id, own) as number) * unit.scale);
    if (gesture && drag?.gesture !== gesture) drag = { gesture, starts: now };
    const [, operator, operand] = /^([-+*/])=(.*)/.exec(text) ?? [];
    const [low, high] = limits?.map((limit) => limit * unit.scale) ?? [-Infinity, Infinity];
    const textFor = (at: number): string => {
      if (operator)
        return `${inUnit(String(now[at]), unit)} ${operator} (${'+-'.includes(operator) ? inUnit(operand, unit) : operand})`;
      if (!gesture || !drag || !at) return inUnit(text, unit);
      return inUnit(
        Math.max(low, Math.min(high, Number(text) + drag.starts[at] - drag.starts[0])).toFixed(6),
        unit,
      );
    };
    setValues(
      editor,
      targets.map((target, at) => [...target, textFor(at)]),
      gesture,
    );
  }

  function pickColor(swatch: HTMLElement): void {
    // The picker may outlast this field.
    const held = targets;
    const own = editor;
    colorPicker.request = {
      label,
      swatch,
      color: value as number[],
      set: (color, gesture) =>
        setValues(
          own,
          held.map((target) => [...target, color.join(' ')]),
          gesture,
        ),
    };
  }

  async function chooseFile(): Promise<void> {
    const files = await chooseFiles([]);
    const [name] = mainFiles(files);
    if (!name) return;
    const command = invoke('channel.value', { value: name, channel: addressOf(item, port) });
    await editor.perform(t('Choose file'), [command], { open: openerOf(files) });
  }
</script>

{#if typeof value === 'number'}
  <NumberField
    {label}
    {unit}
    {driver}
    value={value * unit.scale}
    whole={port.type === 'integer'}
    limits={limits && [limits[0] * unit.scale, limits[1] * unit.scale]}
    {isMixed}
    onchange={setNumber}
    oncancel={(gesture) => editor.cancelGesture(gesture)}
  />
{:else if typeof value === 'boolean'}
  <input
    type="checkbox"
    aria-label={label}
    checked={value}
    indeterminate={isMixed}
    {disabled}
    onchange={({ currentTarget }) => set(String(currentTarget.checked))}
  />
{:else if port.type === 'choice'}
  <select
    class={driver}
    aria-label={label}
    value={isMixed ? null : value}
    {disabled}
    onchange={({ currentTarget }) => set(currentTarget.value)}
  >
    {#each port.spec.options ?? [] as option (option)}<option value={option}>
        {port.role === 'user' ? option : named(option)}
      </option>{/each}
  </select>
{:else if port.type === 'color' && value}
  <button
    class="swatch"
    aria-label={label}
    aria-haspopup="dialog"
    {disabled}
    style:background={hexOf(value as number[])}
    onclick={({ currentTarget }) => pickColor(currentTarget)}
  ></button>
{:else if port.type === 'string'}
  <input
    class="text"
    aria-label={label}
    readonly={disabled}
    spellcheck="false"
    {@attach editsText(() => String(value ?? ''), set)}
  />
{:else if port.type === 'file' && !disabled}
  <button onclick={() => editor.notices.attempt(chooseFile)}>
    <span class="clip">{summarize(port, value) || t('Choose…')}</span>
  </button>
{:else}
  <span class="clip muted">{summarize(port, value)}</span>
{/if}

<style>
  select,
  button,
  .text {
    flex: 1;
    width: 100%;
  }

  button {
    padding: 3px 6px;
    background: var(--field);
  }

  .keyed {
    color: var(--keyed);
  }

  .swatch {
    flex: none;
    width: 30px;
    height: 24px;
    box-shadow: inset 0 0 0 1px #8885;
  }

  .swatch:disabled {
    opacity: 1;
  }
</style>
