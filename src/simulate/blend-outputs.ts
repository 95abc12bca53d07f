// A solver's outputs between two steps. How a value is blended follows from the type of its channel.

import { blendFrames } from '../geometry/blend.ts';
import { copyCloud, stillParticles, type Frame, type Particles } from '../geometry/cloud.ts';
import type { Geometry, Instances } from '../geometry/geometry.ts';
import { composeMatrix, decomposeMatrix, type Matrix } from '../kernel/matrix.ts';
import { blendRotations } from '../kernel/rotation.ts';
import { familyOf, NUMBER_TYPES, type ChannelType } from '../kit/channel-types.ts';

/** A time between two steps, and the times of those. */
export interface Between {
  readonly from: number;
  readonly to: number;
  readonly time: number;
}

type Numbers = readonly number[];

/** Whole numbers, switches, choices, text and all else that cannot change gradually hold until the next step. */
export function blendOutput(type: ChannelType, a: unknown, b: unknown, between: Between): unknown {
  const share = (between.time - between.from) / (between.to - between.from);
  if (a === b || a === null || b === null) return a;
  if (NUMBER_TYPES.some((name) => name === type)) return lerp(a as number, b as number, share);
  if (type === 'quaternion') return blendRotations(a as Numbers, b as Numbers, share);
  if (type === 'matrix') return blendMatrices(a as Numbers, b as Numbers, share);
  if (familyOf(type) === 'vector') return lerpList(a as Numbers, b as Numbers, share);
  if (type === 'geometry') return blendGeometry(a as Geometry, b as Geometry, share);
  return type === 'particles' ? blendParticles(a as Particles, b as Particles, between) : a;
}

const lerp = (a: number, b: number, share: number): number => a + share * (b - a);

const lerpList = (a: Numbers, b: Numbers, share: number): Numbers =>
  a.map((x, at) => lerp(x, b[at], share));

function lerpArray(a: Float32Array, b: Float32Array, share: number): Float32Array {
  const blended = new Float32Array(a.length);
  for (let at = 0; at < a.length; at++) blended[at] = lerp(a[at], b[at], share);
  return blended;
}

/** Part by part, so that what turns does not shrink on the way. */
function blendMatrices(a: Numbers, b: Numbers, share: number): Matrix {
  const from = decomposeMatrix(a);
  const to = decomposeMatrix(b);
  const part = (name: keyof typeof from): Numbers =>
    lerpList(from[name] as Numbers, to[name] as Numbers, share);
  return composeMatrix({
    translation: part('translation'),
    rotation: blendRotations(from.rotation, to.rotation, share),
    shear: part('shear'),
    scale: part('scale'),
  });
}

/** Points and instances move in straight lines, unless their number changes. All else is the earlier step's. */
function blendGeometry(a: Geometry, b: Geometry, share: number): Geometry {
  const isMoving = a.points !== b.points && a.points.length === b.points.length;
  const instances = a.instances?.map((own, at) => blendInstances(own, b.instances?.[at], share));
  return {
    ...a,
    points: isMoving ? lerpArray(a.points, b.points, share) : a.points,
    ...(instances && { instances }),
  };
}

function blendInstances(a: Instances, b: Instances | undefined, share: number): Instances {
  if (b?.count !== a.count || a.ids.some((id, at) => id !== b.ids[at])) return a;
  return {
    ...a,
    translations: lerpArray(a.translations, b.translations, share),
    rotations: nlerpArray(a.rotations, b.rotations, share),
    scales: lerpArray(a.scales, b.scales, share),
  };
}

/** Normalized linear interpolation of quaternions, the short way round. */
function nlerpArray(a: Float32Array, b: Float32Array, share: number): Float32Array {
  const blended = new Float32Array(a.length);
  for (let first = 0; first < a.length; first += 4) {
    let dot = 0;
    for (let at = first; at < first + 4; at++) dot += a[at] * b[at];
    const weight = dot < 0 ? -share : share;
    const length = Math.sqrt(1 - 2 * share * (1 - share) * (1 - Math.abs(dot)));
    for (let at = first; at < first + 4; at++)
      blended[at] = ((1 - share) * a[at] + weight * b[at]) / length;
  }
  return blended;
}

function blendParticles(a: Particles, b: Particles, { from, to, time }: Between): Particles {
  const frameOf = (particles: Particles, own: number): Frame => ({
    ageMax: 0,
    ...particles.cloud(),
    time: own,
    events: new Float32Array(),
  });
  // The next call of `cloud` may reuse the arrays.
  return stillParticles(blendFrames(copyCloud(frameOf(a, from)), copyCloud(frameOf(b, to)), time));
}
