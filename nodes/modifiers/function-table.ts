// The functions that the nodes for single numbers offer, and that expressions can call.

import * as kit from 'rigwire/kit';
import { add, clamp, div, equal, less, mul, sub, when, type Scalar } from 'rigwire/kit';

type Table = Record<string, (...args: Scalar[]) => Scalar>;

export const truthOf = (x: Scalar): Scalar => sub(1, equal(x, 0));

const { abs, ceil, floor, round, trunc, fract, sign, negate, sqrt, cbrt, exp, log, log2, log10 } =
  kit;
const { sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh } = kit;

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
  or: (a, b) => kit.max(truthOf(a), truthOf(b)),
  xor: (a, b) => abs(sub(truthOf(a), truthOf(b))),
};

/** A function whose `length` is 0 takes any number of arguments. */
export const FUNCTIONS: Table = {
  ...PLAIN,
  ...TRIGONOMETRIC,
  atan2: kit.atan2,
  pow: kit.pow,
  mod: kit.mod,
  clamp,
  mix: kit.mix,
  xor: COMPARISONS.xor,
  min: (...all) => all.reduce((a, b) => kit.min(a, b)),
  max: (...all) => all.reduce((a, b) => kit.max(a, b)),
  avg: (...all) => div(add(...all), all.length),
  hypot: (...all) => kit.length(all),
  if: (condition, yes, no) => when(truthOf(condition), yes, no),
  step: (edge, x) => sub(1, less(x, edge)),
  smoothstep(from, to, x) {
    const share = clamp(div(sub(x, from), sub(to, from)), 0, 1);
    return mul(share, share, sub(3, mul(share, 2)));
  },
  noise: (x) => kit.gradientNoise(x, 0),
  random: (...all) => kit.random(...all),
  shl: kit.shiftLeft,
  shr: kit.shiftRight,
  clz: kit.countHighZeros,
  ctz: kit.countLowZeros,
  popcount: kit.countOnes,
};
