// One curve, measured. A parameter runs from 0 to 1 with an equal share for each span; a fraction is
// a share of the length.

import { arcs, type FlatCurve } from './arc-length.ts';
import { accelerationOn, controlsOf, pointOn, velocityOn } from './cubics.ts';
import { CLOSED, KIND, type Geometry } from './geometry.ts';
import type { Surface } from './surface.ts';
import { vec, type Vec } from '../core/vec.ts';

const SMOOTH_STEPS = 16;
const scratch = new Float64Array(3);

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
  /** @internal */
  readonly flat: FlatCurve;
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
    const { lengths, spans, steps } = this;
    const numbers = new Float64Array(3 * controls.length);
    for (let at = 0; at < numbers.length; at++) numbers[at] = controls[Math.floor(at / 3)][at % 3];
    this.flat = { controls: numbers, controlsAt: 0, lengths, lengthsAt: 0, spans, steps };
    for (let step = 1; step < lengths.length; step++)
      lengths[step] = lengths[step - 1] + arcs.lengthInto(this.flat, step - 1, 1);
  }

  get length(): number {
    return this.lengths[this.lengths.length - 1];
  }

  fractionAt(parameter: number): number {
    const [step, share] = this.stepAt(parameter);
    return (
      this.length && (this.lengths[step] + arcs.lengthInto(this.flat, step, share)) / this.length
    );
  }

  parameterAt(fraction: number): number {
    return arcs.parameterAt(this.flat, fraction);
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
    arcs.tangentIn(this.flat, step, share, scratch);
    return vec.at(scratch, 0);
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
