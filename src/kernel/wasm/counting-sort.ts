// Counts elements in the scratch memory by their bins, and sorts them so.

import { addressIn, defineRoutine, scratch } from './scratch.ts';

/** Counts an element in its bin, and leaves the count before it in `$place`. */
const COUNTING = {
  parameters: ['bins', 'counts', 'order'],
  locals: '(local $counter i32) (local $place i32)',
  each: `(local.set $counter ${addressIn('counts', 1, `(i32.load ${addressIn('bins')})`)})
    (i32.store (local.get $counter) (i32.add (local.tee $place (i32.load (local.get $counter))) (i32.const 1)))`,
};
const countBins = defineRoutine(() => COUNTING);
const orderBins = defineRoutine(() => ({
  ...COUNTING,
  each: `${COUNTING.each} (i32.store ${addressIn('order', 1, '(local.get $place)')} (local.get $at))`,
}));

/** Gives the address of how many elements each bin has. */
export function histogram(count: number, bins: number, binCount: number): number {
  const counts = scratch().fill(0, binCount);
  countBins(count, bins, counts);
  return counts;
}

/** A stable counting sort. Writes the elements' indexes to `order`, and gives the address of where each bin ends. */
export function sortByBin(count: number, bins: number, binCount: number, order: number): number {
  const places = histogram(count, bins, binCount);
  const { words } = scratch();
  for (let at = places / 4, start = 0; at < places / 4 + binCount; at++) {
    const length = words[at];
    words[at] = start;
    start += length;
  }
  orderBins(count, bins, places, order);
  return places;
}
