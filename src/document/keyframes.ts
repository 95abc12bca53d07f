// A curve's keys as packed arrays: a column for each field that any key has. The columns are cut into blocks, so
// that an edit copies one short block and shares the rest. All of it is plain data, which a worker can be sent.

import type { Key, Slope, Value } from './key.ts';

export const KEY_FIELDS = [
  'time',
  'value',
  'interpolation',
  'in',
  'out',
  'inWeight',
  'outWeight',
  'broken',
  'before',
  'after',
] as const;
export type KeyField = (typeof KEY_FIELDS)[number];

/** What one key has in one field. */
export type Entry = Value | Slope | undefined;

/** One field of a run of keys. */
export interface Column {
  /** NaN stands for a key that leaves the field out, and infinity for the slope `linear`. */
  readonly numbers: Float64Array | Float32Array | Uint8Array;
  /** How many numbers each key has: more than 1 for a list, and 0 where all keys share the first. */
  readonly stride: number;
  /** Where the entries are not numbers, the numbers are indexes into these. */
  readonly options?: readonly Entry[];
}

/** A run of one key or more. It has a column only for a field that one of them has. */
export interface KeyBlock extends Readonly<Partial<Record<KeyField, Column>>> {
  readonly length: number;
  readonly time: Column;
  readonly value: Column;
}

/** The keys of one curve, in time order. Neither it nor its arrays are ever changed. */
export interface Keyframes {
  readonly length: number;
  readonly blocks: readonly KeyBlock[];
  /** The index of each block's first key. */
  readonly starts: readonly number[];
}

export function keyframesOf(blocks: readonly KeyBlock[]): Keyframes {
  let length = 0;
  const starts = blocks.map((block) => (length += block.length) - block.length);
  // Immer does not look inside what is frozen.
  return Object.freeze({ length, blocks, starts });
}

export const NO_KEYS = keyframesOf([]);

const FIRST_OPTION = new Uint8Array(1);

/** A column in which all keys have one entry. */
export function constantColumn(entry: Entry): Column {
  return { numbers: FIRST_OPTION, stride: 0, options: [entry] };
}

export function packColumn(entries: readonly Entry[], field: KeyField): Column {
  const isSlope = field === 'in' || field === 'out';
  const isMark = (entry: Entry): boolean => entry === undefined || (isSlope && entry === 'linear');
  const sample = entries.find((entry) => !isMark(entry));
  const stride = Array.isArray(sample) && sample.length > 1 ? sample.length : 1;
  const fits = (entry: Entry): boolean =>
    stride > 1
      ? Array.isArray(entry) && entry.length === stride && entry.every(Number.isFinite)
      : Number.isFinite(entry);
  if (field === 'time' || entries.every((entry) => fits(entry) || isMark(entry))) {
    const numbers = new Float64Array(entries.length * stride);
    entries.forEach((entry, at) => {
      if (typeof entry === 'number') numbers[at] = entry;
      else if (typeof entry === 'object') numbers.set(entry, at * stride);
      else numbers.fill(entry ? Infinity : NaN, at * stride, (at + 1) * stride);
    });
    return { numbers, stride, options: undefined };
  }
  const options = [...new Set(entries)];
  if (options.length === 1) return constantColumn(options[0]);
  const indexes = new Map(options.map((option, index) => [option, index]));
  const numbers = new (options.length > 256 ? Float64Array : Uint8Array)(entries.length);
  entries.forEach((entry, at) => (numbers[at] = indexes.get(entry) as number));
  return { numbers, stride: 1, options };
}

/** Blocks all have their fields in one order, so that the engine sees one shape. */
export function blockOf(
  length: number,
  columnOf: (field: KeyField) => Column | undefined,
): KeyBlock {
  const block: Record<string, unknown> = { length };
  for (const field of KEY_FIELDS) block[field] = columnOf(field);
  return block as unknown as KeyBlock;
}

export function packBlock(keys: readonly Key[]): KeyBlock {
  return blockOf(keys.length, (field) => {
    if (keys.every((key) => key[field] === undefined)) return undefined;
    const entries = keys.map((key) => key[field]);
    return packColumn(entries, field);
  });
}

/** The keys must be in time order. */
export function packKeys(keys: readonly Key[]): Keyframes {
  return keys.length ? keyframesOf([packBlock(keys)]) : NO_KEYS;
}

export function entryAt(column: Column | undefined, at: number): Entry {
  if (!column) return undefined;
  const { numbers, stride, options } = column;
  const first = numbers[at * stride];
  if (options) return options[first];
  if (!Number.isFinite(first)) return first > 0 ? 'linear' : undefined;
  if (stride === 1) return first;
  const list = [first];
  for (let part = 1; part < stride; part++) list.push(numbers[at * stride + part]);
  return list;
}

/** How many of these ascending numbers are at most `limit`. */
export function countUpTo(numbers: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = numbers.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numbers[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Which block holds a key. */
export function blockIndexOf({ starts }: Keyframes, index: number): number {
  return countUpTo(starts, index) - 1;
}

/** One field of one key. Nothing, if there is no such key. */
export function fieldAt<Field extends KeyField>(
  keys: Keyframes,
  index: number,
  field: Field,
): Key[Field] | undefined {
  if (!(index >= 0 && index < keys.length)) return undefined;
  const at = blockIndexOf(keys, index);
  return entryAt(keys.blocks[at][field], index - keys.starts[at]) as Key[Field];
}

/** NaN, if there is no such key. */
export function timeAt(keys: Keyframes, index: number): number {
  return fieldAt(keys, index, 'time') ?? NaN;
}

/** How many keys lie at or before a time. */
export function keysUpTo({ blocks, starts }: Keyframes, time: number): number {
  let low = 0;
  let high = blocks.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (blocks[middle].time.numbers[0] <= time) low = middle + 1;
    else high = middle;
  }
  return low && starts[low - 1] + countUpTo(blocks[low - 1].time.numbers, time);
}

/** An object for each key from `start` up to `end`, with only the fields that it has. */
export function listKeys({ blocks, starts, length }: Keyframes, start = 0, end = length): Key[] {
  const keys: Key[] = [];
  const first = Math.max(0, countUpTo(starts, start) - 1);
  for (let index = first; index < blocks.length && starts[index] < end; index++) {
    const block = blocks[index];
    const fields = KEY_FIELDS.filter((field) => block[field]);
    const last = Math.min(block.length, end - starts[index]);
    for (let at = Math.max(0, start - starts[index]); at < last; at++) {
      const key: Partial<Record<KeyField, Entry>> = {};
      for (const field of fields) {
        const entry = entryAt(block[field], at);
        if (entry !== undefined) key[field] = entry;
      }
      keys.push(key as Key);
    }
  }
  return keys;
}

/** Nothing, if there is no such key. */
export function keyAt(keys: Keyframes, index: number): Key | undefined {
  return listKeys(keys, index, index + 1)[0];
}

/** The time of each key. Do not change them. */
export function timesOf({ blocks, starts, length }: Keyframes): Column['numbers'] {
  if (blocks.length === 1) return blocks[0].time.numbers;
  const times = new Float64Array(length);
  blocks.forEach(({ time }, at) => times.set(time.numbers, starts[at]));
  return times;
}

/** Tells packed keys from anything that JSON can hold. */
export function isKeyframes(value: unknown): value is Keyframes {
  if (value === NO_KEYS) return true;
  return ArrayBuffer.isView((value as Keyframes | undefined)?.blocks?.[0]?.time?.numbers);
}

/** Whether two curves have the same keys, however they are cut into blocks. */
export function sameKeys(a: Keyframes, b: Keyframes): boolean {
  if (a.length !== b.length) return false;
  return a.blocks.every((block, index) => {
    const start = a.starts[index];
    const other = blockIndexOf(b, start);
    if (b.blocks[other] === block && b.starts[other] === start) return true;
    for (let at = start; at < start + block.length; at++)
      for (const field of KEY_FIELDS)
        if (!sameEntry(fieldAt(a, at, field), fieldAt(b, at, field))) return false;
    return true;
  });
}

function sameEntry(a: Entry, b: Entry): boolean {
  return typeof a === 'object' && typeof b === 'object' ? String(a) === String(b) : a === b;
}
