// Lengths along a chain of cubic Bézier spans, and the place at a given length. It allocates nothing, and any thread can run it.

import { portable } from '../core/portable.ts';

/** Gauss and Legendre's five places from −1 to 1, with their weights. */
const GAUSS = [
  [0, 128 / 225],
  ...[-1, 1].flatMap((side) =>
    [-1, 1].map((far) => [
      (side * Math.sqrt(5 + far * 2 * Math.sqrt(10 / 7))) / 3,
      (322 - far * 13 * Math.sqrt(70)) / 900,
    ]),
  ),
];

/** A curve in arrays that it may share with others. */
export interface FlatCurve {
  /** Three numbers for each control point, from `controlsAt` on. */
  controls: Float64Array;
  controlsAt: number;
  /** The length up to each step, from `lengthsAt` on. */
  lengths: Float64Array;
  lengthsAt: number;
  spans: number;
  /** How many steps one span has. */
  steps: number;
}

export const arcs = portable((gauss) => {
  const scratch = new Float64Array(3);
  const norm = (v: Float64Array): number => Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);

  /** Writes the point at `t` of a span, or else its derivative. */
  function evaluate(
    curve: FlatCurve,
    span: number,
    t: number,
    isPoint: boolean,
    into: Float64Array,
  ): void {
    const { controls } = curve;
    const u = 1 - t;
    const a = isPoint ? u * u * u : -3 * u * u;
    const b = isPoint ? 3 * u * u * t : 3 * u * (u - 2 * t);
    const c = isPoint ? 3 * u * t * t : 3 * t * (2 * u - t);
    const d = isPoint ? t * t * t : 3 * t * t;
    for (let axis = 0, at = curve.controlsAt + 9 * span; axis < 3; axis++, at++)
      into[axis] =
        a * controls[at] + b * controls[at + 3] + c * controls[at + 6] + d * controls[at + 9];
  }

  const spanOf = ({ steps }: FlatCurve, step: number): number => Math.floor(step / steps);
  const tOf = ({ steps }: FlatCurve, step: number, share: number): number =>
    ((step % steps) + share) / steps;

  function speedIn(curve: FlatCurve, step: number, share: number): number {
    evaluate(curve, spanOf(curve, step), tOf(curve, step, share), false, scratch);
    return norm(scratch);
  }

  /** The length of a share of one step. */
  function lengthInto(curve: FlatCurve, step: number, share: number): number {
    let sum = 0;
    for (let at = 0; at < gauss.length; at++)
      sum += gauss[at][1] * speedIn(curve, step, (share * (gauss[at][0] + 1)) / 2);
    return (sum * share) / curve.steps / 2;
  }

  /** The parameter at a fraction of the length. */
  function parameterAt(curve: FlatCurve, fraction: number): number {
    const { lengths, lengthsAt, steps } = curve;
    const count = curve.spans * steps;
    const wanted = Math.min(Math.max(fraction, 0), 1) * lengths[lengthsAt + count];
    let step = 0;
    for (let last = count - 1; step < last;) {
      const middle = (step + last + 1) >> 1;
      if (lengths[lengthsAt + middle] <= wanted) step = middle;
      else last = middle - 1;
    }
    const rest = wanted - lengths[lengthsAt + step];
    const whole = lengths[lengthsAt + step + 1] - lengths[lengthsAt + step];
    // Newton's method, which halves its bracket when a guess leaves it.
    let share = whole && rest / whole;
    let below = 0;
    let above = 1;
    for (let round = 0; round < 40; round++) {
      const excess = lengthInto(curve, step, share) - rest;
      if (Math.abs(excess) <= 1e-12 * whole) break;
      if (excess > 0) above = share;
      else below = share;
      share -= (excess * steps) / speedIn(curve, step, share);
      if (!(share > below && share < above)) share = (below + above) / 2;
    }
    return (step + share) / count;
  }

  function pointIn(curve: FlatCurve, step: number, share: number, point: Float64Array): void {
    evaluate(curve, spanOf(curve, step), tOf(curve, step, share), true, point);
  }

  /** Gives a vector the length 1, if it is longer than `least`. Says whether it is. */
  function normalize(vector: Float64Array, least: number): boolean {
    const length = norm(vector);
    for (let axis = 0; axis < 3 && length > least; axis++) vector[axis] *= 1 / length;
    return length > least;
  }

  /** Within one step, so a share of 1 is the tangent before a corner. */
  function tangentIn(curve: FlatCurve, step: number, share: number, tangent: Float64Array): void {
    const span = spanOf(curve, step);
    const t = tOf(curve, step, share);
    evaluate(curve, span, t, false, tangent);
    if (normalize(tangent, 1e-9)) return;
    // A handle lies on its point, or the span has no length.
    evaluate(curve, span, t < 0.5 ? t + 1e-4 : t - 1e-4, false, tangent);
    if (normalize(tangent, 1e-13)) return;
    const { controls, controlsAt } = curve;
    const leads = (from: number, to: number): boolean => {
      for (let axis = 0; axis < 3; axis++)
        tangent[axis] =
          controls[controlsAt + 3 * to + axis] - controls[controlsAt + 3 * from + axis];
      return normalize(tangent, 1e-9);
    };
    const own = 3 * span;
    for (let ahead = own + 1; ahead <= 3 * curve.spans; ahead++) if (leads(own, ahead)) return;
    for (let behind = own - 1; behind >= 0; behind--) if (leads(behind, own)) return;
    tangent.set([0, 0, 1]);
  }

  return { lengthInto, parameterAt, pointIn, tangentIn };
}, GAUSS);
