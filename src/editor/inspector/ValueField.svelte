<!-- The control for one leaf of a channel, or a swatch for a whole colour. -->
<script lang="ts">
  import { invoke } from '../../commands/parse.ts';
  import type { Item } from '../../document/types.ts';
  import { type Port } from '../../kit/ports.ts';
  import { hexOf, inUnit, linearOf, summarize, unitOf } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { chooseFiles, mainFiles, openerOf } from '../files.ts';
  import { named, portLabel, t } from '../locale.svelte.ts';
  import { addressOf, isEdited, isKeyed, isLinked, setValue } from '../timeline/keying.ts';
  import NumberField from './NumberField.svelte';

  let { editor, item, port }: { editor: Editor; item: Item; port: Port } = $props();
  const value = $derived(editor.read(item.id, port));
  const label = $derived(portLabel(port));
  const unit = $derived(unitOf(port));
  const disabled = $derived(port.role === 'output' || isLinked(item, port));
  const driver = $derived(
    disabled
      ? 'linked'
      : isEdited(item, port)
        ? 'edited'
        : isKeyed(item, port)
          ? 'keyed'
          : undefined,
  );
  const limits = $derived(port.spec.range ?? port.spec.softRange);
  let colorGesture = {};

  function set(text: string, gesture?: object): void {
    setValue(editor, item, port, text, gesture);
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
    onchange={(text, gesture) => set(inUnit(text, unit), gesture)}
  />
{:else if typeof value === 'boolean'}
  <input
    type="checkbox"
    aria-label={label}
    checked={value}
    {disabled}
    onchange={({ currentTarget }) => set(String(currentTarget.checked))}
  />
{:else if port.type === 'choice'}
  <select
    class={driver}
    aria-label={label}
    {value}
    {disabled}
    onchange={({ currentTarget }) => set(currentTarget.value)}
  >
    {#each port.spec.options ?? [] as option (option)}<option value={option}>
        {port.role === 'user' ? option : named(option)}
      </option>{/each}
  </select>
{:else if port.type === 'color' && value}
  <input
    type="color"
    aria-label={label}
    value={hexOf(value as number[])}
    {disabled}
    oninput={({ currentTarget }) => set(linearOf(currentTarget.value).join(' '), colorGesture)}
    onchange={() => (colorGesture = {})}
  />
{:else if port.type === 'string'}
  <input
    class="text"
    aria-label={label}
    {value}
    readonly={disabled}
    onchange={({ currentTarget }) => set(currentTarget.value)}
  />
{:else if port.type === 'file' && !disabled}
  <button onclick={chooseFile}>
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

  [type='color'] {
    flex: none;
    width: 30px;
    padding: 0;
    background: none;
    cursor: pointer;
  }

  ::-webkit-color-swatch-wrapper {
    padding: 0;
  }

  ::-webkit-color-swatch {
    border: 1px solid var(--hover);
    border-radius: 5px;
  }
</style>
