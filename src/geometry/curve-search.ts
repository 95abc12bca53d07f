// Places on a curve: the nearest to a point, and enough to follow its bends.

import { accelerationOn, pointOn, velocityOn } from './cubics.ts';
import { sequence } from '../core/arrays.ts';
import { curvesOf, type Curve } from './curve.ts';
import { checkSize, CLOSED, createGeometry, KIND, type Geometry } from './geometry.ts';
import { withCurveData } from './inherit.ts';
import { mergeGeometry } from './merge.ts';
import { vec, type Vec } from '../core/vec.ts';

/** Less of a turn than this, in radians, is none. */
const STRAIGHT = 1e-4;

const squareTo = (a: Vec, b: Vec): number =>
  (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;

/** A span lies within the box around its control points. */
function leastSquare(controls: readonly Vec[], span: number, point: Vec): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = controls[3 * span][axis];
    const b = controls[3 * span + 1][axis];
    const c = controls[3 * span + 2][axis];
    const d = controls[3 * span + 3][axis];
    sum += Math.max(Math.min(a, b, c, d) - point[axis], point[axis] - Math.max(a, b, c, d), 0) ** 2;
  }
  return sum;
}

/** The parameter of the place on a curve that is nearest to a point. */
export function closestOn({ controls, spans, steps }: Curve, point: Vec): number {
  let best = 0;
  let least = Infinity;
  const consider = (span: number, t: number): void => {
    const square = squareTo(pointOn(controls, span, t), point);
    if (!(square < least)) return;
    best = span + t;
    least = square;
  };
  const slopeAt = (span: number, t: number): number =>
    vec.dot(vec.sub(pointOn(controls, span, t), point), velocityOn(controls, span, t));
  for (let span = 0; span < spans; span++) consider(span, 0);
  consider(spans - 1, 1);

  for (let span = 0; span < spans; span++) {
    if (leastSquare(controls, span, point) >= least) continue;
    // The distance has a low wherever its slope rises through zero.
    for (let step = 0, before = slopeAt(span, 0); step < steps; step++) {
      let low = step / steps;
      let high = (step + 1) / steps;
      const after = slopeAt(span, high);
      if (before <= 0 && after >= 0) {
        let t = (low + high) / 2;
        for (let round = 0; round < 40; round++) {
          const gap = vec.sub(pointOn(controls, span, t), point);
          const velocity = velocityOn(controls, span, t);
          const slope = vec.dot(gap, velocity);
          if (slope > 0) high = t;
          else low = t;
          const change =
            slope / (vec.dot(velocity, velocity) + vec.dot(gap, accelerationOn(controls, span, t)));
          if (Math.abs(change) < 1e-12) break;
          t = t - change > low && t - change < high ? t - change : (low + high) / 2;
        }
        consider(span, t);
      }
      before = after;
    }
  }
  return best / spans;
}

/**
 * Parameters from 0 to 1, between which the curve turns by about `angle` at most, and runs no further than
 * `spacing` unless that is 0. Corners, and the ends of straight runs, are among them.
 */
export function sampleByAngle(curve: Curve, angle: number, spacing = 0): number[] {
  const { spans, steps, length } = curve;
  const count = spans * steps;
  const turns = Array.from({ length: count }, (_, step) => {
    const middle = curve.tangentIn(step, 0.5);
    return (
      vec.angle(curve.tangentIn(step, 0), middle) + vec.angle(middle, curve.tangentIn(step, 1))
    );
  });
  const costs = turns.map((turn, step) => {
    const run =
      spacing &&
      (length * (curve.fractionAt((step + 1) / count) - curve.fractionAt(step / count))) / spacing;
    return Math.max(turn / angle, run);
  });
  checkSize(Math.round(costs.reduce((sum, cost) => sum + cost, 0)));
  const isStraight = (span: number): boolean =>
    turns.slice(span * steps, (span + 1) * steps).every((turn) => turn < STRAIGHT / steps);
  const isBreak = (span: number): boolean =>
    span === spans ||
    isStraight(span - 1) !== isStraight(span) ||
    vec.angle(curve.tangentIn(span * steps - 1, 1), curve.tangentIn(span * steps, 0)) > STRAIGHT;

  const parameters = [0];
  for (let span = 1, first = 0; span <= spans; span++) {
    if (!isBreak(span)) continue;
    const total = costs.slice(first, span * steps).reduce((sum, cost) => sum + cost, 0);
    const pieces = Math.ceil(total - 1e-3);
    for (let piece = 1, step = first, spent = 0; piece < pieces; piece++) {
      const wanted = (piece * total) / pieces;
      while (spent + costs[step] < wanted) spent += costs[step++];
      parameters.push((step + (wanted - spent) / costs[step]) / count);
    }
    parameters.push(span / spans);
    first = span * steps;
  }
  return parameters;
}

/** The curves of a geometry as polylines, which keep their data. With `fill`, each closed curve becomes a face. */
export function polylinesOf(
  geometry: Geometry,
  angle: number,
  spacing = 0,
  fill = false,
): Geometry {
  const sampled = curvesOf({ geometry }).map((curve) => ({
    curve,
    parameters: sampleByAngle(curve, angle, spacing).slice(0, curve.isClosed ? -1 : undefined),
  }));
  const lines = sampled.map(({ curve, parameters }) => {
    const points = Float32Array.from(
      parameters.flatMap((parameter) => curve.positionAt(parameter)),
    );
    const kinds = !curve.isClosed ? KIND.polyline : fill ? KIND.face : KIND.polyline + CLOSED;
    return createGeometry({
      points,
      corners: sequence(parameters.length),
      starts: parameters.length,
      kinds,
    });
  });
  return withCurveData(mergeGeometry(lines), geometry, () =>
    sampled.flatMap(({ curve: { polygon }, parameters }) =>
      parameters.map((parameter) => ({ polygon, parameter })),
    ),
  );
}
