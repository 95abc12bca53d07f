// The elementary functions as arithmetic. WebAssembly has none of its own, and those of JavaScript
// differ in the last bit between engines, so these make a rig give the same bits everywhere.
// Each reduces its argument to a short interval and sums a Taylor series to the format's precision.

import { apply, choose, type Expression, type Scalar } from './expression.ts';
import { DOUBLE, type Precision } from './precision.ts';
import type { Elementary } from './primitives.ts';
import { abs, add, clamp, div, equal, floor, fract, less, max, min } from './scalar.ts';
import { mul, negate, polynomial, sqrt, sub, trunc, when } from './scalar.ts';

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (length: number, term: (n: number) => number): number[] =>
  Array.from({ length }, (_, n) => term(n));
const alternating = (n: number): number => (n % 2 ? -1 : 1);
const nearest = (x: Scalar): Scalar => floor(add(x, 0.5));
const reduced = (x: Scalar, times: Scalar, constant: readonly number[]): Scalar =>
  constant.reduce((rest, term) => sub(rest, mul(times, term)), x);

function sineAndCosine(format: Precision, angle: Scalar): Scalar[] {
  const turn = 2 * Math.PI;
  const x = when(less(abs(angle), format.largeAngle), angle, mul(fract(div(angle, turn)), turn));
  const quarters = nearest(mul(x, 2 / Math.PI));
  const r = reduced(x, quarters, format.halfPi);
  const square = mul(r, r);
  const sineTail = series(format.terms.sine, (n) => -alternating(n) / factorial(2 * n + 3));
  const cosineTerms = series(format.terms.cosine, (n) => alternating(n) / factorial(2 * n));
  const s = add(r, mul(r, square, polynomial(square, sineTail)));
  const c = polynomial(square, cosineTerms);
  return choose(mul(fract(mul(quarters, 0.25)), 4), [
    [s, c],
    [c, negate(s)],
    [negate(s), negate(c)],
    [negate(c), s],
  ]);
}

function arcTangent(format: Precision, y: Scalar, x: Scalar): Scalar {
  const width = abs(x);
  const height = abs(y);
  // Two infinities are a diagonal, as any two equal sizes are.
  const ratio = when(
    equal(width, height),
    less(0, width),
    div(min(width, height), max(width, height)),
  );
  const [base, t] = when(
    less(Math.SQRT2 - 1, ratio),
    [Math.PI / 4, div(sub(ratio, 1), add(ratio, 1))],
    [0, ratio],
  );
  const terms = series(format.terms.arcTangent, (n) => alternating(n) / (2 * n + 1));
  const octant = add(base, mul(t, polynomial(mul(t, t), terms)));
  const quadrant = when(less(width, height), sub(Math.PI / 2, octant), octant);
  const half = when(less(x, 0), sub(Math.PI, quadrant), quadrant);
  return when(less(y, 0), negate(half), half);
}

function exponential(format: Precision, power: Scalar): Scalar {
  const x = clamp(power, ...format.powers);
  const doublings = nearest(mul(x, Math.LOG2E));
  const terms = series(format.terms.exp, (n) => 1 / factorial(n));
  const rest = polynomial(reduced(x, doublings, format.ln2), terms);
  // Two factors reach the results that one normal power of two cannot.
  const half = trunc(mul(doublings, 0.5));
  return mul(rest, apply('powerOfTwo', half), apply('powerOfTwo', sub(doublings, half)));
}

function logarithm(format: Precision, x: Scalar): Scalar {
  const [shift, normal] = choose(add(less(1 / format.huge, x), less(format.huge, x)), [
    [-format.shift, mul(x, 2 ** format.shift)],
    [0, x],
    [format.shift, mul(x, 2 ** -format.shift)],
  ]);
  const exponent = apply('exponentOf', mul(normal, Math.SQRT2));
  const mantissa = mul(normal, apply('powerOfTwo', negate(exponent)));
  const s = div(sub(mantissa, 1), add(mantissa, 1));
  const terms = series(format.terms.log, (n) => 2 / (2 * n + 1));
  const doublings = add(exponent, shift);
  const sum = add(
    mul(s, polynomial(mul(s, s), terms)),
    mul(doublings, format.ln2[1]),
    mul(doublings, format.ln2[0]),
  );
  return when(less(0, x), when(less(x, Infinity), sum, x), when(equal(x, 0), -Infinity, NaN));
}

/** Whole and half powers are multiplied out, so that 2³ is 8 and 9^½ is 3 to the last bit. */
function power(format: Precision, base: Scalar, exponent: Scalar): Scalar {
  const size = abs(base);
  const whole = when(less(abs(exponent), 64), trunc(abs(exponent)), 0);
  const rest = sub(abs(exponent), whole);
  // Not `mul`, which for a base of 1 would drop an exponent that is NaN.
  const general = exponential(format, { op: 'mul', args: [rest, logarithm(format, size)] });
  let product = when(equal(rest, 0), 1, when(equal(rest, 0.5), sqrt(size), general));
  let square = size;
  for (let bit = 2; bit <= 64; bit *= 2) {
    product = mul(product, when(less(fract(mul(whole, 1 / bit)), 0.5), 1, square));
    square = mul(square, square);
  }
  // An infinite exponent is even, as all huge ones are, and only a finite base lacks roots.
  const parity = fract(mul(min(abs(exponent), format.huge), 0.5));
  const ofRoot = when(equal(size, Infinity), 1, NaN);
  const sign = when(equal(parity, 0), 1, when(equal(parity, 0.5), -1, ofRoot));
  const reciprocal = when(equal(product, 0), when(equal(size, 0), 0, Infinity), div(1, product));
  return mul(when(less(exponent, 0), reciprocal, product), when(less(base, 0), sign, 1));
}

/** In f64 it is exact while `a` is below 10³¹ times `b`: each round takes 52 bits off the quotient. */
function remainder({ huge, splitter }: Precision, a: Scalar, b: Scalar): Scalar {
  const size = abs(b);
  let rest = abs(a);
  for (let round = 0; round < 2; round++) {
    const times = trunc(clamp(div(rest, size), -huge, huge));
    const lost = splitter ? when(less(huge, size), 0, lostInProduct(times, size, splitter)) : 0;
    rest = sub(sub(rest, mul(times, size)), lost);
  }
  rest = clamp(add(rest, mul(less(rest, 0), size)), 0, size);
  const signed = when(equal(rest, size), 0, when(less(a, 0), negate(rest), rest));
  // `a − a` is NaN for an infinity, which has no remainder.
  return when(less(abs(a), size), a, when(equal(size, 0), 0, add(signed, sub(a, a))));
}

/** The rounding error of a product, by Dekker's method. */
function lostInProduct(a: Scalar, b: Scalar, splitter: number): Scalar {
  const [[a1, a2], [b1, b2]] = [a, b].map((x) => {
    const high = sub(mul(x, splitter), sub(mul(x, splitter), x));
    return [high, sub(x, high)];
  });
  return add(sub(mul(a1, b1), mul(a, b)), mul(a1, b2), mul(a2, b1), mul(a2, b2));
}

const EXPANSIONS: Record<Elementary, (format: Precision, ...args: Scalar[]) => Scalar> = {
  sin: (format, x) => sineAndCosine(format, x)[0],
  cos: (format, x) => sineAndCosine(format, x)[1],
  atan2: arcTangent,
  exp: exponential,
  log: logarithm,
  mod: remainder,
  pow: power,
};

/** For `rewrite`: the arithmetic that computes an elementary function. */
export function expandElementary({ op, args }: Expression, format = DOUBLE): Scalar | undefined {
  return op in EXPANSIONS ? EXPANSIONS[op as Elementary](format, ...args) : undefined;
}
