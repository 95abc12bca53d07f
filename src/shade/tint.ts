// A material's base colour and opacity, multiplied by the colours of vertices and of particles or instances.

import type { Scalar } from '../kernel/expression.ts';
import { less, mul, sub } from '../kernel/scalar.ts';
import type { Vector } from '../kernel/vector.ts';
import { TINT } from './attributes.ts';
import { reads } from './points.ts';
import type { Shader } from './shader.ts';

const times = (values: Vector, factors: Vector | false): Vector =>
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

/**
 * The base colour as a product: a `factor` that depends on these samples and on no others, and the `rest`,
 * which does not depend on them. Nothing, if it is no such product, or if anything else depends on them.
 */
export function splitBaseColor(
  { fields, effects, cover }: Shader,
  samples: readonly string[],
): { factor: Vector; rest: Vector } | undefined {
  const dependsOnThem = (...values: Scalar[]): boolean =>
    fields.needsOf(values).samples.some((sample) => samples.includes(sample));
  const { baseColor, ...others } = effects;
  if (dependsOnThem(...Object.values(others).flat(), cover.kept)) return undefined;

  const all = baseColor.map(factorsOf);
  const factor = all.map((own) => mul(1, ...own.filter((value) => dependsOnThem(value))));
  const rest = all.map((own) => mul(1, ...own.filter((value) => !dependsOnThem(value))));
  const needs = fields.needsOf(factor);
  const isStill = [...needs.uniforms, ...needs.images].every(({ isTimed }) => !isTimed);
  return isStill && needs.samples.every((sample) => samples.includes(sample))
    ? { factor, rest }
    : undefined;
}

/** A colour is clamped before a map multiplies it, so there are two factors at most. */
const factorsOf = (value: Scalar): readonly Scalar[] =>
  typeof value === 'object' && value.op === 'mul' ? value.args : [value];
