// Which keys are selected. There may be hundreds of thousands, so none of them is an object.

import { fieldAt, type KeyField } from '../../document/keyframes.ts';
import type { Key } from '../../document/types.ts';
import type { Span } from './axes.ts';
import { heightOf, type Row } from './rows.ts';

/** For each curve's address, the times of the keys that are selected. */
export type Picks = ReadonlyMap<string, ReadonlySet<number>>;

export interface RowKey {
  readonly row: Row;
  readonly index: number;
}

export function picksOf(keys: Iterable<RowKey>): Picks {
  const picks = new Map<string, Set<number>>();
  for (const { row, index } of keys) {
    const times = picks.get(row.address) ?? new Set<number>();
    picks.set(row.address, times.add(row.times[index]));
  }
  return picks;
}

/** All the keys of these rows. */
export function picksOfRows(rows: readonly Row[]): Picks {
  return new Map(rows.map(({ address, times }) => [address, new Set(times)]));
}

export function withPicks(picks: Picks, more: Picks): Picks {
  const all = new Map(picks);
  for (const [address, times] of more) {
    const own = picks.get(address);
    all.set(address, own ? new Set([...own, ...times]) : times);
  }
  return all;
}

export function withoutPicks(picks: Picks, others: Picks): Picks {
  const rest = new Map(picks);
  for (const [address, times] of others)
    rest.set(address, new Set([...(picks.get(address) ?? [])].filter((time) => !times.has(time))));
  return rest;
}

/** The selected keys that the rows have now. Panning and zooming do not change it. */
export class PickedKeys {
  /** For each row that has any, their indexes in order. */
  readonly indexes = new Map<Row, number[]>();
  /** Without keys that undo has taken away. */
  readonly picks = new Map<string, ReadonlySet<number>>();
  readonly count: number = 0;
  /** From the earliest to the latest, and from the lowest to the highest. */
  readonly times: Span;
  readonly heights: Span;

  constructor(rows: readonly Row[], wanted: Picks) {
    let early = Infinity;
    let late = -Infinity;
    let low = Infinity;
    let high = -Infinity;
    for (const row of rows) {
      const times = wanted.get(row.address);
      const indexes: number[] = [];
      for (let index = 0; times && index < row.times.length; index++) {
        if (!times.has(row.times[index])) continue;
        indexes.push(index);
        early = Math.min(early, row.times[index]);
        late = Math.max(late, row.times[index]);
        low = Math.min(low, heightOf(row, index));
        high = Math.max(high, heightOf(row, index));
      }
      if (!times || !indexes.length) continue;
      this.indexes.set(row, indexes);
      const isWhole = indexes.length === times.size;
      this.picks.set(row.address, isWhole ? times : new Set(indexes.map((at) => row.times[at])));
      this.count += indexes.length;
    }
    this.times = [early, late];
    this.heights = [low, high];
  }

  get rows(): Row[] {
    return [...this.indexes.keys()];
  }

  has({ row, index }: RowKey): boolean {
    return this.picks.get(row.address)?.has(row.times[index]) ?? false;
  }

  /** The first of them, in a row that passes the test. */
  first(suits: (row: Row) => boolean = () => true): RowKey | undefined {
    for (const [row, [index]] of this.indexes) if (suits(row)) return { row, index };
    return undefined;
  }

  list(): RowKey[] {
    return [...this.indexes].flatMap(([row, indexes]) => indexes.map((index) => ({ row, index })));
  }

  /** Whether there are some, and all pass a test, which is given a way to read a key's fields. */
  every(passes: (read: FieldReader) => boolean): boolean {
    for (const [{ keys }, indexes] of this.indexes) {
      let index = 0;
      const read: FieldReader = (field) => fieldAt(keys, index, field);
      for (index of indexes) if (!passes(read)) return false;
    }
    return this.count > 0;
  }
}

export type FieldReader = <Field extends KeyField>(field: Field) => Key[Field] | undefined;
