// A table as a cloud of points, or as keyed channels.

import type { ReadResult } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { sequence } from '../../core/arrays.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import { createGeometry, KIND } from '../../geometry/geometry.ts';
import { requireType } from '../../kit/registry.ts';
import { localized } from '../common/far.ts';
import { addModel, nameOf, toLinear } from '../common/model.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { readTable, type Column, type Decimal, type Table } from './table.ts';

const MAX_KEYS = 1_000_000;

export interface CsvOptions extends Partial<Record<'x' | 'y' | 'z' | 'time', string>> {
  readonly as?: 'points' | 'keys';
  readonly decimal?: Decimal;
  /** The seconds for one unit of the time column, or for one row. */
  readonly step?: number;
  readonly fps: number;
}

/** `Pos.X (m)` is `posx`. */
const keyOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[([].*/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');

function find({ columns }: Table, pattern: RegExp, given?: string): Column | undefined {
  if (given === undefined) return columns.find(({ name }) => pattern.test(keyOf(name)));
  const column =
    columns.find(({ name }) => name === given) ??
    columns.find(({ name }) => keyOf(name) === keyOf(given)) ??
    columns[Number(given) - 1];
  if (column) return column;
  throw new InputError(
    `it has no column of numbers ${quote(given)}; it has ${columns.map(({ name }) => name).join(', ')}`,
  );
}

export function importCsv(source: Source, warn: Warn, options: CsvOptions): ReadResult {
  const table = readTable(source.bytes, warn, options.decimal);
  const axes = (['x', 'y', 'z'] as const).map((axis) =>
    find(table, new RegExp(`^(p|pos|position)?${axis}$`), options[axis]),
  );
  const clock = find(table, /^(t|time|seconds?|frames?)$/, options.time);
  const isBare =
    table.columns.length === 3 && table.columns.every(({ name }) => /^column \d$/.test(name));
  const isCloud = options.as
    ? options.as === 'points'
    : !clock && (isBare || axes.filter(Boolean).length > 1);
  const builder = new SceneBuilder();
  if (!isCloud)
    return builder.finish(warn, addKeys(builder, nameOf(source), table, axes, clock, options));
  addPoints(builder, nameOf(source), table, axes.some(Boolean) ? axes : table.columns.slice(0, 3));
  return builder.finish(warn);
}

function addPoints(
  builder: SceneBuilder,
  name: string,
  table: Table,
  axes: readonly (Column | undefined)[],
): void {
  const rows = [...table.lines.keys()].filter((row) => {
    if (!axes.some((axis) => axis && Number.isNaN(axis.values[row]))) return true;
    builder.omissions.add(
      'rows with a gap in their position are left out',
      `line ${table.lines[row]}`,
    );
    return false;
  });
  const sideBySide = (size: number, valueOf: (row: number, part: number) => number): Float32Array =>
    new Float32Array(size * rows.length).map((_, at) =>
      valueOf(rows[Math.floor(at / size)], at % size),
    );

  const rgb = ['r|red|colou?rr', 'g|green|colou?rg', 'b|blue|colou?rb'].flatMap(
    (names) => find(table, new RegExp(`^(${names})$`)) ?? [],
  );
  const colors = rgb.length === 3 ? rgb : [];
  const white = colors.some(({ values }) => values.some((part) => part > 2)) ? 255 : 1;
  // Rigwire's own columns are linear already.
  const partOf = ({ name, values }: Column, row: number): number =>
    (/^color\./.test(name) ? values[row] : toLinear(values[row] / white)) || 0;
  const maps = table.columns
    .filter((column) => !axes.includes(column) && !colors.includes(column))
    .map(({ name, values }, at, all): VertexMap => ({
      kind: 'weight',
      name: all.findIndex((other) => other.name === name) < at ? `${name} ${at + 1}` : name,
      domain: 'point',
      values: sideBySide(1, (row) => values[row] || 0),
    }));
  if (colors.length)
    maps.push({
      kind: 'color',
      name: 'color',
      domain: 'point',
      values: sideBySide(4, (row, part) => (part < 3 ? partOf(colors[part], row) : 1)),
    });
  const { points, origin } = localized(
    new Float64Array(3 * rows.length).map(
      (_, at) => axes[at % 3]?.values[rows[Math.floor(at / 3)]] ?? 0,
    ),
  );
  const corners = sequence(rows.length);
  const geometry = createGeometry({ points, corners, starts: 1, kinds: KIND.dots, maps });
  addModel(builder, name, { geometry, origin });
}

/** A gap has no key, so the curve runs straight across it. */
function addKeys(
  builder: SceneBuilder,
  name: string,
  table: Table,
  axes: readonly (Column | undefined)[],
  clock: Column | undefined,
  options: CsvOptions,
): { start?: number; end?: number } {
  const { columns, lines } = table;
  if (lines.length * columns.length > MAX_KEYS)
    throw new InputError(
      `it would make ${lines.length * columns.length} keys, and the limit is ${MAX_KEYS}`,
    );
  const timeOf = (value: number): number => {
    if (options.step !== undefined) return value * options.step;
    return !clock || /^frame/i.test(clock.name)
      ? value / options.fps
      : /\bms\b/i.test(clock.name)
        ? value / 1000
        : value;
  };
  const rowsByTime = new Map<number, number>();
  lines.forEach((line, row) => {
    const time = timeOf(clock ? clock.values[row] : row);
    if (Number.isNaN(time))
      return builder.omissions.add('rows with no time are left out', `line ${line}`);
    if (rowsByTime.has(time))
      builder.omissions.add('of rows with the same time, only the last is kept', `line ${line}`);
    rowsByTime.set(time, row);
  });
  const rows = [...rowsByTime].sort(([a], [b]) => a - b);

  const item = builder.addNamed('locator', name);
  const taken = new Set(requireType('locator').layout.ports.keys());
  const curves = columns
    .filter((column) => column !== clock)
    .map((column, at) => {
      let channel = column.name.replace(/[:.]+/g, ' ').trim() || 'column';
      if (taken.has(channel)) channel += '_';
      while (taken.has(channel)) channel += at + 1;
      taken.add(channel);
      (item.channels ??= []).push({ name: channel, type: 'float' });
      if (axes.includes(column))
        builder.link(item, `pos.${'XYZ'[axes.indexOf(column)]}`, [`${item.id}:${channel}`]);
      const keys = rows.flatMap(([time, row]) =>
        Number.isNaN(column.values[row])
          ? []
          : { time, value: column.values[row], interpolation: 'linear' as const },
      );
      return [channel, keys] as const;
    });
  if (!curves.length) throw new InputError('it has no column of numbers but that of the time');
  item.keys = Object.fromEntries(curves.filter(([, keys]) => keys.length));
  const start = Math.min(rows[0][0], 0);
  const end = rows[rows.length - 1][0];
  return end > start ? { start: rows[0][0] > end / 2 ? rows[0][0] : start, end } : {};
}
