// What a material makes of particles that are drawn as points: a colour, with no light.

import { colorsOf, type Cloud } from '../geometry/cloud.ts';
import { addVectors, type Vector } from '../kernel/vector.ts';
import { Batch, fillFrom } from '../fields/batch.ts';
import { featureOf } from '../fields/samples.ts';
import type { Shader } from './shader.ts';

/** A particle's own colour tints a surface, unless its material reads that colour itself. */
export const reads = ({ fields }: Shader, name: string): boolean =>
  fields.samples.some((sample) => sample.startsWith(`${name}.`));

export function flatColorOf({ effects }: Shader): Vector {
  return [...addVectors(effects.baseColor, effects.emissive), ...effects.opacity];
}

/** RGBA, as `colorsOf` gives it. */
export function shadePoints(shader: Shader, cloud: Cloud): Float32Array {
  const own = colorsOf(cloud);
  const isTinted = !reads(shader, 'color');
  const shaded = new Batch(shader.fields, flatColorOf(shader)).all(
    cloud.count,
    fillFrom((name) => featureOf(cloud, name)),
  );
  return new Float32Array(4 * cloud.count).map(
    (_, at) => shaded[at % 4][at >> 2] * (own && (isTinted || at % 4 === 3) ? own[at] : 1),
  );
}
