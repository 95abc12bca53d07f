// What is known of a point that is shaded. A back end supplies the few below, and the rest follow.
//
//   pos  objectPos  restPos  uvw  uv1  vertexColor  vertexAlpha  eye  isBack
//   raw:normal  raw:objectNormal  raw:restNormal  raw:faceNormal    of any length
//   lit:…                                                           the components of the light
//
// Any other name is a feature of the particle that the surface belongs to.

import { BORN, type Cloud } from '../geometry/cloud.ts';
import type { Scalar } from '../kernel/expression.ts';
import { random } from '../kernel/noise.ts';
import { abs, atan2, div, min, mul, sqrt, sub } from '../kernel/scalar.ts';
import { dot, length, normalize, subVectors, type Vector } from '../kernel/vector.ts';
import { initialOf } from '../kit/features.ts';

interface Known {
  sample(name: string): Scalar;
  vector(name: string): Vector;
}

const sightOf = (known: Known): Vector => subVectors(known.vector('pos'), known.vector('eye'));

const DERIVED: Record<string, (known: Known) => Scalar | Vector> = {
  normal: (known) => normalize(known.vector('raw:normal')),
  objectNormal: (known) => normalize(known.vector('raw:objectNormal')),
  restNormal: (known) => normalize(known.vector('raw:restNormal')),
  faceNormal: (known) => normalize(known.vector('raw:faceNormal')),
  viewRay: (known) => normalize(sightOf(known)),
  viewDistance: (known) => length(sightOf(known)),
  facing: (known) => min(abs(dot(known.vector('normal'), known.vector('viewRay'))), 1),
  incidence(known) {
    const cosine = known.sample('facing');
    return atan2(sqrt(sub(1, mul(cosine, cosine))), cosine);
  },
  speed: (known) => length(known.vector('vel')),
  lifeShare: (known) => min(div(known.sample('age'), known.sample('life')), 1),
  random: (known) => random(0, -1, known.sample('id')),
};

export function derivedSample(name: string, known: Known): Scalar | undefined {
  if (name === 'uvw.Z') return 0;
  const [whole, part] = name.split('.');
  return Object.hasOwn(DERIVED, whole)
    ? [DERIVED[whole](known)].flat()[part ? 'XYZ'.indexOf(part) : 0]
    : undefined;
}

export const isOfParticle = (name: string): boolean =>
  !/^(pos|objectPos|restPos|uvw|uv1|vertexColor|vertexAlpha|eye|isBack|raw:\w+|lit:\w+|d[xy]:.*)(\.|$)/.test(
    name,
  );
export const isOfView = (name: string): boolean => /^(eye\.|isBack$)/.test(name);
export const isOfWorld = (name: string): boolean =>
  /^(pos|eye|raw:normal|raw:faceNormal)\./.test(name);

/** What a sample is where there is nothing to take it from. */
export const defaultSample = (name: string): number =>
  /^vertex(Color\.|Alpha$)/.test(name) ? 1 : initialOf(name);

/** A feature of each particle, or nothing if all have its default. */
export function featureOf(
  { columns, ids, time, count, ageMax = 0 }: Cloud,
  name: string,
): Float32Array | undefined {
  if (name === 'id') return Float32Array.from(ids, (id) => id & 0xffffff);
  if (name === 'age') return columns.get(BORN)?.map((born) => Math.max(time - born, 0));
  if (name === 'life')
    return (columns.get(name) ?? new Float32Array(count)).map((life) => life || ageMax);
  return columns.get(name.replace(/^(object|rest)Pos\./, 'pos.'));
}
