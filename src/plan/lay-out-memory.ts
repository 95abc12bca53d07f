// Last pass: the schedule as data for the WebAssembly machine. Memory holds, in this order, the
// flags, the table from a flag to its record, the records, the constants, and the lists of readers.

import type { Kernel } from '../kernel/expression.ts';
import { RAISED, recordLayout, type RecordLayout } from '../kernel/wasm/operation.ts';
import { isHost, type Routine } from '../kit/steps.ts';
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
  const recordTable = Math.ceil(flagEnd / 8) * 8;
  const address = new Int32Array(graph.slotCount);
  let top = recordTable + 4 * recordTable;
  for (const operation of schedule) {
    const kind = kinds.get(operation.routine);
    if (!kind) continue;
    operation.record = top;
    operation.results.forEach((slot, index) => (address[slot] = top + kind.outputs[index]));
    top += kind.size;
  }

  // Constants are placed in the order of their first use, so a run reads memory front to back.
  const readerCount = new Int32Array(graph.slotCount);
  const place = (slot: number): void => {
    if (address[slot] || !graph.width[slot]) return;
    address[slot] = top;
    top += 8 * graph.width[slot];
  };
  for (const { args } of schedule) {
    for (const arg of args) if (!readerCount[root[arg]]++) place(root[arg]);
  }
  for (let slot = 0; slot < graph.slotCount; slot++) if (root[slot] === slot) place(slot);

  const readers = new Int32Array(graph.slotCount).fill(NO_READERS);
  readerCount.forEach((count, slot) => {
    if (!count) return;
    readers[slot] = top;
    top += 4 * (count + 1);
  });

  const image = new Int32Array(Math.ceil(top / 8) * 2);
  const kernels = [...kinds.keys()] as Kernel[];
  const memory = { image, kernels, eagerEnd, recordTable, address, readers };
  writeReaders(memory, schedule, root);
  writeRecords(memory, schedule, root, kinds);
  return memory;
}

/** A lazy operation has a row to itself, so that running it runs no other. */
function placeFlags(schedule: readonly Operation[]): { eagerEnd: number; flagEnd: number } {
  let [next, eagerEnd] = [FIRST_FLAG, FIRST_FLAG];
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
  const next = readers.map((list) => list >> 2);
  for (const { args, flag } of schedule) for (const arg of args) image[next[root[arg]]++] = flag;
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
