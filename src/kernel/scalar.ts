// Operations on single numbers.

import { apply, choose, type Scalar } from './expression.ts';

export const add = (...terms: Scalar[]): Scalar => terms.reduce((a, b) => apply('add', a, b));
export const mul = (...factors: Scalar[]): Scalar => factors.reduce((a, b) => apply('mul', a, b));
export const sub = (a: Scalar, b: Scalar): Scalar => apply('sub', a, b);
/** Division by zero gives 0. */
export const div = (a: Scalar, b: Scalar): Scalar => apply('div', a, b);
export const min = (a: Scalar, b: Scalar): Scalar => apply('min', a, b);
export const max = (a: Scalar, b: Scalar): Scalar => apply('max', a, b);
export const abs = (x: Scalar): Scalar => apply('abs', x);
export const floor = (x: Scalar): Scalar => apply('floor', x);
export const trunc = (x: Scalar): Scalar => apply('trunc', x);
export const sqrt = (x: Scalar): Scalar => apply('sqrt', x);
export const sin = (x: Scalar): Scalar => apply('sin', x);
export const cos = (x: Scalar): Scalar => apply('cos', x);
export const atan2 = (y: Scalar, x: Scalar): Scalar => apply('atan2', y, x);
export const exp = (x: Scalar): Scalar => apply('exp', x);
export const log = (x: Scalar): Scalar => apply('log', x);
export const pow = (base: Scalar, exponent: Scalar): Scalar => apply('pow', base, exponent);
/** 1 if `a` is below `b`, and otherwise 0. */
export const less = (a: Scalar, b: Scalar): Scalar => apply('less', a, b);
/** 1 if the two are equal, and otherwise 0. */
export const equal = (a: Scalar, b: Scalar): Scalar => apply('equal', a, b);

export const negate = (x: Scalar): Scalar => sub(0, x);
export const fract = (x: Scalar): Scalar => sub(x, floor(x));

/** `yes` where the condition is 1, and `no` where it is 0. */
export function when<const T extends Scalar | readonly Scalar[]>(
  condition: Scalar,
  yes: T,
  no: T extends readonly Scalar[] ? readonly Scalar[] : Scalar,
): ReturnType<typeof choose<T>> {
  return choose(condition, [no as unknown as T, yes]);
}

/** Halves go away from zero. */
export function round(x: Scalar): Scalar {
  const whole = trunc(x);
  // An infinity less itself is NaN, which `pmax` drops.
  return add(whole, trunc(apply('pmax', -1, mul(sub(x, whole), 2))));
}

/** The remainder, with the sign of `a`. It is 0 when `b` is 0. */
export const mod = (a: Scalar, b: Scalar): Scalar => apply('mod', a, b);

export function clamp(x: Scalar, low: Scalar, high: Scalar): Scalar {
  const raised = low === -Infinity ? x : max(x, low);
  return high === Infinity ? raised : min(raised, high);
}

/** Exactly `a` at 0 and exactly `b` at 1. */
export function mix(a: Scalar, b: Scalar, blend: Scalar): Scalar {
  return add(mul(a, sub(1, blend)), mul(b, blend));
}

/** The polynomial with these coefficients, the constant one first. */
export function polynomial(x: Scalar, coefficients: readonly Scalar[]): Scalar {
  return coefficients.reduceRight((sum, coefficient) => add(mul(sum, x), coefficient));
}
