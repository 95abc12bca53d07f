// Repeatable randomness. It is built on an integer hash, so every back end gives the same pattern.

import { apply, type Scalar } from './expression.ts';
import { add, floor, fract, less, max, mix, mul, polynomial, sub } from './scalar.ts';
import { addVectors, cross, dot, scaleVector, type Vector } from './vector.ts';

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

const [SKEW, UNSKEW] = [1 / 3, 1 / 6];
/** Makes the mean square of the curl's length 1. */
const CURL_SCALE = 50;

/**
 * A smooth field without divergence, whose eddies are about one unit wide. It is the sum of a small
 * vortex, with a random axis, at each corner of the simplex that holds the point.
 */
export function curlNoise(point: Vector, seed: Scalar): Vector {
  const skew = mul(add(...point), SKEW);
  const cell = point.map((x) => floor(add(x, skew)));
  const unskew = mul(add(...cell), UNSKEW);
  const within = point.map((x, axis) => add(sub(x, cell[axis]), unskew));
  // The corners are reached by stepping along the axes in the order of these coordinates' sizes.
  const [xy, yz, xz] = [
    less(within[1], within[0]),
    less(within[2], within[1]),
    less(within[2], within[0]),
  ];
  const [yx, zy, zx] = [xy, yz, xz].map((isGreater) => sub(1, isGreater));
  const corners: Vector[] = [
    [0, 0, 0],
    [mul(xy, xz), mul(yx, yz), mul(zx, zy)],
    [max(xy, xz), max(yx, yz), max(zx, zy)],
    [1, 1, 1],
  ];
  const shift = floor(mul(random(seed), 2 ** 16));

  const vortices = corners.map((corner, steps) => {
    const [x, y, z] = addVectors(cell, corner);
    const offset = within.map((part, axis) => add(sub(part, corner[axis]), steps * UNSKEW));
    const bits = apply('hash', apply('hash', add(x, shift), y), z);
    const axis = [mul(bits, 2 ** -24), fract(mul(bits, 2 ** -16)), fract(mul(bits, 2 ** -8))].map(
      (part) => sub(part, 0.5),
    );
    const nearness = max(sub(0.5, dot(offset, offset)), 0);
    return scaleVector(cross(axis, offset), mul(nearness, nearness));
  });
  return scaleVector(vortices.reduce(addVectors), CURL_SCALE);
}
