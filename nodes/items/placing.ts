// Transforms part by part: inherited from a parent, overridden, taken apart and blended.

import {
  axesOf,
  axesOfQuaternion,
  blendRotations,
  combine,
  composeMatrix,
  decomposeMatrix,
  IDENTITY,
  matrixFromAxes,
  mix,
  mul,
  transformPoint,
  translationOf,
  when,
} from 'rigwire/kit';
import type { Scalar, Vector } from 'rigwire/kit';

/**
 * A local matrix in the world. Each switch acts on its own part: a child that does not turn with its
 * parent is still carried round by it. Shear goes with scale.
 */
export function inherited(
  parent: Vector,
  local: Vector,
  position: Scalar,
  rotation: Scalar,
  scale: Scalar,
): Vector {
  const parts = decomposeMatrix(parent);
  const partial = composeMatrix({
    translation: [0, 0, 0],
    rotation: when(rotation, parts.rotation, [0, 0, 0, 1]),
    shear: when(scale, parts.shear, [0, 0, 0]),
    scale: when(scale, parts.scale, [1, 1, 1]),
  });
  const numbers = when(mul(rotation, scale), axesOf(parent).flat(), axesOf(partial).flat());
  const space = [0, 3, 6].map((at) => numbers.slice(at, at + 3));
  return matrixFromAxes(
    axesOf(local).map((axis) => combine(space, axis)),
    when(position, transformPoint(parent, translationOf(local)), translationOf(local)),
  );
}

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

/** A matrix with the position, rotation or scale of others, where those are given. */
export function overridden(
  matrix: Vector,
  position?: Vector,
  rotation?: Vector,
  scale?: Vector,
): Vector {
  const moved = position ? [...matrix.slice(0, 12), ...position.slice(12, 15), 1] : matrix;
  if (!rotation && !scale) return moved;
  return composeMatrix({
    ...decomposeMatrix(scale ?? moved),
    rotation: decomposeMatrix(rotation ?? moved).rotation,
    translation: moved.slice(12, 15),
  });
}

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
