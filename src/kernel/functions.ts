// Functions of one number that are composed from the primitives.

import type { Scalar } from './expression.ts';
import { abs, add, atan2, cos, div, exp, floor, less, log, min, mul, negate } from './scalar.ts';
import { polynomial, pow, sin, sqrt, sub, when } from './scalar.ts';

/** Rounds up to a whole number. */
export const ceil = (x: Scalar): Scalar => negate(floor(negate(x)));
/** 1 for a positive number, −1 for a negative one, and otherwise 0. */
export const sign = (x: Scalar): Scalar => sub(less(0, x), less(x, 0));
/** The cube root, of negative numbers too. */
export const cbrt = (x: Scalar): Scalar => mul(sign(x), pow(abs(x), 1 / 3));
/** The logarithm to base 2. */
export const log2 = (x: Scalar): Scalar => div(log(x), Math.LN2);
/** The logarithm to base 10. */
export const log10 = (x: Scalar): Scalar => div(log(x), Math.LN10);

const otherLeg = (x: Scalar): Scalar => sqrt(mul(sub(1, x), add(1, x)));
/** The tangent of an angle in radians. */
export const tan = (x: Scalar): Scalar => div(sin(x), cos(x));
/** The angle whose sine is `x`, from −π/2 to π/2. */
export const asin = (x: Scalar): Scalar => atan2(x, otherLeg(x));
/** The angle whose cosine is `x`, from 0 to π. */
export const acos = (x: Scalar): Scalar => atan2(otherLeg(x), x);
/** The angle whose tangent is `x`, from −π/2 to π/2. */
export const atan = (x: Scalar): Scalar => atan2(x, 1);

/** Near zero the usual formulas cancel, so the start of the odd series is used there. */
function odd(x: Scalar, series: number[], ofSize: (size: Scalar) => Scalar): Scalar {
  return when(
    less(abs(x), 0.03),
    mul(x, polynomial(mul(x, x), series)),
    mul(sign(x), ofSize(abs(x))),
  );
}

/** The hyperbolic cosine. */
export const cosh = (x: Scalar): Scalar => mul(add(exp(x), exp(negate(x))), 0.5);
/** The hyperbolic sine. */
export const sinh = (x: Scalar): Scalar =>
  odd(x, [1, 1 / 6, 1 / 120, 1 / 5040], (size) => mul(sub(exp(size), exp(negate(size))), 0.5));
/** The hyperbolic tangent. */
export const tanh = (x: Scalar): Scalar =>
  odd(x, [1, -1 / 3, 2 / 15, -17 / 315], (size) =>
    sub(1, div(2, add(exp(mul(min(size, 20), 2)), 1))),
  );
/** The inverse hyperbolic sine. */
export const asinh = (x: Scalar): Scalar =>
  odd(x, [1, -1 / 6, 3 / 40, -5 / 112], (size) => log(add(size, sqrt(add(mul(size, size), 1)))));
/** The inverse hyperbolic cosine. */
export const acosh = (x: Scalar): Scalar => log(add(x, sqrt(mul(sub(x, 1), add(x, 1)))));
/** The inverse hyperbolic tangent. */
export const atanh = (x: Scalar): Scalar =>
  odd(x, [1, 1 / 3, 1 / 5, 1 / 7], (size) => mul(sub(log(add(1, size)), log(sub(1, size))), 0.5));
