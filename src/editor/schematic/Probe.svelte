<!-- What a wire carries: its type, its value, and that value over the scene's range. -->
<script lang="ts">
  import { familyOf } from '../../kit/channel-types.ts';
  import type { Port } from '../../kit/ports.ts';
  import type { Wire } from '../../commands/layout/card.ts';
  import { AXIS_COLORS } from '../curves/rows.ts';
  import { formatNumber, summarize, unitOf } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, portLabel, t } from '../locale.svelte.ts';
  import { colorOf } from '../node-styles.ts';

  let { editor, wire, port }: { editor: Editor; wire: Wire; port: Port } = $props();
  const WIDTH = 200;
  const HEIGHT = 48;
  const SAMPLES = 100;
  const id = $derived(wire.from.item);
  const varies = $derived(editor.varies(id, port));
  const { start, end } = $derived(editor.range);

  /** What is costly is not plotted: it would be computed a hundred times. */
  const plot = $derived.by(() => {
    const { evaluation } = editor;
    const placed = evaluation.evaluator.plan.items.get(id);
    const isNumeric =
      ['scalar', 'vector', 'matrix'].includes(familyOf(port.type)) && port.type !== 'choice';
    if (
      !placed ||
      !isNumeric ||
      varies ||
      end <= start ||
      evaluation.evaluator.isLazy(placed, port)
    )
      return undefined;
    const evaluator = evaluation.probe(editor.composed.find(id));
    const scale = port.type === 'matrix' ? 1 : unitOf(port.leaves[0]).scale;
    const rows = Array.from({ length: SAMPLES + 1 }, (_, step) => {
      evaluator.setTime(start + ((end - start) * step) / SAMPLES);
      const numbers = [evaluator.read(evaluator.plan.items.get(id) ?? placed, port)]
        .flat()
        .map((x) => Number(x) * scale);
      return port.type === 'matrix' ? numbers.slice(12, 15) : numbers;
    });
    if (rows.every((row) => String(row) === String(rows[0]))) return undefined;
    const low = Math.min(...rows.flat());
    const high = Math.max(...rows.flat());
    const lineOf = (part: number): string =>
      rows
        .map(
          (row, step) =>
            `${(WIDTH * step) / SAMPLES},${1 + ((HEIGHT - 2) * (high - row[part])) / (high - low)}`,
        )
        .join(' ');
    return { low, high, lines: rows[0].map((_, part) => lineOf(part)) };
  });
</script>

<p class="clip">
  <b>{editor.item(id)?.name}</b>
  {portLabel(port)} <span style:color={colorOf(port.type)}>{named(port.type)}</span>
</p>
<p class="clip">
  {varies
    ? t('One value for each particle, point or pixel')
    : summarize(port, editor.read(id, port))}
</p>
{#if plot}
  <div>
    <svg width={WIDTH} height={HEIGHT} role="img" aria-label={t('Its value over time')}>
      {#each plot.lines as points, part (part)}
        <polyline
          {points}
          stroke={plot.lines.length > 1 ? AXIS_COLORS[part] : colorOf(port.type)}
        />
      {/each}
      <rect x={(WIDTH * (editor.time - start)) / (end - start)} width="1" height={HEIGHT} />
    </svg>
    <small class="muted">{formatNumber(plot.high, 2)}</small>
    <small class="muted">{formatNumber(plot.low, 2)}</small>
  </div>
{/if}

<style>
  p {
    margin: 0;
  }

  span {
    margin-left: 6px;
  }

  div {
    display: grid;
    grid-template-columns: auto auto;
    align-content: space-between;
    gap: 0 6px;
    margin-top: 5px;
  }

  svg {
    grid-row: 1 / 3;
    border-radius: 3px;
    background: var(--field);
  }

  small:last-child {
    align-self: end;
  }

  polyline {
    fill: none;
    stroke-width: 1.5;
  }

  rect {
    fill: var(--accent);
  }
</style>
