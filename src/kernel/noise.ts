// Repeatable randomness. It is built on an integer hash, so every back end gives the same pattern.

import { apply, type Scalar } from './expression.ts';
import {
  add,
  floor,
  fract,
  less,
  max,
  mix,
  mul,
  polynomial,
  sqrt,
  sub,
  trunc,
  when,
} from './scalar.ts';
import { addVectors, cross, dot, scaleVector, type Vector } from './vector.ts';

function draw(integers: Scalar[]): Scalar {
  const mixed = integers.reduce((state, integer) => apply('hash', state, integer), 0);
  return mul(mixed, 2 ** -24);
}

/** A number from 0 up to but not including 1, fixed by the whole numbers given. */
export function random(...integers: Scalar[]): Scalar {
  // `trunc` keeps SIMD from working a sum out in integers, which is right only for finite terms.
  return draw(integers.map((x) => (typeof x !== 'number' && x.args.length > 1 ? trunc(x) : x)));
}

/** Smooth gradient noise within −1 to 1, with about one swing for each unit of `x`. */
export function gradientNoise(x: Scalar, seed: Scalar): Scalar {
  const cell = floor(x);
  const within = sub(x, cell);
  const [left, right] = [0, 1].map((side) => {
    const slope = sub(mul(draw([seed, add(cell, side)]), 4), 2);
    return mul(slope, sub(within, side));
  });
  return mix(left, right, polynomial(within, [0, 0, 0, 10, -15, 6]));
}

const SKEW = 1 / 3;
const UNSKEW = 1 / 6;
/** Makes the mean square of the curl's length 1. */
const CURL_SCALE = 50;
/** Makes the root mean square of simplex noise about 0.4. */
const SIMPLEX_SCALE = 130;

/** One hash serves three axes: each layer of cells is the one before, shifted this far along Y. */
const LAYER = 1021;

const shiftOf = (seed: Scalar): Scalar => floor(mul(random(seed), 2 ** 16));

/** Three numbers from 0 to 1 for a cell of a lattice. */
function randomPoint([x, y, z]: Vector, shift: Scalar): Vector {
  const bits = apply('hash', add(x, shift), add(y, mul(z, LAYER)));
  return [mul(bits, 2 ** -24), fract(mul(bits, 2 ** -16)), fract(mul(bits, 2 ** -8))];
}

/** The corners of the simplex that holds a point. Each has a random axis, and a weight that fades to 0. */
function cornersAround(
  point: Vector,
  seed: Scalar,
): { axis: Vector; offset: Vector; weight: Scalar }[] {
  const skew = mul(add(...point), SKEW);
  const cell = point.map((x) => floor(add(x, skew)));
  const unskew = mul(add(...cell), UNSKEW);
  const within = point.map((x, axis) => add(sub(x, cell[axis]), unskew));
  // The corners are reached by stepping along the axes in the order of these coordinates' sizes.
  const xy = less(within[1], within[0]);
  const yz = less(within[2], within[1]);
  const xz = less(within[2], within[0]);
  const [yx, zy, zx] = [xy, yz, xz].map((isGreater) => sub(1, isGreater));
  const corners: Vector[] = [
    [0, 0, 0],
    [mul(xy, xz), mul(yx, yz), mul(zx, zy)],
    [max(xy, xz), max(yx, yz), max(zx, zy)],
    [1, 1, 1],
  ];
  const shift = shiftOf(seed);
  return corners.map((corner, steps) => {
    const offset = within.map((part, axis) => add(sub(part, corner[axis]), steps * UNSKEW));
    const axis = randomPoint(addVectors(cell, corner), shift).map((part) => sub(part, 0.5));
    const nearness = max(sub(0.5, dot(offset, offset)), 0);
    return { axis, offset, weight: mul(nearness, nearness) };
  });
}

/** Curl noise: a smooth field of vectors without divergence, whose eddies are about one unit wide. */
export function curlNoise(point: Vector, seed: Scalar): Vector {
  const vortices = cornersAround(point, seed).map(({ axis, offset, weight }) =>
    scaleVector(cross(axis, offset), weight),
  );
  return scaleVector(vortices.reduce(addVectors), CURL_SCALE);
}

/** Simplex noise: smooth, about 0 and seldom beyond ±1, with about one swing for each unit of space. */
export function simplexNoise(point: Vector, seed: Scalar): Scalar {
  const slopes = cornersAround(point, seed).map(({ axis, offset, weight }) =>
    mul(dot(axis, offset), mul(weight, weight)),
  );
  return mul(add(...slopes), SIMPLEX_SCALE);
}

/**
 * Worley noise, with a site in each unit cube. Gives the distances to the two nearest sites, and a random
 * number for the nearest.
 */
export function nearestSites(
  point: Vector,
  seed: Scalar,
  jitter: Scalar,
): Record<'first' | 'second' | 'tone', Scalar> {
  const home = point.map(floor);
  const shift = shiftOf(seed);
  const within = point.map((x, axis) => sub(sub(x, home[axis]), mul(sub(1, jitter), 0.5)));
  let first: Scalar = 9;
  let second: Scalar = 9;
  let tone: Scalar = 0;
  for (let index = 0; index < 27; index++) {
    const step = [9, 3, 1].map((place) => (Math.floor(index / place) % 3) - 1);
    const site = randomPoint(addVectors(home, step), shift);
    const gap = site.map((part, axis) => sub(mul(part, jitter), sub(within[axis], step[axis])));
    const square = dot(gap, gap);
    tone = when(less(square, first), site[0], tone);
    second = apply('pmin', apply('pmax', square, first), second);
    first = apply('pmin', square, first);
  }
  return { first: sqrt(first), second: sqrt(second), tone: random(floor(mul(tone, 2 ** 24))) };
}
