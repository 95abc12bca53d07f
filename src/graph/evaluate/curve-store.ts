// Keeps the segments of keyed channels in the machine's memory. A short curve has all of them there. A long one
// has only the segment that plays, and its kernel asks for another when time leaves that.

import { keysUpTo, type Keyframes } from '../../document/keyframes.ts';
import type { Curves } from '../../document/types.ts';
import { INPUTS_OFFSET, RAISED } from '../../kernel/wasm/operation.ts';
import type { Port } from '../../kit/ports.ts';
import type { Plan } from '../plan/compile.ts';
import type { Curve, Operation, PlacedItem } from '../plan/graph.ts';
import { Segments } from '../plan/segments.ts';
import type { Machine } from './machine.ts';
import type { Slots } from './slots.ts';

/** A table takes up to 160 bytes for each key, and spares the kernel a call at each. */
const MAX_TABLED_KEYS = 256;

interface StoredCurve extends Omit<Curve, 'operation'> {
  readonly operation: Operation;
  keys?: Keyframes;
  /** Where a long curve's segments come from. */
  source?: Segments;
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
  /** The long curves, by the address of their one segment. */
  private readonly long = new Map<number, StoredCurve>();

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
    machine.seek = (segment, time): void => this.seek(segment, time);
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
      if (keys.length > MAX_TABLED_KEYS) this.storeLong(curve, keys);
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
    this.place(curve, numbers, count);
  }

  private storeLong(curve: StoredCurve, keys: Keyframes): void {
    const source = new Segments(curve.operation.port, keys);
    if (curve.ends !== undefined) this.slots.write(curve.ends, source.ends());
    // A segment that starts at infinity holds no time, so the kernel asks for one at once.
    this.place(curve, new Float64Array(source.lengthOf(false)).fill(Infinity), 0);
    curve.source = source;
    this.long.set(curve.address, curve);
  }

  private place(curve: StoredCurve, numbers: Float64Array, count: number): void {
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

  private seek(segment: number, time: number): void {
    const { source, ends } = this.long.get(segment) as Required<StoredCurve>;
    const { numbers } = this.machine;
    const isPlain = ends === undefined;
    const index = keysUpTo(source.keys, numbers[time >> 3]) - 1;
    source.write(isPlain ? index : Math.max(index, 0), isPlain, numbers, segment >> 3);
  }
}
