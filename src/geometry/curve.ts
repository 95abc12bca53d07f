// One curve, measured. A parameter runs from 0 to 1 with an equal share for each span; a fraction is
// a share of the length.

import { lastUpTo } from '../core/arrays.ts';
import { accelerationOn, controlsOf, pointOn, velocityOn } from './cubics.ts';
import { CLOSED, KIND, type Geometry } from './geometry.ts';
import type { Surface } from './surface.ts';
import { vec, type Vec } from '../core/vec.ts';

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
const SMOOTH_STEPS = 16;

export interface CurvePoint {
  readonly position: Vec;
  readonly tangent: Vec;
  /** At right angles to the tangent. It starts as near to up as it can, and twists as little as it can. */
  readonly normal: Vec;
  /** One over the radius of the bend. */
  readonly curvature: number;
}

/** A rotation-minimizing frame. */
type Axes = Omit<CurvePoint, 'curvature'>;

const mirrored = (vector: Vec, across: Vec): Vec =>
  vec.dot(across, across) > 1e-24
    ? vec.add(vector, across, (-2 * vec.dot(vector, across)) / vec.dot(across, across))
    : vector;

/** By double reflection (Wang and others, 2008). At a corner it is the shortest turn. */
function carried(from: Axes, position: Vec, tangent: Vec): Vec {
  const chord = vec.sub(position, from.position);
  const first = vec.length(chord) > 1e-9 ? chord : from.tangent;
  return vec.across(
    tangent,
    mirrored(mirrored(from.normal, first), vec.sub(tangent, mirrored(from.tangent, first))),
  );
}

/**
 * A chain of cubic Bézier spans. A parameter runs from 0 to 1 and gives each span an equal share; a fraction is a
 * share of the length.
 */
export class Curve {
  readonly spans: number;
  /** How many steps of the tables one span has. */
  readonly steps: number;
  /** The length up to each step. */
  private readonly lengths: Float64Array;
  /** At the start of each step, and how far a closed curve's normal must be turned to meet itself. */
  private axes?: { list: Axes[]; twist: number };

  constructor(
    readonly controls: readonly Vec[],
    readonly isClosed: boolean,
    isStraight: boolean,
    /** Its number among the polygons of its mesh. */
    readonly polygon = 0,
  ) {
    this.spans = (controls.length - 1) / 3;
    this.steps = isStraight ? 1 : SMOOTH_STEPS;
    this.lengths = new Float64Array(this.spans * this.steps + 1);
    for (let step = 1; step < this.lengths.length; step++)
      this.lengths[step] = this.lengths[step - 1] + this.lengthInto(step - 1, 1);
  }

  get length(): number {
    return this.lengths[this.lengths.length - 1];
  }

  fractionAt(parameter: number): number {
    const [step, share] = this.stepAt(parameter);
    return this.length && (this.lengths[step] + this.lengthInto(step, share)) / this.length;
  }

  parameterAt(fraction: number): number {
    const { lengths, steps } = this;
    const wanted = Math.min(Math.max(fraction, 0), 1) * this.length;
    const step = Math.max(Math.min(lastUpTo(lengths, wanted), lengths.length - 2), 0);
    const rest = wanted - lengths[step];
    const whole = lengths[step + 1] - lengths[step];
    // Newton's method, which halves its bracket when a guess leaves it.
    let share = whole && rest / whole;
    let below = 0;
    let above = 1;
    for (let round = 0; round < 40; round++) {
      const excess = this.lengthInto(step, share) - rest;
      if (Math.abs(excess) <= 1e-12 * whole) break;
      if (excess > 0) above = share;
      else below = share;
      share -=
        (excess * steps) / vec.length(velocityOn(this.controls, ...this.placeOf(step, share)));
      if (!(share > below && share < above)) share = (below + above) / 2;
    }
    return (step + share) / (lengths.length - 1);
  }

  positionAt(parameter: number): Vec {
    return pointOn(this.controls, ...this.placeOf(...this.stepAt(parameter)));
  }

  tangentAt(parameter: number): Vec {
    return this.tangentIn(...this.stepAt(parameter));
  }

  /** The `position`, `tangent`, `normal` and `curvature` there. */
  at(parameter: number): CurvePoint {
    const { list, twist } = (this.axes ??= this.carryNormal());
    const [step, share] = this.stepAt(parameter);
    const place = this.placeOf(step, share);
    const position = pointOn(this.controls, ...place);
    const tangent = this.tangentIn(step, share);
    const plain = carried(list[step], position, tangent);
    const angle = twist && twist * this.fractionAt(parameter);
    const velocity = velocityOn(this.controls, ...place);
    const bend =
      this.steps > 1 ? vec.length(vec.cross(velocity, accelerationOn(this.controls, ...place))) : 0;
    return {
      position,
      tangent,
      normal: vec.add(
        vec.scale(plain, Math.cos(angle)),
        vec.cross(tangent, plain),
        Math.sin(angle),
      ),
      curvature: vec.length(velocity) > 1e-9 ? bend / vec.length(velocity) ** 3 : 0,
    };
  }

  /** Within one step, so a share of 1 is the tangent before a corner. */
  tangentIn(step: number, share: number): Vec {
    const { controls } = this;
    const [span, t] = this.placeOf(step, share);
    const velocity = velocityOn(controls, span, t);
    if (vec.length(velocity) > 1e-9) return vec.unit(velocity);
    // A handle lies on its point, or the span has no length.
    const inward = velocityOn(controls, span, t < 0.5 ? t + 1e-4 : t - 1e-4);
    if (vec.length(inward) > 1e-13) return vec.unit(inward);
    const apart = (point: Vec): boolean => vec.length(vec.sub(point, controls[3 * span])) > 1e-9;
    const ahead = controls.find((point, at) => at > 3 * span && apart(point));
    const behind = controls.findLast((point, at) => at < 3 * span && apart(point));
    return vec.unit(
      vec.sub(ahead ?? controls[3 * span], ahead || !behind ? controls[3 * span] : behind),
      [0, 0, 1],
    );
  }

  private stepAt(parameter: number): [step: number, share: number] {
    const count = this.lengths.length - 1;
    const place = Math.min(Math.max(parameter, 0), 1) * count;
    const step = Math.min(Math.floor(place), count - 1);
    return [step, place - step];
  }

  private placeOf(step: number, share: number): [span: number, t: number] {
    return [Math.floor(step / this.steps), ((step % this.steps) + share) / this.steps];
  }

  private lengthInto(step: number, share: number): number {
    let sum = 0;
    for (const [place, weight] of GAUSS)
      sum +=
        weight *
        vec.length(velocityOn(this.controls, ...this.placeOf(step, (share * (place + 1)) / 2)));
    return (sum * share) / this.steps / 2;
  }

  private carryNormal(): { list: Axes[]; twist: number } {
    const list: Axes[] = [];
    let last: Axes | undefined;
    const reach = (step: number, share: number): Axes => {
      const position = pointOn(this.controls, ...this.placeOf(step, share));
      const tangent = this.tangentIn(step, share);
      return (last = {
        position,
        tangent,
        normal: last ? carried(last, position, tangent) : vec.across(tangent, [0, 1, 0]),
      });
    };
    for (let step = 0; step + 1 < this.lengths.length; step++) {
      list.push(reach(step, 0));
      if ((step + 1) % this.steps === 0) reach(step, 1);
    }
    if (!this.isClosed) return { list, twist: 0 };
    const { normal, tangent } = list[0];
    const arrived = reach(0, 0).normal;
    return {
      list,
      twist: Math.atan2(vec.dot(vec.cross(arrived, normal), tangent), vec.dot(arrived, normal)),
    };
  }
}

/** The curves of each mesh in its own space, and where it was last asked for in the world. */
type KnownCurves = WeakMap<Geometry, { matrix?: readonly number[]; curves: Curve[] }>;
const own: KnownCurves = new WeakMap();
const placed: KnownCurves = new WeakMap();

/** The curves of a mesh, where its matrix puts them. If it has none, the outlines of its faces stand in. */
export function curvesOf({
  geometry,
  matrix,
}: Pick<Surface, 'geometry'> & Partial<Surface>): Curve[] {
  const known = matrix ? placed : own;
  const last = known.get(geometry);
  if (last && String(last.matrix) === String(matrix)) return last.curves;
  const { kinds, starts } = geometry.polygons;
  const hasCurves = kinds?.some((kind) => kind > KIND.dots);
  const curves: Curve[] = [];
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const kind = kinds?.[polygon] ?? KIND.face;
    if (hasCurves ? kind <= KIND.dots : kind) continue;
    const controls = controlsOf(geometry, polygon).map((point) =>
      matrix ? vec.point(matrix, point) : point,
    );
    if (controls.length > 1)
      curves.push(
        new Curve(controls, !kind || kind > CLOSED, kind % CLOSED <= KIND.polyline, polygon),
      );
  }
  known.set(geometry, { matrix, curves });
  return curves;
}
