// How a replica stands, as a kernel. The exact path runs it in f64, and the view in a SIMD loop or a shader.

import { choose, type Scalar } from '../kernel/expression.ts';
import { abs, add, clamp, cos, div, equal, less, max } from '../kernel/scalar.ts';
import { mul, sin, sub, when } from '../kernel/scalar.ts';
import { length, scaleVector, type Vector } from '../kernel/vector.ts';
import type { Cloud } from './cloud.ts';
import { hasFeature, loadFeature, loadIds } from './load-features.ts';
import { randomOf, SIZE, streamOf, TURN } from './replica-choice.ts';

export interface Posing {
  readonly size: number;
  readonly align: string;
  readonly sizeSpread: number;
  readonly rotSpread: readonly number[];
  readonly seed: number;
}

const COMMON = ['pos.X', 'pos.Y', 'pos.Z', 'size', 'dissolve'];
/** The features that a pose is made from, for each of `ALIGNS`. */
export const POSE_FEATURES = [
  COMMON,
  [...COMMON, 'vel.X', 'vel.Y', 'vel.Z'],
  [...COMMON, 'orient.X', 'orient.Y', 'orient.Z', 'orient.W'],
];
const ALIGNS = ['none', 'velocity', 'orient'];

/** The columns of a pose: the ids, and then its features. */
export const POSE_COLUMNS = 10;
export const SIZE_COLUMN = 4;
export const POSE_UNIFORMS = 7;

/** The first is the place in `POSE_FEATURES` of what aligns the replicas, which is nothing if the particles lack it. */
export function poseUniformsOf(
  cloud: Cloud,
  { size, align, sizeSpread, rotSpread, seed }: Posing,
): number[] {
  const wanted = Math.max(ALIGNS.indexOf(align), 0);
  const isAligned = POSE_FEATURES[wanted].every(
    (name, at) => at < COMMON.length || hasFeature(cloud, name),
  );
  return [isAligned ? wanted : 0, size, sizeSpread, seed, ...rotSpread];
}

/** Copies a batch of a pose's columns to the scratch memory, `stride` bytes apart, and gives its uniforms. */
export function loadPoses(
  cloud: Cloud,
  posing: Posing,
  first: number,
  count: number,
  base: number,
  stride: number,
): number[] {
  const uniforms = poseUniformsOf(cloud, posing);
  if (posing.sizeSpread || posing.rotSpread.some(Boolean)) loadIds(cloud, first, count, base);
  POSE_FEATURES[uniforms[0]].forEach((name, index) =>
    loadFeature(cloud, name, Number(name === 'size'), first, count, base + stride * (1 + index)),
  );
  return uniforms;
}

export interface Pose {
  readonly translation: Vector;
  /** A unit quaternion. */
  readonly rotation: Vector;
  readonly scale: Scalar;
}

/** `isSingle` is for a loop in f32, which needs more care to come out the same. */
export function poseOf(
  [id, x, y, z, ownSize, dissolve, ...turn]: readonly Scalar[],
  [mode, size, sizeSpread, seed, ...rotSpread]: readonly Scalar[],
  isSingle: boolean,
): Pose {
  const spread = when(
    equal(sizeSpread, 0),
    1,
    sub(1, mul(sizeSpread, randomOf(id, streamOf(seed, SIZE)))),
  );
  const scale = mul(size, ownSize, sub(1, clamp(dissolve, 0, 1)), spread);

  // The square of a velocity that drag has all but stopped is too small for f32.
  const inRange = (vector: Vector): Vector => {
    const largest = vector.map(abs).reduce((a, b) => max(a, b));
    return isSingle ? vector.map((part) => div(part, largest)) : vector;
  };
  const aligned = choose(mode, [
    [0, 0, 0, 1],
    turnFromY(inRange(turn.slice(0, 3)), isSingle),
    unitQuaternion(inRange(turn)),
  ]);
  const angles = rotSpread.map((most, axis) =>
    mul(most, sub(mul(2, randomOf(id, streamOf(seed, TURN + axis))), 1)),
  );
  const isStraight = equal(add(...rotSpread.map(abs)), 0);
  return {
    translation: [x, y, z],
    rotation: when(isStraight, aligned, turned(aligned, angles)),
    scale,
  };
}

/** A quaternion of no length gives no rotation. */
function unitQuaternion(quaternion: Vector): Vector {
  const size = length(quaternion);
  const [x, y, z, w] = scaleVector(quaternion, div(1, size));
  return [x, y, z, when(less(0, size), w, 1)];
}

/** The shortest turn from Y to a direction. To point straight down, it turns about Z. */
function turnFromY(direction: Vector, isSingle: boolean): Vector {
  const [x, y, z] = scaleVector(direction, div(1, length(direction)));
  // Near straight down, f32 would lose all the digits of 1 + y.
  const w = isSingle
    ? when(less(y, 0), div(add(mul(x, x), mul(z, z)), sub(1, y)), add(y, 1))
    : add(y, 1);
  return when(less(w, 1e-8), [0, 0, 1, 0], unitQuaternion([z, 0, sub(0, x), w]));
}

/** Multiplies a quaternion from the right by Euler angles, of which Z acts first and Y last. */
function turned([x, y, z, w]: Vector, angles: Vector): Vector {
  const [c1, c2, c3] = angles.map((angle) => cos(mul(angle, 0.5)));
  const [s1, s2, s3] = angles.map((angle) => sin(mul(angle, 0.5)));
  const bx = add(mul(s1, c2, c3), mul(c1, s2, s3));
  const by = sub(mul(c1, s2, c3), mul(s1, c2, s3));
  const bz = sub(mul(c1, c2, s3), mul(s1, s2, c3));
  const bw = add(mul(c1, c2, c3), mul(s1, s2, s3));
  return [
    sub(add(mul(x, bw), mul(w, bx), mul(y, bz)), mul(z, by)),
    sub(add(mul(y, bw), mul(w, by), mul(z, bx)), mul(x, bz)),
    sub(add(mul(z, bw), mul(w, bz), mul(x, by)), mul(y, bx)),
    sub(sub(sub(mul(w, bw), mul(x, bx)), mul(y, by)), mul(z, bz)),
  ];
}
