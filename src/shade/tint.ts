// A material's colour and cover, once the colours of vertices and particles have had their say.

import { less, mul, sub } from '../kernel/scalar.ts';
import type { Vector } from '../kernel/vector.ts';
import { reads } from './points.ts';
import type { Shader } from './shader.ts';

/** A particle's colour with its luminance, and its opacity. */
export const TINT = [...'RGBA'].map((part) => `tint:${part}`);

export const times = (values: Vector, factors: Vector | false): Vector =>
  values.map((value, at) => mul(value, factors ? factors[at] : 1));

/** `kept` is 0 where a stencil or a mask cuts the surface away. */
export function tintedEffects(
  shader: Shader,
  isCopy: boolean,
): Record<'baseColor' | 'opacity' | 'kept', Vector> {
  const { fields, effects, cover, alphaMode } = shader;
  const own = !reads(shader, 'vertexColor') && [
    ...fields.vector('vertexColor', 'RGB'),
    fields.sample('vertexAlpha'),
  ];
  const tint =
    isCopy && !reads(shader, 'color') && TINT.slice(0, 3).map((name) => fields.sample(name));
  const [red, green, blue, opacity] = times([...effects.baseColor, cover.opacity], own);
  const isMasked = alphaMode === 'mask' ? less(opacity, effects.alphaCutoff[0]) : 0;
  return {
    baseColor: times([red, green, blue], tint),
    opacity: [opacity],
    kept: [mul(cover.kept, sub(1, isMasked))],
  };
}
