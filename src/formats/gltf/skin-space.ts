// The space that a skinned mesh's vertices are written in.
//
// Players ignore the node of a skinned mesh. So they do not turn its faces round under a mirror, and most
// get its normals wrong under a stretch. Both go into the vertices, and the bind matrices undo them.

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

const isMirror = (matrix: Matrix): boolean => known(determinant(matrix)) < 0;
const poseOf = ({ world, bind }: Joint): Matrix => multiplyMatrices(world ?? IDENTITY, bind);

/** Whether the mesh is shown as its mirror image. It goes by its joints, unless they disagree. */
export function isSkinMirrored(world: Matrix, joints: readonly Joint[]): boolean {
  return joints.some((joint) => isMirror(poseOf(joint)) === isMirror(world)) === isMirror(world);
}

/** From the mesh's own space to that one, if they differ. */
export function skinSpaceOf(
  world: readonly number[],
  joints: readonly Joint[],
): readonly number[] | undefined {
  const isShared = isSimilarity(multiplyMatrices(invertMatrix(world), poseOf(joints[0])));
  if (isShared && !isSimilarity(world)) return known(matrixFromAxes(axesOf(world), [0, 0, 0]));
  return isSkinMirrored(world, joints) ? MIRROR : undefined;
}
