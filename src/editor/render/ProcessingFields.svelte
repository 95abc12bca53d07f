<!-- The processing of the slot that is shown. Its fields are those of a render node. -->
<script lang="ts">
  import { invoke } from '../../commands/syntax/parse.ts';
  import { inCommandUnits, parseValue } from '../../commands/syntax/value-text.ts';
  import { formatAddress } from '../../document/address.ts';
  import type { Port } from '../../kit/ports.ts';
  import { requireType } from '../../kit/registry.ts';
  import { environmentItemOf } from '../../scene/drawables/drawn-item.ts';
  import { firstOfType, PROCESSING, RENDER, type Processing } from '../../render/settings.ts';
  import { inUnit, unitOf } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { explained, named, portLabel, t } from '../locale.svelte.ts';
  import type { Slots } from './slots.svelte.ts';

  let { editor, slots, processing }: { editor: Editor; slots: Slots; processing: Processing } =
    $props();
  const { ports } = requireType(RENDER).layout;
  const fields = PROCESSING.map((name) => ({ name, port: ports.get(name) as Port }));

  function set(port: Port, text: string): void {
    void editor.notices.attempt(async () =>
      slots.process({ [port.path]: parseValue(inUnit(text, unitOf(port)), port, 1) }),
    );
  }

  /** A slot's exposure holds the environment's, and the node's is on top of that. */
  function keep(): void {
    const { composed, evaluation } = editor.scene;
    const item = firstOfType(composed, RENDER)?.id ?? composed.freeId(RENDER);
    const base = environmentItemOf(evaluation.evaluator)?.read('exposure') ?? 0;
    const values = { ...processing, exposure: processing.exposure - base };
    const edits = fields.map(({ name, port }) =>
      invoke('channel.value', {
        value: inCommandUnits(port, values[name]) as number,
        channel: formatAddress({ item, channel: name }),
      }),
    );
    void editor.perform(t('Use for later renders'), [invoke('render.settings'), ...edits]);
  }
</script>

<div>
  {#each fields as { name, port } (name)}
    {@const label = portLabel(port)}
    {@const value = processing[name]}
    <span title={explained(port.spec.help)}>{label}</span>
    {#if typeof value === 'string'}
      <select
        aria-label={label}
        {value}
        onchange={({ currentTarget }) => slots.process({ [name]: currentTarget.value })}
      >
        {#each port.spec.options?.slice(1) ?? [] as option (option)}<option value={option}>
            {named(option)}
          </option>{/each}
      </select>
    {:else}
      {@const unit = unitOf(port)}
      {@const [low, high] = port.spec.range ?? [-Infinity, Infinity]}
      <NumberField
        {label}
        {unit}
        value={value * unit.scale}
        limits={[low * unit.scale, high * unit.scale]}
        onchange={(text) => set(port, text)}
      />
    {/if}
  {/each}
  <button onclick={keep}>{t('Use for later renders')}</button>
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 96px;
    align-items: center;
    gap: 3px 6px;
    padding-top: 4px;
  }

  button {
    grid-column: span 2;
    justify-content: center;
    background: var(--raised);
  }
</style>
