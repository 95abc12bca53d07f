// Last pass: the schedule as data for the WebAssembly machine. Memory holds, in this order, the
// flags, the table from a flag to its record, the records, the constants, and the lists of readers.

import type { Kernel } from '../../kernel/expression.ts';
import { RAISED, recordLayout, type RecordLayout } from '../../kernel/wasm/operation.ts';
import { isHost, type Routine } from '../../kit/steps.ts';
import type { Operation, SlotGraph } from './graph.ts';

/** An output without readers raises flag 0. The next words are an empty list of readers. */
export const FIRST_FLAG = 16;
export const NO_READERS = 8;

export interface MemoryLayout {
  /** The machine's memory before any value is written, with every flag raised. */
  readonly image: Int32Array;
  /** In the order of the machine's function table. */
  readonly kernels: readonly Kernel[];
  /** The flags before this one belong to eager operations. */
  readonly eagerEnd: number;
  readonly recordTable: number;
  /** By root slot: the address of its numbers, and that of its zero-ended list of readers' flags. */
  readonly address: Int32Array;
  readonly readers: Int32Array;
}

type Kinds = Map<Routine, RecordLayout & { index: number }>;

export function layOutMemory(
  graph: SlotGraph,
  schedule: readonly Operation[],
  root: Int32Array,
): MemoryLayout {
  const kinds: Kinds = new Map();
  for (const { routine } of schedule) {
    if (isHost(routine) || kinds.has(routine)) continue;
    kinds.set(routine, { ...recordLayout(routine), index: kinds.size });
  }

  const { eagerEnd, flagEnd } = placeFlags(schedule);
  const recordTable = aligned(flagEnd);
  const address = new Int32Array(graph.slotCount);
  const readers = new Int32Array(graph.slotCount);
  const recordEnd = placeRecords(schedule, kinds, address, 5 * recordTable);
  const constantEnd = placeConstants(graph, schedule, root, address, readers, recordEnd);
  const image = new Int32Array(aligned(placeReaders(readers, constantEnd)) >> 2);
  const kernels = [...kinds.keys()] as Kernel[];
  const memory = { image, kernels, eagerEnd, recordTable, address, readers };
  writeReaders(memory, schedule, root);
  writeRecords(memory, schedule, root, kinds);
  return memory;
}

const aligned = (size: number): number => (size + 7) & ~7;

/** This and the next two start at `top`, and give the address after what they have placed. */
function placeRecords(
  schedule: readonly Operation[],
  kinds: Kinds,
  address: Int32Array,
  top: number,
): number {
  for (const operation of schedule) {
    const kind = kinds.get(operation.routine);
    if (!kind) continue;
    const { results } = operation;
    operation.record = top;
    for (let at = 0; at < results.length; at++) address[results[at]] = top + kind.outputs[at];
    top += kind.size;
  }
  return top;
}

/** In the order of their first use, so a run reads memory front to back. It counts each slot's readers on the way. */
function placeConstants(
  { width, slotCount }: SlotGraph,
  schedule: readonly Operation[],
  root: Int32Array,
  address: Int32Array,
  counts: Int32Array,
  top: number,
): number {
  for (const { args } of schedule) {
    for (let at = 0; at < args.length; at++) {
      const slot = root[args[at]];
      if (counts[slot]++ || address[slot] || !width[slot]) continue;
      address[slot] = top;
      top += 8 * width[slot];
    }
  }
  for (let slot = 0; slot < slotCount; slot++) {
    if (root[slot] !== slot || address[slot] || !width[slot]) continue;
    address[slot] = top;
    top += 8 * width[slot];
  }
  return top;
}

/** Turns each count of readers into the address of their list. */
function placeReaders(readers: Int32Array, top: number): number {
  for (let slot = 0; slot < readers.length; slot++) {
    const count = readers[slot];
    readers[slot] = count ? top : NO_READERS;
    if (count) top += 4 * (count + 1);
  }
  return top;
}

/** A lazy operation has a row to itself, so that running it runs no other. */
function placeFlags(schedule: readonly Operation[]): { eagerEnd: number; flagEnd: number } {
  let next = FIRST_FLAG;
  let eagerEnd = FIRST_FLAG;
  let previous: Routine | undefined;
  for (const operation of schedule) {
    if (operation.lazy || operation.routine !== previous) next++;
    previous = operation.routine;
    operation.flag = next++;
    if (!operation.lazy) eagerEnd = next;
  }
  return { eagerEnd, flagEnd: next + 1 };
}

function writeReaders(
  { image, readers }: MemoryLayout,
  schedule: readonly Operation[],
  root: Int32Array,
): void {
  const written = new Int32Array(readers.length);
  for (const { args, flag } of schedule) {
    for (let at = 0; at < args.length; at++) {
      const slot = root[args[at]];
      image[(readers[slot] >> 2) + written[slot]++] = flag;
    }
  }
}

function writeRecords(
  { image, recordTable, address, readers }: MemoryLayout,
  schedule: readonly Operation[],
  root: Int32Array,
  kinds: Kinds,
): void {
  const bytes = new Uint8Array(image.buffer);
  for (const { routine, flag, record, args, results } of schedule) {
    bytes[flag] = RAISED;
    const kind = kinds.get(routine);
    if (!kind) continue;
    image[(recordTable >> 2) + flag] = record;
    image[record >> 2] = kind.index;
    let at = (record + kind.inputs) >> 2;
    for (const arg of args) image[at++] = address[root[arg]];
    at = (record + kind.readers) >> 2;
    for (const slot of results) {
      const list = readers[slot] >> 2;
      image[at++] = image[list];
      image[at++] = image[list + 1] ? readers[slot] + 4 : 0;
    }
  }
}
