// The samples that follow from others, and what a sample is where nothing supplies it.

import type { Scalar } from '../kernel/expression.ts';
import type { Samples } from '../kernel/inputs.ts';
import { random } from '../kernel/noise.ts';
import { abs, atan2, div, min, mul, sqrt, sub } from '../kernel/scalar.ts';
import { dot, length, normalize, subVectors, type Vector } from '../kernel/vector.ts';
import { missingPart, parseAttributeSample } from '../kit/attribute-samples.ts';
import { initialOf } from '../kit/features.ts';
import { parseSample } from './binding.ts';

const sightOf = (known: Samples): Vector => subVectors(known.vector('pos'), known.vector('eye'));

const DERIVED: Record<string, (known: Samples) => Scalar | Vector> = {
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

export function derivedSample(name: string, known: Samples): Scalar | undefined {
  if (name === 'uvw.Z') return 0;
  const { attribute, component } = parseSample(name);
  return Object.hasOwn(DERIVED, attribute)
    ? [DERIVED[attribute](known)].flat()[component]
    : undefined;
}

/** What a sample is where there is nothing to take it from. */
export function defaultSample(name: string): number {
  const byName = parseAttributeSample(name);
  if (byName) return missingPart(byName.part);
  return /^vertex(Color\.|Alpha$)/.test(name) ? 1 : initialOf(name);
}
