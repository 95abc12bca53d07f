// The matrix that modeling nodes and commands make of a move, three angles and a scale.

import type { Vec } from '../core/vec.ts';
import { composeMatrix } from '../kernel/matrix.ts';
import { quaternionFromEuler, ROTATION_ORDERS } from '../kernel/rotation.ts';

const ZERO: Vec = [0, 0, 0];

/** It scales, then turns about Z, X and Y, then moves. */
export function placementMatrix({
  translation = ZERO,
  angles = ZERO,
  scale = [1, 1, 1],
}: Partial<Record<'translation' | 'angles' | 'scale', Vec>>): Vec {
  const rotation = quaternionFromEuler(angles, ROTATION_ORDERS.indexOf('ZXY'));
  return composeMatrix({ translation, rotation, shear: ZERO, scale }) as Vec;
}
