// Every kind of curve as one chain of cubic Bézier spans.

import { CLOSED, KIND, type Geometry } from './geometry.ts';
import { vec, type Vec } from '../core/vec.ts';

/** Three for each span, and one more. A closed curve ends where it starts. */
export function controlsOf(
  { points, polygons: { starts, corners, kinds } }: Geometry,
  polygon: number,
): Vec[] {
  const kind = kinds?.[polygon] ?? KIND.face;
  const own = Array.from(corners.subarray(starts[polygon], starts[polygon + 1]), (point) =>
    vec.at(points, point),
  );
  const isClosed = kind === KIND.face || kind > CLOSED;
  const all = isClosed ? [...own, own[0]] : own;
  if (kind % CLOSED === KIND.bezier) return all.slice(0, all.length - ((all.length - 1) % 3));

  const last = all.length - 1;
  // Catmull and Rom's tangents. An open end points at its neighbour.
  const slopeAt = (at: number): Vec => {
    const before = at ? all[at - 1] : isClosed ? all[last - 1] : undefined;
    const after = at < last ? all[at + 1] : isClosed ? all[1] : undefined;
    return vec.scale(vec.sub(after ?? all[at], before ?? all[at]), before && after ? 0.5 : 1);
  };
  return all.flatMap((point, at) => {
    if (at === last) return [point];
    const chord = vec.sub(all[at + 1], point);
    const [leaving, arriving] =
      kind % CLOSED === KIND.spline ? [slopeAt(at), slopeAt(at + 1)] : [chord, chord];
    return [point, vec.add(point, leaving, 1 / 3), vec.add(all[at + 1], arriving, -1 / 3)];
  });
}

function blend(
  controls: readonly Vec[],
  span: number,
  a: number,
  b: number,
  c: number,
  d: number,
): Vec {
  const p = controls[3 * span];
  const q = controls[3 * span + 1];
  const r = controls[3 * span + 2];
  const s = controls[3 * span + 3];
  return [
    a * p[0] + b * q[0] + c * r[0] + d * s[0],
    a * p[1] + b * q[1] + c * r[1] + d * s[1],
    a * p[2] + b * q[2] + c * r[2] + d * s[2],
  ];
}

export function pointOn(controls: readonly Vec[], span: number, t: number): Vec {
  const u = 1 - t;
  return blend(controls, span, u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t);
}

export function velocityOn(controls: readonly Vec[], span: number, t: number): Vec {
  const u = 1 - t;
  return blend(controls, span, -3 * u * u, 3 * u * (u - 2 * t), 3 * t * (2 * u - t), 3 * t * t);
}

export function accelerationOn(controls: readonly Vec[], span: number, t: number): Vec {
  return blend(controls, span, 6 - 6 * t, 18 * t - 12, 6 - 18 * t, 6 * t);
}
