// The integral of a rate over one step, by adaptive Simpson's rule, and its inverse.

import { portable } from '../../core/portable.ts';

/** A jump is sampled this many seconds to either side. */
const BESIDE = 1e-9;
/** As a share of the time: a few units in the last place. */
const NARROWEST = 2 ** -49;
/** The error that one cell may have: in particles, and as a share of its own amount. */
const TOLERANCE = 1e-9;

export interface Integral {
  /** Rising times, from the start of the step to its end. */
  readonly times: readonly number[];
  /** The integral up to each of them. */
  readonly amounts: readonly number[];
  /** An estimate. It is negligible unless the samples ran out. */
  readonly error: number;
}

export interface Effort {
  /** The longest time between two samples. Something shorter than this can pass unseen. */
  readonly spacing: number;
  /** How many more samples may go to the places where the rate bends or jumps. */
  readonly budget: number;
}

/** A span of time, with the rate at its start, middle and end. */
interface Cell {
  readonly from: number;
  readonly to: number;
  readonly first: number;
  readonly middle: number;
  readonly last: number;
}

const amountOf = ({ from, to, first, middle, last }: Cell): number =>
  ((to - from) * (first + 4 * middle + last)) / 6;

/**
 * `edges` are the ends of the step, and between them the times at which the rate is known to jump or
 * bend. Without an `effort`, it is read once from each to the next. Gives nothing if it never changes.
 */
export function integrate(
  rateAt: (time: number) => number,
  edges: readonly number[],
  effort?: Effort,
): Integral | undefined {
  const cellOf = (from: number, to: number, first?: number, last?: number): Cell => {
    const middle = rateAt((from + to) / 2);
    return { from, to, first: first ?? middle, middle, last: last ?? middle };
  };
  let pending: Cell[] = [];
  edges.slice(1).forEach((end, piece) => {
    const start = edges[piece];
    if (!effort) return pending.push(cellOf(start, end));
    const count = Math.max(1, Math.ceil((end - start) / (4 * effort.spacing)));
    const inset = Math.min(BESIDE, (end - start) / 8);
    const timeOf = (at: number): number =>
      at === count ? end : start + ((end - start) * at) / count;
    let first = rateAt(start + inset);
    for (let at = 1; at <= count; at++) {
      const last = rateAt(at === count ? end - inset : timeOf(at));
      pending.push(cellOf(timeOf(at - 1), timeOf(at), first, last));
      first = last;
    }
  });

  // All cells are halved in the same round, so a budget that runs out has served them evenly.
  const cells: Cell[] = [];
  let budget = effort ? effort.budget + 2 * pending.length : -1;
  let error = 0;
  while (pending.length && budget >= 2 * pending.length) {
    budget -= 2 * pending.length;
    error = 0;
    const rough: Cell[] = [];
    for (const cell of pending) {
      const { from, to, first, middle, last } = cell;
      const early = cellOf(from, (from + to) / 2, first, middle);
      const late = cellOf(early.to, to, middle, last);
      const amount = amountOf(early) + amountOf(late);
      const change = Math.abs(amount - amountOf(cell));
      const isRough =
        change > TOLERANCE * (1 + amount) && to - from > NARROWEST * (1 + Math.abs(to));
      if (isRough) error += change;
      (isRough ? rough : cells).push(early, late);
    }
    pending = rough;
  }

  const all = cells.concat(pending);
  const level = all[0].middle;
  if (all.every(({ first, middle, last }) => first === level && middle === level && last === level))
    return undefined;
  all.sort((a, b) => a.from - b.from);
  let sum = 0;
  return {
    times: [edges[0], ...all.map(({ to }) => to)],
    amounts: [0, ...all.map((cell) => (sum += amountOf(cell)))],
    error,
  };
}

/** The first place in a rising list that holds at least `value`, or else the list's length. */
export function lowerBound(list: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The share of the step after which an integral has reached this share of its whole. Without one, the rate is steady. */
export const timeShareOf = portable(
  (search) =>
    (integral: Integral | undefined, share: number): number => {
      if (!integral) return share;
      const { times, amounts } = integral;
      const last = times.length - 1;
      // Rounding must not carry the last particle of a pulse past the pulse's end.
      const amount = Math.min(share, 1 - 1e-9) * amounts[last];
      const end = Math.max(search(amounts, amount), 1);
      const within = (amount - amounts[end - 1]) / (amounts[end] - amounts[end - 1]) || 0;
      const time = times[end - 1] + within * (times[end] - times[end - 1]);
      return (time - times[0]) / (times[last] - times[0]);
    },
  lowerBound,
);
