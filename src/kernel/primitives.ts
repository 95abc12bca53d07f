// The primitives of the kernel language, each with the meaning that every back end must give it.
// There is one type, the number: truth is 1 or 0, and vectors and matrices are lists of numbers.
// NaN and the infinities behave as in JavaScript, but no result depends on the sign of a zero.

import { portable } from '../core/portable.ts';
import { DOUBLE } from './precision.ts';

export const HASH_FACTORS = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35] as const;

/** Mixes two 32-bit integers into one below 2²⁴, a range that f32 holds exactly. */
export const hashIntegers = portable(
  (first, second, third) =>
    (a: number, b: number): number => {
      let bits = (Math.imul(a, first) + b + first) | 0;
      bits = Math.imul(bits ^ (bits >>> 16), second);
      bits = Math.imul(bits ^ (bits >>> 15), third);
      return (bits ^ (bits >>> 16)) >>> 8;
    },
  ...(HASH_FACTORS.map((factor) => factor | 0) as [number, number, number]),
);

const hash = (a: number, b: number): number => hashIntegers(toInt32(a), toInt32(b));

/** Towards zero, and at most the ends of the range. NaN gives 0. */
export function toInt32(x: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, x)) | 0;
}

function exponentOf(x: number): number {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, x);
  return ((view.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** A huge angle is brought within one turn as `elementary.ts` does it, so that both give the same. */
function reducedAngle(angle: number): number {
  const turns = angle / (2 * Math.PI);
  return Math.abs(angle) < DOUBLE.largeAngle ? angle : (turns - Math.floor(turns)) * 2 * Math.PI;
}

/** What a back end implements itself. */
const ARITHMETIC = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => (b === 0 ? 0 : a / b),
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  /** WebAssembly's pseudo-minimum and pseudo-maximum. They are quicker, but pass on only a NaN in `a`. */
  pmin: (a: number, b: number): number => (b < a ? b : a),
  pmax: (a: number, b: number): number => (a < b ? b : a),
  abs: Math.abs,
  floor: Math.floor,
  trunc: Math.trunc,
  sqrt: Math.sqrt,
  less: (a: number, b: number): number => Number(a < b),
  equal: (a: number, b: number): number => Number(a === b),
  hash,
  /** The binary exponent of a normal number. Only `elementary.ts` uses this and the next. */
  exponentOf,
  /** Two to a whole power within the normal range. */
  powerOfTwo: (n: number): number => 2 ** toInt32(n),
};

/** What a back end may implement itself, or leave to `elementary.ts` to expand into arithmetic. */
const ELEMENTARY = {
  sin: (angle: number): number => Math.sin(reducedAngle(angle)),
  cos: (angle: number): number => Math.cos(reducedAngle(angle)),
  atan2: (y: number, x: number): number => Math.atan2(y + 0, x + 0),
  exp: Math.exp,
  log: Math.log,
  mod: (a: number, b: number): number => (b === 0 ? 0 : a % b),
  pow: (a: number, b: number): number => (a === 0 && b < 0 ? 0 : a ** b),
};

export type Arithmetic = keyof typeof ARITHMETIC;
export type Elementary = keyof typeof ELEMENTARY;
export type Primitive = Arithmetic | Elementary;

export const PRIMITIVES: Record<Primitive, (...args: number[]) => number> = {
  ...ARITHMETIC,
  ...ELEMENTARY,
};
