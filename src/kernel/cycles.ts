// What lies outside a span: the six end behaviours of a curve.

import { choose, type Scalar } from './expression.ts';
import { add, clamp, div, floor, less, max, mod, mul, sub, when, abs } from './scalar.ts';

export interface Span {
  readonly start: Scalar;
  readonly end: Scalar;
  /** Indexes into ENDS. */
  readonly before: Scalar;
  readonly after: Scalar;
  /** The value at the end, less that at the start. */
  readonly rise: Scalar;
  readonly slopeBefore: Scalar;
  readonly slopeAfter: Scalar;
}

/** The value at `x` is `gain` times the value at `within`, plus `offset`. */
export function wrap(x: Scalar, span: Span): [within: Scalar, offset: Scalar, gain: Scalar] {
  const { start, end } = span;
  const isBefore = less(x, start);
  const isAfter = less(end, x);
  const length = sub(end, start);
  // A frame that rounding has put just before the start of a cycle belongs to that cycle.
  const cycles = floor(add(div(sub(x, start), length), 1e-12));
  const phase = clamp(sub(sub(x, start), mul(cycles, length)), 0, length);
  const nearest = clamp(x, start, end);
  const slope = when(isBefore, span.slopeBefore, span.slopeAfter);
  return choose(mul(max(isBefore, isAfter), when(isBefore, span.before, span.after)), [
    [nearest, 0, 1],
    [nearest, 0, 0],
    [add(start, phase), 0, 1],
    [when(abs(mod(cycles, 2)), sub(end, phase), add(start, phase)), 0, 1],
    [add(start, phase), mul(cycles, span.rise), 1],
    [nearest, mul(sub(x, nearest), slope), 1],
  ]);
}
