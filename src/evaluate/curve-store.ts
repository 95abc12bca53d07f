// Keeps the segments of keyed channels in the machine's memory.

import type { Key } from '../document/types.ts';
import { INPUTS_OFFSET, RAISED } from '../kernel/wasm/operation.ts';
import { curveKernelFor, isCurve, segmentsOf } from '../plan/curves.ts';
import type { Operation, PlacedItem } from '../plan/graph.ts';
import type { Port } from '../kit/ports.ts';
import type { Machine } from './machine.ts';

interface StoredCurve {
  readonly operation: Operation;
  keys?: readonly Key[];
  address: number;
  capacity: number;
}

/** Keys are immutable, so their segments are worked out once, however often the plan changes. */
const tables = new WeakMap<readonly Key[], { port: Port; table: Float64Array }>();

function tableOf(port: Port, keys: readonly Key[]): Float64Array {
  let entry = tables.get(keys);
  if (entry?.port !== port) {
    tables.set(keys, (entry = { port, table: Float64Array.from(segmentsOf(port, keys)) }));
  }
  return entry.table;
}

export class CurveStore {
  private readonly curves = new Map<PlacedItem, StoredCurve[]>();

  constructor(
    operations: readonly Operation[],
    private readonly machine: Machine,
  ) {
    for (const operation of operations) {
      if (!isCurve(operation.routine)) continue;
      const siblings = this.curves.get(operation.owner) ?? [];
      siblings.push({ operation, address: 0, capacity: 0 });
      this.curves.set(operation.owner, siblings);
    }
  }

  /** Stores those of an item's curves that differ, and says whether any did. */
  update(placed: PlacedItem, keysByPath: ReadonlyMap<string, readonly Key[]>): boolean {
    let changed = false;
    for (const curve of this.curves.get(placed) ?? []) {
      const keys = keysByPath.get(curve.operation.port.path);
      if (!keys || keys === curve.keys) continue;
      this.store(curve, keys);
      changed = true;
    }
    return changed;
  }

  private store(curve: StoredCurve, keys: readonly Key[]): void {
    const { port, record, flag } = curve.operation;
    const table = tableOf(port, keys);
    if (table.byteLength > curve.capacity) {
      curve.capacity = Math.max(table.byteLength, 2 * curve.capacity);
      curve.address = this.machine.allocate(curve.capacity);
    }
    curve.keys = keys;
    const { numbers, words, bytes } = this.machine;
    const count = table.length / curveKernelFor(port).segmentLength;
    numbers.set(table, curve.address >> 3);
    words.set([curve.address, curve.address, count], ((record + INPUTS_OFFSET) >> 2) + 1);
    bytes[flag] = RAISED;
  }
}
