// Keeps the segments of keyed channels in the machine's memory.

import type { Curves, Key } from '../../document/types.ts';
import { INPUTS_OFFSET, RAISED } from '../../kernel/wasm/operation.ts';
import type { Port } from '../../kit/ports.ts';
import type { Plan } from '../plan/compile.ts';
import type { Curve, Operation, PlacedItem } from '../plan/graph.ts';
import { Segments } from '../plan/segments.ts';
import type { Machine } from './machine.ts';
import type { Slots } from './slots.ts';

interface StoredCurve extends Omit<Curve, 'operation'> {
  readonly operation: Operation;
  keys?: readonly Key[];
  address: number;
  capacity: number;
}

interface Table {
  readonly port: Port;
  readonly isPlain: boolean;
  readonly numbers: Float64Array;
  readonly count: number;
  readonly ends: number[];
}

/** Keys are immutable, so their segments are worked out once, however often the plan changes. */
const tables = new WeakMap<readonly Key[], Table>();

function tableOf(port: Port, keys: readonly Key[], isPlain: boolean): Table {
  let table = tables.get(keys);
  if (table?.port !== port || table.isPlain !== isPlain) {
    const segments = new Segments(port, keys);
    const rows = segments.table(isPlain);
    table = {
      port,
      isPlain,
      numbers: Float64Array.from(rows.flat()),
      count: rows.length,
      ends: segments.ends(),
    };
    tables.set(keys, table);
  }
  return table;
}

export class CurveStore {
  private readonly curves = new Map<PlacedItem, StoredCurve[]>();

  constructor(
    { curves, operations }: Plan,
    private readonly machine: Machine,
    private readonly slots: Slots,
  ) {
    for (const curve of curves) {
      const operation = operations[curve.operation];
      const siblings = this.curves.get(operation.owner) ?? [];
      siblings.push({ ...curve, operation, address: 0, capacity: 0 });
      this.curves.set(operation.owner, siblings);
    }
  }

  /** The keys that an operation computes from, if it is a curve's. */
  keysOf(operation: Operation): readonly Key[] | undefined {
    return this.curves.get(operation.owner)?.find((curve) => curve.operation === operation)?.keys;
  }

  /** Stores those of an item's curves that differ, and says whether any did. */
  update(placed: PlacedItem, keysByPath: Curves): boolean {
    let changed = false;
    for (const curve of this.curves.get(placed) ?? []) {
      const keys = keysByPath.get(curve.operation.port.path);
      if (!keys || keys === curve.keys) continue;
      curve.keys = keys;
      this.store(curve, tableOf(curve.operation.port, keys, curve.ends === undefined));
      changed = true;
    }
    return changed;
  }

  private store(curve: StoredCurve, { numbers, count, ends }: Table): void {
    if (curve.ends !== undefined) this.slots.write(curve.ends, ends);
    if (curve.segments) {
      const size = numbers.length / count;
      curve.segments.forEach((slot, at) =>
        this.slots.write(slot, [...numbers.subarray(at * size, (at + 1) * size)]),
      );
      return;
    }
    if (numbers.byteLength > curve.capacity) {
      curve.capacity = Math.max(numbers.byteLength, 2 * curve.capacity);
      curve.address = this.machine.allocate(curve.capacity);
    }
    const { record, flag } = curve.operation;
    this.machine.numbers.set(numbers, curve.address >> 3);
    this.machine.words.set(
      [curve.address, curve.address, count],
      ((record + INPUTS_OFFSET) >> 2) + 1,
    );
    this.machine.bytes[flag] = RAISED;
  }
}
