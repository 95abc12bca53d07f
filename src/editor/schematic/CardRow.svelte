<script lang="ts">
  import { ChevronDown, ChevronRight } from '@lucide/svelte';
  import type { Side } from 'rete-connection-plugin';
  import type { Item } from '../../document/types.ts';
  import { familyOf } from '../../kit/channel-types.ts';
  import { hasComponents, type Port } from '../../kit/ports.ts';
  import { summarize } from '../display.ts';
  import { stopsPointerDown } from '../drag.ts';
  import ValueField from '../inspector/ValueField.svelte';
  import { explained, named, portLabel, t } from '../locale.svelte.ts';
  import { colorOf } from '../node-styles.ts';
  import { isKeyed, isLinked } from '../keying.ts';
  import { isSourceRow, ROW_HEIGHT, type Shape } from '../../commands/layout/card.ts';
  import type { SchematicView } from './view.svelte.ts';

  interface Props {
    schematic: SchematicView;
    /** The card's. */
    nodeId: string;
    item: Item;
    shape: Shape;
    port: Port;
    isFaulty: boolean;
    onunfold: () => void;
  }

  let { schematic, nodeId, item, shape, port, isFaulty, onunfold }: Props = $props();
  const { editor, wiring, rete } = $derived(schematic);
  const label = $derived(portLabel(port));
  const isOutput = $derived(isSourceRow(port, shape.edge));
  const linked = $derived(isLinked(item, port));
  const varies = $derived(familyOf(port.type) !== 'reference' && editor.varies(item.id, port));
  const isEditable = $derived(
    port.type === 'color'
      ? !(varies && (isOutput || linked))
      : port.spec.isSource ||
          (!isOutput && !linked && !port.spec.ordered && familyOf(port.type) === 'scalar'),
  );
  // Asking for a costly value would compute it, so only the inspector shows those.
  const summary = $derived(
    isEditable || familyOf(port.type) === 'reference'
      ? ''
      : varies
        ? t('varies')
        : summarize(port, editor.readForLabel(item.id, port)),
  );
</script>

{#snippet socket(side: Side, isWired: boolean)}
  <span
    class="socket {side} {familyOf(port.type)}"
    class:wired={isWired}
    class:quiet={side === 'output' && !isOutput}
    class:fits={wiring.accepts(port, side)}
    class:waiting={wiring.anchor}
    title="{port.path} ({named(port.type)})"
    data-socket="{side} {port.path}"
    style:color={colorOf(port.type)}
    {@attach (element) => rete.addSocket({ element, nodeId, side, key: port.path })}
  ></span>
{/snippet}

<div class="row" class:output={isOutput} class:faulty={isFaulty} style:height="{ROW_HEIGHT}px">
  {#if !isOutput && !port.spec.fixed}{@render socket('input', item.links.has(port.path))}{/if}
  <span class="label clip" class:component={port !== port.whole} title={explained(port.spec.help)}>
    {port === port.whole ? label : port.path.at(-1)}
  </span>
  {#if hasComponents(port)}
    {@const isOpen = shape.unfolded.has(port.path)}
    <button
      class="icon muted"
      aria-label={t('Components of %1', label)}
      aria-expanded={isOpen}
      onclick={onunfold}
    >
      {#if isOpen}<ChevronDown size={11} />{:else}<ChevronRight size={11} />{/if}
    </button>
  {/if}
  {#if isEditable}
    <span
      class="field"
      class:unset={varies && !item.values.has(port.path)}
      {@attach stopsPointerDown}
    >
      <ValueField {editor} {item} {port} />
    </span>
  {:else}
    <span
      class="value clip"
      class:linked
      class:unset={varies && !linked && !isOutput}
      class:keyed={!linked && isKeyed(item, port)}
    >
      {summary}
    </span>
  {/if}
  {#if !port.spec.ordered && shape.edge !== 'Outputs'}{@render socket(
      'output',
      shape.read.has(port.path),
    )}{/if}
</div>

<style>
  .row {
    position: relative;
    display: flex;
    align-items: center;
    padding: 0 11px;
  }

  .label {
    flex: 0 1 auto;
    color: color-mix(in srgb, var(--text), var(--muted));
  }

  .output > .label {
    color: var(--text);
    font-weight: 600;
  }

  .faulty > .label {
    color: var(--error);
  }

  .component {
    padding-left: 12px;
  }

  button.icon {
    padding: 2px;
  }

  .value {
    flex: 1 1 0;
    padding-left: 4px;
    color: var(--muted);
    text-align: right;
  }

  .linked {
    color: var(--linked);
  }

  .keyed {
    color: var(--keyed);
  }

  .field {
    display: flex;
    flex: 0 0 84px;
    justify-content: end;
    margin-left: auto;
  }

  .field > :global(:not([type='checkbox'])) {
    height: 18px;
  }

  .socket {
    position: absolute;
    top: 0;
    display: grid;
    place-content: center;
    width: 22px;
    height: 100%;
    cursor: crosshair;
  }

  .socket.input {
    left: -12px;
    padding-left: 2px;
  }

  .socket.output {
    right: -12px;
    padding-right: 2px;
  }

  .socket::before {
    width: 6px;
    height: 6px;
    border: 1.5px solid;
    border-radius: 50%;
    background: var(--ground);
    content: '';
  }

  .socket:is(.vector, .matrix)::before {
    border-radius: 1px;
    rotate: 45deg;
  }

  .socket.reference::before {
    border-radius: 2px;
  }

  .socket.wired::before,
  .socket:hover::before {
    background: currentColor;
  }

  .socket:hover::before {
    scale: 1.35;
  }

  /* An input can drive others too. Its socket for that shows when it may be wanted. */
  :global(article:not(:hover)) .quiet:not(.wired, .fits) {
    opacity: 0;
  }

  .waiting:not(.fits, .wired) {
    opacity: 0.25;
  }
</style>
