// The space that a skinned mesh's vertices are written in.
//
// Players ignore the node of a skinned mesh. So they do not turn its faces round under a mirror, and most
// get its normals wrong under a stretch. Both go into the vertices, and the bind matrices undo them.

import { mat4 } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  determinant,
  IDENTITY,
  invertMatrix,
  matrixFromAxes,
  multiplyMatrices,
  type Matrix,
} from '../../kernel/matrix.ts';
import { dot } from '../../kernel/vector.ts';
import type { Joint } from '../../kit/deformer.ts';

const MIRROR = IDENTITY.with(0, -1);

/** Whether it only turns, moves and scales evenly. */
function isSimilarity(matrix: Matrix): boolean {
  const axes = axesOf(matrix);
  const square = known(dot(axes[0], axes[0]));
  const fits = (row: number, column: number): boolean =>
    Math.abs(known(dot(axes[row], axes[column])) - (row === column ? square : 0)) <= 1e-4 * square;
  return known(determinant(matrix)) > 0 && axes.every((_, a) => axes.every((_, b) => fits(a, b)));
}

/** Whether the mesh is shown as its mirror image. It goes by its joints, unless they disagree. */
export function isSkinMirrored(world: readonly number[], joints: readonly Joint[]): boolean {
  const isMirror = mat4.mirrors(world);
  const agrees = ({ world: place = IDENTITY, bind }: Joint): boolean =>
    (mat4.mirrors(place) !== mat4.mirrors(bind)) === isMirror;
  return joints.some(agrees) === isMirror;
}

/** From the mesh's own space to that one, if they differ. */
export function skinSpaceOf(
  world: readonly number[],
  joints: readonly Joint[],
): readonly number[] | undefined {
  const pose = multiplyMatrices(joints[0].world ?? IDENTITY, joints[0].bind);
  const isShared = isSimilarity(multiplyMatrices(invertMatrix(world), pose));
  if (isShared && !isSimilarity(world)) return known(matrixFromAxes(axesOf(world), [0, 0, 0]));
  return isSkinMirrored(world, joints) ? MIRROR : undefined;
}
