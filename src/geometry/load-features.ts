// Copies a cloud's columns to the scratch memory, a batch at a time. Between two frames, only those are blended.

import { cached } from '../core/arrays.ts';
import { scratch } from '../kernel/wasm/scratch.ts';
import { betweenOf, readBlended, readIds, type Cloud } from './cloud.ts';
import type { Placements } from './placements.ts';

/** The cloud, or the frame that has the same features. */
export const layoutOf = (cloud: Cloud): Cloud => betweenOf(cloud)?.after ?? cloud;

export const hasFeature = (cloud: Cloud, name: string): boolean =>
  layoutOf(cloud).columns.has(name);

let cloudCount = 0;
const serialOf = cached<Cloud, number>(() => ++cloudCount);
/** By name: the bits of the column that was blended last, which each of its batches then reads. */
const blended = new Map<string, { serial: number; words: Uint32Array }>();

function load(cloud: Cloud, name: string, first: number, count: number, at: number): number {
  const read = (): Uint32Array => {
    const { buffer, byteOffset, length } = name
      ? (readBlended(cloud, name) as Float32Array)
      : readIds(cloud);
    return new Uint32Array(buffer, byteOffset, length);
  };
  if (count === cloud.count || !betweenOf(cloud))
    return scratch().putWords(read(), first, count, at);
  const held = blended.get(name) ?? { serial: 0, words: new Uint32Array(0) };
  if (held.serial !== serialOf(cloud)) {
    if (held.words.length < cloud.count)
      held.words = new Uint32Array(Math.ceil(1.25 * cloud.count));
    held.words.set(read());
    held.serial = serialOf(cloud);
    blended.set(name, held);
  }
  return scratch().putWords(held.words, first, count, at);
}

/** Gives the address. A cloud that lacks the feature gives `fallback` for each particle. */
export function loadFeature(
  cloud: Cloud,
  name: string,
  fallback: number,
  first: number,
  count: number,
  at = scratch().allocate(count),
): number {
  if (hasFeature(cloud, name)) return load(cloud, name, first, count, at);
  scratch().floats.fill(fallback, at / 4, at / 4 + count);
  return at;
}

export function loadIds(
  source: Cloud | Placements,
  first: number,
  count: number,
  at = scratch().allocate(count),
): number {
  return 'columns' in source
    ? load(source, '', first, count, at)
    : scratch().putWords(source.ids, first, count, at);
}
