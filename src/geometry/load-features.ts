// Copies a cloud's columns to the scratch memory, a batch at a time. Between two frames, only those are blended.

import { scratch } from '../kernel/wasm/scratch.ts';
import { betweenOf, loadColumn, type Cloud } from './cloud.ts';
import type { Placements } from './placements.ts';

export const hasFeature = (cloud: Cloud, name: string): boolean =>
  (betweenOf(cloud)?.after ?? cloud).columns.has(name);

/** Gives the address. A cloud that lacks the feature gives `fallback` for each particle. */
export function loadFeature(
  cloud: Cloud,
  name: string,
  fallback: number,
  first: number,
  count: number,
  at = scratch().allocate(count),
): number {
  return hasFeature(cloud, name)
    ? loadColumn(cloud, name, first, count, at)
    : scratch().fill(fallback, count, at);
}

export function loadIds(
  source: Cloud | Placements,
  first: number,
  count: number,
  at = scratch().allocate(count),
): number {
  const between = 'columns' in source && betweenOf(source);
  if (between) between.loadIds(first, count, at);
  else scratch().putWords(source.ids, first, count, at);
  return at;
}
