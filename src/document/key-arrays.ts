// Between packed keys and whole arrays of numbers, as other formats have them. No key becomes an object.

import { InputError } from '../core/errors.ts';
import type { Interpolation } from './key.ts';
import {
  blockOf,
  constantColumn,
  entryAt,
  keyframesOf,
  NO_KEYS,
  packColumn,
  type Column,
  type Entry,
  type KeyBlock,
  type KeyField,
  type Keyframes,
} from './keyframes.ts';

type Floats = Float32Array | Float64Array;

export interface KeyArrays {
  /** Each is later than the one before. */
  readonly time: Floats;
  /** One number for each key, or four for a rotation. So have the slopes. */
  readonly value: Floats;
  readonly in?: Floats;
  readonly out?: Floats;
  /** That of every key. */
  readonly interpolation?: Interpolation;
}

/** The curve keeps the arrays, so they must not be changed. It refuses numbers that no curve can have. */
export function keyframesFromArrays(arrays: KeyArrays): Keyframes {
  const { time, value, interpolation = 'curve' } = arrays;
  if (!time.length) return NO_KEYS;
  const stride = Math.max(1, Math.floor(value.length / time.length));
  const columns: Partial<Record<KeyField, Column>> = {};
  for (const field of ['time', 'value', 'in', 'out'] as const) {
    const numbers = arrays[field];
    if (!numbers) continue;
    const column = { numbers, stride: field === 'time' ? 1 : stride, options: undefined };
    if (numbers.length !== time.length * column.stride)
      throw new InputError(`${time.length} keys have ${numbers.length} numbers for their ${field}`);
    checkFinite(column, field);
    columns[field] = column;
  }
  checkOrder(time);
  if (interpolation !== 'curve') columns.interpolation = constantColumn(interpolation);
  return keyframesOf([blockOf(time.length, (field) => columns[field])]);
}

export function checkFinite({ numbers, stride }: Column, field: KeyField): void {
  for (let at = 0; at < numbers.length; at++)
    if (!Number.isFinite(numbers[at]))
      throw new InputError(`the ${field} of key ${Math.floor(at / stride)} is not a finite number`);
}

export function checkOrder(times: Column['numbers']): void {
  for (let at = 1; at < times.length; at++)
    if (times[at] <= times[at - 1])
      throw new InputError(`key ${at}, at time ${times[at]}, is no later than the one before`);
}

/** All of a curve's keys as one block. It must have some. */
export function joinBlocks(keys: Keyframes): KeyBlock {
  if (keys.blocks.length === 1) return keys.blocks[0];
  return blockOf(keys.length, (field) => joinColumns(keys, field));
}

function joinColumns({ blocks, starts, length }: Keyframes, field: KeyField): Column | undefined {
  const columns = blocks.flatMap((block) => block[field] ?? []);
  if (!columns.length) return undefined;
  const [{ stride }] = columns;
  if (columns.some((column) => column.options || column.stride !== stride))
    return packColumn(entriesOf(blocks, field), field);
  const numbers = new Float64Array(length * stride).fill(NaN);
  blocks.forEach((block, at) => numbers.set(block[field]?.numbers ?? [], starts[at] * stride));
  return { numbers, stride, options: undefined };
}

/** What each key has in one field. */
export function entriesOf(blocks: readonly KeyBlock[], field: KeyField): Entry[] {
  const entries: Entry[] = [];
  for (const block of blocks)
    for (let at = 0; at < block.length; at++) entries.push(entryAt(block[field], at));
  return entries;
}
