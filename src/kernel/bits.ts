// Operations on the 32 bits of a whole number, in two's complement. f32 holds only the top 24 of them.

import { apply, type Scalar } from './expression.ts';
import { add, floor, fract, mul, negate, sub, trunc } from './scalar.ts';

const WIDTH = 32;
const power = (count: Scalar): Scalar => apply('powerOfTwo', count);
const shiftOf = (count: Scalar): Scalar => mul(fract(mul(trunc(count), 1 / WIDTH)), WIDTH);

/** The lowest first. */
const bitsOf = (x: Scalar): Scalar[] =>
  Array.from({ length: WIDTH }, (_, bit) =>
    mul(fract(mul(floor(mul(trunc(x), 2 ** -bit)), 0.5)), 2),
  );

function leadingZeros(bits: Scalar[]): Scalar {
  return bits.reduceRight((count, bit) => mul(sub(1, bit), add(count, 1)), 0);
}

/** How many of the 32 bits of a whole number are 1. */
export const countOnes = (x: Scalar): Scalar => add(...bitsOf(x));
/** How many of the 32 bits of a whole number are 0 below its lowest 1. */
export const countLowZeros = (x: Scalar): Scalar => leadingZeros(bitsOf(x));
/** How many of the 32 bits of a whole number are 0 above its highest 1. */
export const countHighZeros = (x: Scalar): Scalar => leadingZeros(bitsOf(x).reverse());
/** Shifts the 32 bits of a whole number right, keeping its sign. The count is taken modulo 32. */
export const shiftRight = (x: Scalar, count: Scalar): Scalar =>
  floor(mul(trunc(x), power(negate(shiftOf(count)))));

/** Shifts the 32 bits of a whole number left. The count is taken modulo 32. */
export function shiftLeft(x: Scalar, count: Scalar): Scalar {
  const shifted = mul(trunc(x), power(shiftOf(count)));
  return sub(shifted, mul(floor(add(mul(shifted, 2 ** -WIDTH), 0.5)), 2 ** WIDTH));
}
