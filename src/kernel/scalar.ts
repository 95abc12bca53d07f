// Operations on single numbers.

import { apply, choose, type Scalar } from './expression.ts';

/** The sum of any number of terms. */
export const add = (...terms: Scalar[]): Scalar => terms.reduce((a, b) => apply('add', a, b));
/** The product of any number of factors. */
export const mul = (...factors: Scalar[]): Scalar => factors.reduce((a, b) => apply('mul', a, b));
/** `a` minus `b`. */
export const sub = (a: Scalar, b: Scalar): Scalar => apply('sub', a, b);
/** `a` divided by `b`. Division by zero gives 0. */
export const div = (a: Scalar, b: Scalar): Scalar => apply('div', a, b);
/** The smaller of two numbers. */
export const min = (a: Scalar, b: Scalar): Scalar => apply('min', a, b);
/** The larger of two numbers. */
export const max = (a: Scalar, b: Scalar): Scalar => apply('max', a, b);
/** The absolute value. */
export const abs = (x: Scalar): Scalar => apply('abs', x);
/** Rounds down to a whole number. */
export const floor = (x: Scalar): Scalar => apply('floor', x);
/** Rounds towards zero to a whole number. */
export const trunc = (x: Scalar): Scalar => apply('trunc', x);
/** The square root. That of a negative number is NaN. */
export const sqrt = (x: Scalar): Scalar => apply('sqrt', x);
/** The sine of an angle in radians. */
export const sin = (x: Scalar): Scalar => apply('sin', x);
/** The cosine of an angle in radians. */
export const cos = (x: Scalar): Scalar => apply('cos', x);
/** The angle from the X axis to the point (x, y), from −π to π. */
export const atan2 = (y: Scalar, x: Scalar): Scalar => apply('atan2', y, x);
/** The number e to the power `x`. */
export const exp = (x: Scalar): Scalar => apply('exp', x);
/** The natural logarithm. */
export const log = (x: Scalar): Scalar => apply('log', x);
/** `base` to the power `exponent`. Zero to a negative power gives 0. */
export const pow = (base: Scalar, exponent: Scalar): Scalar => apply('pow', base, exponent);
/** 1 if `a` is below `b`, and otherwise 0. */
export const less = (a: Scalar, b: Scalar): Scalar => apply('less', a, b);
/** 1 if the two are equal, and otherwise 0. */
export const equal = (a: Scalar, b: Scalar): Scalar => apply('equal', a, b);

/** The number with its sign reversed. */
export const negate = (x: Scalar): Scalar => sub(0, x);
/** `x` minus its floor, so from 0 up to 1 for negative numbers too. */
export const fract = (x: Scalar): Scalar => sub(x, floor(x));

/** `yes` where the condition is 1, and `no` where it is 0. Both may be numbers, or both lists. */
export function when<const T extends Scalar | readonly Scalar[]>(
  condition: Scalar,
  yes: T,
  no: T extends readonly Scalar[] ? readonly Scalar[] : Scalar,
): ReturnType<typeof choose<T>> {
  return choose(condition, [no as unknown as T, yes]);
}

/** Rounds to the nearest whole number. Halves go away from zero. */
export function round(x: Scalar): Scalar {
  const whole = trunc(x);
  // An infinity less itself is NaN, which `pmax` drops.
  return add(whole, trunc(apply('pmax', -1, mul(sub(x, whole), 2))));
}

/** The remainder of `a` divided by `b`, with the sign of `a`. It is 0 when `b` is 0. */
export const mod = (a: Scalar, b: Scalar): Scalar => apply('mod', a, b);

/** `x`, kept from `low` to `high`. */
export function clamp(x: Scalar, low: Scalar, high: Scalar): Scalar {
  const raised = low === -Infinity ? x : max(x, low);
  return high === Infinity ? raised : min(raised, high);
}

/** Blends linearly. It is exactly `a` at 0 and exactly `b` at 1. */
export function mix(a: Scalar, b: Scalar, blend: Scalar): Scalar {
  return add(mul(a, sub(1, blend)), mul(b, blend));
}

/** The polynomial with these coefficients, the constant one first. */
export function polynomial(x: Scalar, coefficients: readonly Scalar[]): Scalar {
  return coefficients.reduceRight((sum, coefficient) => add(mul(sum, x), coefficient));
}
