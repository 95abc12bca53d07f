// Operations on vectors of any length.

import type { Scalar } from './expression.ts';
import { add, div, mul, sqrt, sub } from './scalar.ts';

/** A list of numbers in a kernel: a position, a colour or a quaternion. */
export type Vector = readonly Scalar[];

/** The sum of two vectors. */
export const addVectors = (a: Vector, b: Vector): Vector => a.map((x, i) => add(x, b[i]));
/** The vector `a` minus the vector `b`. */
export const subVectors = (a: Vector, b: Vector): Vector => a.map((x, i) => sub(x, b[i]));
/** A vector multiplied by a number. */
export const scaleVector = (a: Vector, factor: Scalar): Vector => a.map((x) => mul(x, factor));
/** The dot product. */
export const dot = (a: Vector, b: Vector): Scalar => add(...a.map((x, i) => mul(x, b[i])));
/** The length of a vector. */
export const length = (a: Vector): Scalar => sqrt(dot(a, a));
/** The distance between two points. */
export const distance = (a: Vector, b: Vector): Scalar => length(subVectors(a, b));

/** The vector of length 1 in the same direction. The zero vector stays zero. */
export function normalize(a: Vector): Vector {
  const size = length(a);
  return a.map((x) => div(x, size));
}

/** The cross product of two vectors of three numbers. */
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
