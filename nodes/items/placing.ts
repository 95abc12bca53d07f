// Transforms part by part: taken apart and blended.

import {
  axesOfQuaternion,
  blendRotations,
  composeMatrix,
  decomposeMatrix,
  IDENTITY,
  matrixFromAxes,
  mix,
  translationOf,
} from 'rigwire/kit';
import type { Scalar, Vector } from 'rigwire/kit';

export const positionPart = (matrix: Vector): Vector => [
  ...IDENTITY.slice(0, 12),
  ...translationOf(matrix),
  1,
];

export const rotationPart = (matrix: Vector): Vector =>
  matrixFromAxes(axesOfQuaternion(decomposeMatrix(matrix).rotation), [0, 0, 0]);

/** With the shear, so that the three parts give the matrix again. */
export const scalePart = (matrix: Vector): Vector =>
  composeMatrix({ ...decomposeMatrix(matrix), translation: [0, 0, 0], rotation: [0, 0, 0, 1] });

type Transform = ReturnType<typeof decomposeMatrix>;

/** Position, shear and scale go in a straight line, and rotation the short way. */
export function blendTransforms(from: Transform, to: Transform, share: Scalar): Transform {
  const between = (part: keyof Transform): Vector =>
    from[part].map((x, axis) => mix(x, to[part][axis], share));
  return {
    translation: between('translation'),
    rotation: blendRotations(from.rotation, to.rotation, share),
    shear: between('shear'),
    scale: between('scale'),
  };
}
