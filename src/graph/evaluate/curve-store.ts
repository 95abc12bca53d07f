// Keeps the segments of keyed channels in the machine's memory: those of a short curve from the start, and those of
// a long one as they are played.

import type { Keyframes } from '../../document/keyframes.ts';
import type { Curves } from '../../document/types.ts';
import { INPUTS_OFFSET, RAISED } from '../../kernel/wasm/operation.ts';
import type { Port } from '../../kit/ports.ts';
import type { Plan } from '../plan/compile.ts';
import type { Curve, Operation, PlacedItem } from '../plan/graph.ts';
import { Segments } from '../plan/segments.ts';
import { LongCurve } from './long-curve.ts';
import type { Machine } from './machine.ts';
import type { Slots } from './slots.ts';

/** A curve with more keys is long. */
const MAX_SHORT_KEYS = 256;
/**
 * A clip that loops plays fastest if its segments are kept, at up to 160 bytes each. A curve with more keys than
 * this, or one that finds the budget of all long curves spent, keeps only the segment that plays.
 */
const MAX_KEPT_KEYS = 2048;
const BUDGET_BYTES = 64e6;

interface StoredCurve extends Omit<Curve, 'operation'> {
  readonly operation: Operation;
  keys?: Keyframes;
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
const tables = new WeakMap<Keyframes, Table>();

function tableOf(port: Port, keys: Keyframes, isPlain: boolean): Table {
  let table = tables.get(keys);
  if (table?.port !== port || table.isPlain !== isPlain) {
    const segments = new Segments(port, keys);
    const lead = Number(isPlain);
    const count = keys.length + lead;
    const length = segments.lengthOf(isPlain);
    const numbers = new Float64Array(count * length);
    for (let at = 0; at < count; at++) segments.write(at - lead, isPlain, numbers, at * length);
    table = { port, isPlain, numbers, count, ends: segments.ends() };
    tables.set(keys, table);
  }
  return table;
}

export class CurveStore {
  private readonly curves = new Map<PlacedItem, StoredCurve[]>();
  /** By the addresses of their tables. */
  private readonly long = new Map<number, LongCurve>();
  /** The bytes that have been allocated for those. */
  private spent = 0;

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
    machine.seek = (table, time): number =>
      (this.long.get(table) as LongCurve).seek(machine.numbers, table, time);
  }

  /** The keys that an operation computes from, if it is a curve's. */
  keysOf(operation: Operation): Keyframes | undefined {
    return this.curves.get(operation.owner)?.find((curve) => curve.operation === operation)?.keys;
  }

  /** Stores those of an item's curves that differ, and says whether any did. */
  update(placed: PlacedItem, keysByPath: Curves): boolean {
    let changed = false;
    for (const curve of this.curves.get(placed) ?? []) {
      const keys = keysByPath.get(curve.operation.port.path);
      if (!keys || keys === curve.keys) continue;
      curve.keys = keys;
      this.long.delete(curve.address);
      if (keys.length > MAX_SHORT_KEYS) this.storeLong(curve, keys);
      else this.storeTable(curve, tableOf(curve.operation.port, keys, curve.ends === undefined));
      changed = true;
    }
    return changed;
  }

  private storeTable(curve: StoredCurve, { numbers, count, ends }: Table): void {
    if (curve.ends !== undefined) this.slots.write(curve.ends, ends);
    if (curve.segments) {
      const size = numbers.length / count;
      curve.segments.forEach((slot, at) =>
        this.slots.write(slot, [...numbers.subarray(at * size, (at + 1) * size)]),
      );
      return;
    }
    this.place(curve, numbers.byteLength, count);
    this.machine.numbers.set(numbers, curve.address >> 3);
  }

  private storeLong(curve: StoredCurve, keys: Keyframes): void {
    const { ends, operation, capacity } = curve;
    const segments = new Segments(operation.port, keys);
    if (ends !== undefined) this.slots.write(ends, segments.ends());
    const keepsAll = keys.length <= MAX_KEPT_KEYS && this.spent < BUDGET_BYTES;
    const long = new LongCurve(segments, ends === undefined, keepsAll);
    this.place(curve, long.byteLength, 0);
    this.spent += curve.capacity - capacity;
    long.start(this.machine.numbers, curve.address);
    this.long.set(curve.address, long);
  }

  /** Makes room for a curve's table, and has its kernel read from there. */
  private place(curve: StoredCurve, byteLength: number, count: number): void {
    if (byteLength > curve.capacity) {
      curve.capacity = Math.max(byteLength, 2 * curve.capacity);
      curve.address = this.machine.allocate(curve.capacity);
    }
    const { record, flag } = curve.operation;
    this.machine.words.set(
      [curve.address, curve.address, count],
      ((record + INPUTS_OFFSET) >> 2) + 1,
    );
    this.machine.bytes[flag] = RAISED;
  }
}
