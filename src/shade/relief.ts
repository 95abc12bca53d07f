// Bump, displacement and a normal map, as one normal.

import { input, type Scalar } from '../kernel/expression.ts';
import { substitute } from '../kernel/graph.ts';
import { COLUMN } from '../kernel/hoist.ts';
import { add, div, mul, negate, sub } from '../kernel/scalar.ts';
import { combine, cross, dot, normalize, scaleVector, type Vector } from '../kernel/vector.ts';
import type { Fields } from '../fields/channel-fields.ts';

export interface Relief {
  readonly height: Scalar;
  readonly tangentNormal: Vector;
  readonly normalUv: Vector;
}

function tangentBasisOf(fields: Fields, name: string): Vector[] {
  const tangent = normalize(fields.vector(name));
  const normal = fields.vector('objectNormal');
  return [
    tangent,
    scaleVector(normalize(cross(normal, tangent)), fields.sample(`${name}.W`)),
    normal,
  ];
}

/** In the tangent space of a bake, whose canvas must supply `raw:bakeTangent`. */
export function bakedNormal(fields: Fields, relief: Relief, hasTangents: boolean): Vector {
  const tilted = reliefNormal(fields, relief, hasTangents);
  return normalize(tangentBasisOf(fields, 'raw:bakeTangent').map((axis) => dot(axis, tilted)));
}

/** In the mesh's own space, and of any length. Without `hasTangents`, the normal map's frame comes from its UVs. */
export function reliefNormal(
  fields: Fields,
  { height, tangentNormal, normalUv }: Relief,
  hasTangents: boolean,
): Vector {
  const normal = fields.vector('objectNormal');
  // A central difference, over one texel or pixel.
  const changeOf = (value: Scalar, axis: string): Scalar => {
    const [ahead, behind] = [0.5, -0.5].flatMap((step) =>
      substitute([value], (index, part) =>
        index === COLUMN
          ? add(input(index, part), mul(fields.sample(`d${axis}:${fields.samples[part]}`), step))
          : input(index, part),
      ),
    );
    return sub(ahead, behind);
  };
  const alongX = fields.vector('dx:objectPos');
  const alongY = fields.vector('dy:objectPos');
  const duals = [cross(alongY, normal), cross(normal, alongX)];
  const gradientOf = (value: Scalar): Vector =>
    combine(
      duals,
      [...'xy'].map((axis) => div(changeOf(value, axis), dot(alongX, duals[0]))),
    );

  const own = hasTangents
    ? tangentBasisOf(fields, 'raw:tangent').slice(0, 2)
    : [gradientOf(normalUv[0]), gradientOf(normalUv[1]).map(negate)].map(normalize);
  const mapped = normalize(combine([...own, normal], tangentNormal));
  return combine([mapped, gradientOf(height)], [1, -1]);
}
