// Operations on vectors of any length.

import type { Scalar } from './expression.ts';
import { add, div, mul, sqrt, sub } from './scalar.ts';

export type Vector = readonly Scalar[];

export const addVectors = (a: Vector, b: Vector): Vector => a.map((x, i) => add(x, b[i]));
export const subVectors = (a: Vector, b: Vector): Vector => a.map((x, i) => sub(x, b[i]));
export const scaleVector = (a: Vector, factor: Scalar): Vector => a.map((x) => mul(x, factor));
export const dot = (a: Vector, b: Vector): Scalar => add(...a.map((x, i) => mul(x, b[i])));
export const length = (a: Vector): Scalar => sqrt(dot(a, a));
export const distance = (a: Vector, b: Vector): Scalar => length(subVectors(a, b));

/** The zero vector stays zero. */
export function normalize(a: Vector): Vector {
  const size = length(a);
  return a.map((x) => div(x, size));
}

export function cross([ax, ay, az]: Vector, [bx, by, bz]: Vector): Vector {
  return [
    sub(mul(ay, bz), mul(az, by)),
    sub(mul(az, bx), mul(ax, bz)),
    sub(mul(ax, by), mul(ay, bx)),
  ];
}

/** The sum of the vectors, each multiplied by its weight. */
export function combine(vectors: readonly Vector[], weights: Vector): Vector {
  return weights.map((weight, i) => scaleVector(vectors[i], weight)).reduce(addVectors);
}

/** The brightness of a linear colour, by Rec. 709. */
export const luminanceOf = (color: Vector): Scalar => dot(color, [0.2126, 0.7152, 0.0722]);
