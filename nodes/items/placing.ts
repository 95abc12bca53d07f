// How a locator's place in the world comes from its parent's, and from what overrides it.

import { composeMatrix, decomposeMatrix, mul, when, type Scalar, type Vector } from 'rigwire/kit';

/** The parent's matrix, without the parts that are not inherited. Shear goes with scale. */
export function inherited(
  parent: Vector,
  position: Scalar,
  rotation: Scalar,
  scale: Scalar,
): Vector {
  const parts = decomposeMatrix(parent);
  const partial = composeMatrix({
    translation: when(position, parts.translation, [0, 0, 0]),
    rotation: when(rotation, parts.rotation, [0, 0, 0, 1]),
    shear: when(scale, parts.shear, [0, 0, 0]),
    scale: when(scale, parts.scale, [1, 1, 1]),
  });
  const affine = (matrix: Vector): Scalar[] => matrix.filter((_, at) => at % 4 < 3);
  const chosen = when(mul(position, rotation, scale), affine(parent), affine(partial));
  return [0, 3, 6, 9].flatMap((at) => [...chosen.slice(at, at + 3), at === 9 ? 1 : 0]);
}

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
