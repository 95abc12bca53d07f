// Which prototype each particle shows. A particle's random choices depend on its id alone (S2).

import { apply, known, type Scalar } from '../kernel/expression.ts';
import { abs, add, div, floor, less, mod, mul, sub, when } from '../kernel/scalar.ts';
import { defineArrayLoop } from '../kernel/wasm/array-loop.ts';
import { histogram } from '../kernel/wasm/counting-sort.ts';
import { scratch } from '../kernel/wasm/scratch.ts';
import type { Cloud } from './cloud.ts';
import { hasFeature, loadFeature, loadIds } from './load-features.ts';

/** What a random number is for. The turns about Y and Z follow that about X. */
const PICK = 0;
export const SIZE = 1;
export const TURN = 2;

const hash = (a: Scalar, b: Scalar): Scalar => apply('hash', a, b);

export const streamOf = (seed: Scalar, purpose: number): Scalar => hash(hash(1, seed), purpose);

/** From 0 to 1. */
export const randomOf = (id: Scalar, stream: Scalar): Scalar => mul(hash(stream, id), 2 ** -24);

/** The uniforms of `prototypeOf`. */
const pickUniformsOf = (cloud: Cloud, count: number, seed: number): number[] => [
  count,
  known(streamOf(seed, PICK)),
  Number(hasFeature(cloud, 'prototype')),
];

/** One of so many prototypes: the one that the particle wants, counted round, or else any. It needs f64. */
function prototypeOf(
  id: Scalar,
  wanted: Scalar,
  [count, stream, hasWish]: readonly Scalar[],
): Scalar {
  const whole = floor(add(wanted, 0.5));
  const wrapped = when(
    less(abs(whole), 2 ** 32),
    sub(whole, mul(count, floor(div(whole, count)))),
    mod(add(mod(whole, count), count), count),
  );
  return when(hasWish, wrapped, floor(mul(randomOf(id, stream), count)));
}

const pick = defineArrayLoop({
  reads: ['id', 1],
  uniforms: 3,
  compute: ([[id], [wanted]], uniforms) => ({ word: prototypeOf(id, wanted, uniforms) }),
});

/** Writes which of so many prototypes each particle from `first` on shows to the scratch memory, and gives the address. */
export function loadPicks(
  cloud: Cloud,
  length: number,
  seed: number,
  first: number,
  count: number,
): number {
  const picks = loadIds(cloud, first, count);
  const wanted = loadFeature(cloud, 'prototype', 0, first, count);
  pick(count, picks, wanted, picks, ...pickUniformsOf(cloud, length, seed));
  return picks;
}

/** For each of so many prototypes, how many particles show it. */
export function countPrototypes(cloud: Cloud, length: number, seed: number): number[] {
  if (length < 2) return length ? [cloud.count] : [];
  const counts = new Array<number>(length).fill(0);
  scratch().inBatches(cloud.count, (first, count) => {
    const found = histogram(count, loadPicks(cloud, length, seed, first, count), length) / 4;
    for (let at = 0; at < length; at++) counts[at] += scratch().words[found + at];
  });
  return counts;
}
