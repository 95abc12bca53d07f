// Repeatable randomness. It is built on an integer hash, so every back end gives the same pattern.

import { apply, type Scalar } from './expression.ts';
import { add, floor, mix, mul, polynomial, sub } from './scalar.ts';

/** A number from 0 up to but not including 1, fixed by the whole numbers given. */
export function random(...integers: Scalar[]): Scalar {
  const mixed = integers.reduce((state, integer) => apply('hash', state, integer), 0);
  return mul(mixed, 2 ** -24);
}

/** Smooth gradient noise within −1 to 1, with about one swing for each unit of `x`. */
export function gradientNoise(x: Scalar, seed: Scalar): Scalar {
  const cell = floor(x);
  const within = sub(x, cell);
  const [left, right] = [0, 1].map((side) => {
    const slope = sub(mul(random(seed, add(cell, side)), 4), 2);
    return mul(slope, sub(within, side));
  });
  return mix(left, right, polynomial(within, [0, 0, 0, 10, -15, 6]));
}
