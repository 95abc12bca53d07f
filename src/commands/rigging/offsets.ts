// The offsets with which a new constraint leaves its item where it is.

import { InputError } from '../../core/errors.ts';
import { known } from '../../kernel/expression.ts';
import {
  decomposeMatrix,
  determinant,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
  translationOf,
  type Matrix,
} from '../../kernel/matrix.ts';
import {
  conjugate,
  eulerFromQuaternion,
  multiplyQuaternions,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { distance, subVectors } from '../../kernel/vector.ts';

const ZXY = ROTATION_ORDERS.indexOf('ZXY');

function turnBetween(a: Matrix, b: Matrix): number[] {
  const [first, second] = [a, b].map((matrix) => decomposeMatrix(matrix).rotation);
  return known(eulerFromQuaternion(multiplyQuaternions(conjugate(first), second), ZXY));
}

export function parentOffsets(
  parent: Matrix,
  wanted: Matrix,
  order = ZXY,
): Record<string, number[]> {
  if (!determinant(parent))
    throw new InputError('the parent is scaled to nothing, so the item cannot stay in place');
  const { translation, rotation, scale, shear } = decomposeMatrix(
    multiplyMatrices(invertMatrix(parent), wanted),
  );
  const tidy = (numbers: Matrix): number[] =>
    known(numbers).map((x) => (Math.abs(x - Math.round(x)) < 1e-14 ? Math.round(x) : x) + 0);
  return {
    offsetPos: tidy(translation),
    offsetRot: tidy(eulerFromQuaternion(rotation, order)),
    offsetScl: tidy(scale),
    offsetShear: tidy(shear),
  };
}

/** From the item's matrix, the target's, and what the constraint gives with no offset. */
export const OFFSETS = {
  position: (own, target) => ({
    offset: known(subVectors(translationOf(own), translationOf(target))),
  }),
  rotation: (own, target) => ({ offset: turnBetween(target, own) }),
  scale(own, target) {
    const [a, b] = [own, target].map((matrix) => known(decomposeMatrix(matrix).scale));
    return { offset: a.map((x, axis) => (b[axis] ? x / b[axis] : 1)) };
  },
  parent: (_, target) => parentOffsets(target, IDENTITY),
  aim: (own, _, result) => ({ offset: turnBetween(result, own) }),
  distance: (own, target) => ({ distance: distance(translationOf(own), translationOf(target)) }),
} satisfies Record<
  string,
  (own: Matrix, target: Matrix, result: Matrix) => Record<string, unknown>
>;
