// The functions that the nodes for single numbers offer, and that expressions can call.

import { abs, cbrt, ceil, exp, floor, fract, log, log10, log2, negate } from 'rigwire/kit';
import { acos, acosh, asin, asinh, atan, atanh, cos, cosh, sin, sinh } from 'rigwire/kit';
import { atan2, length, max, min, mix, mod, pow, round, sign, sqrt } from 'rigwire/kit';
import { countHighZeros, countLowZeros, countOnes, shiftLeft, shiftRight } from 'rigwire/kit';
import { gradientNoise, random, tan, tanh, trunc } from 'rigwire/kit';
import { add, clamp, div, equal, less, mul, sub, when, type Scalar } from 'rigwire/kit';

type Table = Record<string, (...args: Scalar[]) => Scalar>;

export const truthOf = (x: Scalar): Scalar => sub(1, equal(x, 0));

export const PLAIN: Table = {
  ...{ abs, ceil, floor, round, trunc, fract, sign, negate, sqrt, cbrt, exp, log, log2, log10 },
  saturate: (x) => clamp(x, 0, 1),
};

export const TRIGONOMETRIC: Table = {
  ...{ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh },
  degrees: (x) => mul(x, 180 / Math.PI),
  radians: (x) => mul(x, Math.PI / 180),
};

export const COMPARISONS: Table = {
  equal,
  notEqual: (a, b) => sub(1, equal(a, b)),
  greaterThan: (a, b) => less(b, a),
  greaterThanOrEqual: (a, b) => sub(1, less(a, b)),
  lessThan: less,
  lessThanOrEqual: (a, b) => sub(1, less(b, a)),
  and: (a, b) => mul(truthOf(a), truthOf(b)),
  or: (a, b) => max(truthOf(a), truthOf(b)),
  xor: (a, b) => abs(sub(truthOf(a), truthOf(b))),
};

/** A function whose `length` is 0 takes any number of arguments. */
export const FUNCTIONS: Table = {
  ...PLAIN,
  ...TRIGONOMETRIC,
  atan2,
  pow,
  mod,
  clamp,
  mix,
  xor: COMPARISONS.xor,
  min: (...all) => all.reduce((a, b) => min(a, b)),
  max: (...all) => all.reduce((a, b) => max(a, b)),
  avg: (...all) => div(add(...all), all.length),
  hypot: (...all) => length(all),
  if: (condition, yes, no) => when(truthOf(condition), yes, no),
  step: (edge, x) => sub(1, less(x, edge)),
  smoothstep(from, to, x) {
    const share = clamp(div(sub(x, from), sub(to, from)), 0, 1);
    return mul(share, share, sub(3, mul(share, 2)));
  },
  noise: (x) => gradientNoise(x, 0),
  random: (...all) => random(...all),
  shl: shiftLeft,
  shr: shiftRight,
  clz: countHighZeros,
  ctz: countLowZeros,
  popcount: countOnes,
};
