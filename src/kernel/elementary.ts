// The elementary functions as arithmetic. WebAssembly has none of its own, and those of JavaScript
// differ in the last bit between engines, so these make a rig give the same bits everywhere.
// Each reduces its argument to a short interval and sums a Taylor series to f64 precision.

import { apply, choose, type Expression, type Scalar } from './expression.ts';
import type { Elementary } from './primitives.ts';
import { abs, add, clamp, div, equal, floor, fract, less, max, min } from './scalar.ts';
import { mul, negate, polynomial, sqrt, sub, trunc, when } from './scalar.ts';

/** Constants as sums whose leading terms end in zero bits, so that small multiples are exact. */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (length: number, term: (n: number) => number): number[] =>
  Array.from({ length }, (_, n) => term(n));
const alternating = (n: number): number => (n % 2 ? -1 : 1);
const nearest = (x: Scalar): Scalar => floor(add(x, 0.5));
const reduced = (x: Scalar, times: Scalar, constant: number[]): Scalar =>
  constant.reduce((rest, term) => sub(rest, mul(times, term)), x);

function sineAndCosine(angle: Scalar): Scalar[] {
  const turn = 2 * Math.PI;
  const x = when(less(abs(angle), 1e9), angle, mul(fract(div(angle, turn)), turn));
  const quarters = nearest(mul(x, 2 / Math.PI));
  const r = reduced(x, quarters, HALF_PI);
  const square = mul(r, r);
  const sineTail = series(7, (n) => -alternating(n) / factorial(2 * n + 3));
  const cosineTerms = series(9, (n) => alternating(n) / factorial(2 * n));
  const s = add(r, mul(r, square, polynomial(square, sineTail)));
  const c = polynomial(square, cosineTerms);
  return choose(mul(fract(mul(quarters, 0.25)), 4), [
    [s, c],
    [c, negate(s)],
    [negate(s), negate(c)],
    [negate(c), s],
  ]);
}

function arcTangent(y: Scalar, x: Scalar): Scalar {
  const ratio = div(min(abs(x), abs(y)), max(abs(x), abs(y)));
  const [base, t] = when(
    less(Math.SQRT2 - 1, ratio),
    [Math.PI / 4, div(sub(ratio, 1), add(ratio, 1))],
    [0, ratio],
  );
  const terms = series(21, (n) => alternating(n) / (2 * n + 1));
  const octant = add(base, mul(t, polynomial(mul(t, t), terms)));
  const quadrant = when(less(abs(x), abs(y)), sub(Math.PI / 2, octant), octant);
  const half = when(less(x, 0), sub(Math.PI, quadrant), quadrant);
  return when(less(y, 0), negate(half), half);
}

function exponential(power: Scalar): Scalar {
  const x = clamp(power, -746, 710);
  const doublings = nearest(mul(x, Math.LOG2E));
  const terms = series(14, (n) => 1 / factorial(n));
  const rest = polynomial(reduced(x, doublings, LN2), terms);
  // Two factors reach the results that one normal power of two cannot.
  const half = trunc(mul(doublings, 0.5));
  return mul(rest, apply('powerOfTwo', half), apply('powerOfTwo', sub(doublings, half)));
}

function logarithm(x: Scalar): Scalar {
  const [shift, normal] = choose(add(less(1e-290, x), less(1e290, x)), [
    [-100, mul(x, 2 ** 100)],
    [0, x],
    [100, mul(x, 2 ** -100)],
  ]);
  const exponent = apply('exponentOf', mul(normal, Math.SQRT2));
  const mantissa = mul(normal, apply('powerOfTwo', negate(exponent)));
  const s = div(sub(mantissa, 1), add(mantissa, 1));
  const terms = series(11, (n) => 2 / (2 * n + 1));
  const doublings = add(exponent, shift);
  const sum = add(
    mul(s, polynomial(mul(s, s), terms)),
    mul(doublings, LN2[1]),
    mul(doublings, LN2[0]),
  );
  return when(less(0, x), sum, when(equal(x, 0), -Infinity, NaN));
}

/** Whole and half powers are multiplied out, so that 2³ is 8 and 9^½ is 3 to the last bit. */
function power(base: Scalar, exponent: Scalar): Scalar {
  const size = abs(base);
  const whole = when(less(abs(exponent), 64), trunc(abs(exponent)), 0);
  const rest = sub(abs(exponent), whole);
  const general = exponential(mul(rest, logarithm(size)));
  let product = when(equal(rest, 0), 1, when(equal(rest, 0.5), sqrt(size), general));
  let square = size;
  for (let bit = 2; bit <= 64; bit *= 2) {
    product = mul(product, when(less(fract(mul(whole, 1 / bit)), 0.5), 1, square));
    square = mul(square, square);
  }
  const parity = fract(mul(exponent, 0.5));
  const sign = when(equal(parity, 0), 1, when(equal(parity, 0.5), -1, NaN));
  return mul(when(less(exponent, 0), div(1, product), product), when(less(base, 0), sign, 1));
}

/** Two halves of 26 bits each, whose products are exact (Veltkamp). */
function halves(x: Scalar): Scalar[] {
  const spread = mul(x, 2 ** 27 + 1);
  const high = sub(spread, sub(spread, x));
  return [high, sub(x, high)];
}

/** Exact while `a` is below 10³¹ times `b`: each round takes 52 bits off the quotient (Dekker). */
function remainder(a: Scalar, b: Scalar): Scalar {
  const size = abs(b);
  const [b1, b2] = halves(size);
  let rest = abs(a);
  for (let round = 0; round < 2; round++) {
    const times = trunc(clamp(div(rest, size), -1e290, 1e290));
    const [product, [t1, t2]] = [mul(times, size), halves(times)];
    const lost = add(sub(mul(t1, b1), product), mul(t1, b2), mul(t2, b1), mul(t2, b2));
    rest = sub(sub(rest, product), lost);
  }
  rest = clamp(add(rest, mul(less(rest, 0), size)), 0, size);
  return when(equal(rest, size), 0, when(less(a, 0), negate(rest), rest));
}

const EXPANSIONS: Record<Elementary, (...args: Scalar[]) => Scalar> = {
  sin: (x) => sineAndCosine(x)[0],
  cos: (x) => sineAndCosine(x)[1],
  atan2: arcTangent,
  exp: exponential,
  log: logarithm,
  mod: remainder,
  pow: power,
};

/** For `rewrite`: the arithmetic that computes an elementary function. */
export function expandElementary({ op, args }: Expression): Scalar | undefined {
  return op in EXPANSIONS ? EXPANSIONS[op as Elementary](...args) : undefined;
}
