// What a material makes of particles that are drawn as points: a colour, with no light.

import { mul } from '../kernel/scalar.ts';
import { addVectors, type Vector } from '../kernel/vector.ts';
import { isColorSample, TINT } from './attributes.ts';
import type { Shader } from './shader.ts';

/** Whether it reads any component of a sample. */
export const reads = ({ fields }: Shader, name: string): boolean =>
  fields.samples.some((sample) => sample.startsWith(`${name}.`));

export function flatColorOf({ effects }: Shader): Vector {
  return [...addVectors(effects.baseColor, effects.emissive), ...effects.opacity];
}

/** RGBA. A particle's colour tints its dot, unless its material reads that colour itself. */
export function dotColorOf(shader: Shader): Vector {
  const { fields, placed } = shader;
  const isRead = reads(shader, 'color') || fields.samples.some(isColorSample);
  const tint = TINT.map((name, part) => (part < 3 && isRead ? 1 : fields.sample(name)));
  return placed ? flatColorOf(shader).map((value, part) => mul(value, tint[part])) : tint;
}
