// What a material makes of particles that are drawn as points: a colour, with no light.

import { colorsOf, type Cloud } from '../geometry/cloud.ts';
import { addVectors, type Vector } from '../kernel/vector.ts';
import { cloudElements } from '../fields/elements.ts';
import { Program } from '../fields/program.ts';
import { isColorSample } from './attributes.ts';
import type { Shader } from './shader.ts';

/** Whether it reads any component of a sample. */
export const reads = ({ fields }: Shader, name: string): boolean =>
  fields.samples.some((sample) => sample.startsWith(`${name}.`));

/** A particle's colour tints its dot, unless its material reads that colour itself. */
export const readsParticleColor = (shader: Shader): boolean =>
  reads(shader, 'color') || shader.fields.samples.some(isColorSample);

export function flatColorOf({ effects }: Shader): Vector {
  return [...addVectors(effects.baseColor, effects.emissive), ...effects.opacity];
}

/** RGBA, as `colorsOf` gives it. */
export function shadePoints(shader: Shader, cloud: Cloud): Float32Array {
  const own = colorsOf(cloud);
  const isTinted = !readsParticleColor(shader);
  const shaded = new Program(shader.fields, flatColorOf(shader)).columns(cloudElements(cloud));
  return new Float32Array(4 * cloud.count).map(
    (_, at) => shaded[at % 4][at >> 2] * (own && (isTinted || at % 4 === 3) ? own[at] : 1),
  );
}
