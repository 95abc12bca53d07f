// Boxes that lie along the axes.

import type { Vec } from '../core/vec.ts';
import { IDENTITY } from '../kernel/matrix.ts';

export type Box = Record<'min' | 'max', number[]>;

export const emptyBox = (): Box => ({
  min: [Infinity, Infinity, Infinity],
  max: [-Infinity, -Infinity, -Infinity],
});

export const isEmptyBox = ({ min, max }: Box): boolean => min[0] > max[0];

/** Grows `all` to hold a transformed box, by Arvo's method: each term of the product is least at one end, and greatest at the other. */
export function includeBox(all: Box, box: Box, matrix: Vec = IDENTITY): Box {
  if (isEmptyBox(box)) return all;
  const { min, max } = box;
  for (let row = 0; row < 3; row++) {
    let low = matrix[12 + row];
    let high = low;
    for (let axis = 0; axis < 3; axis++) {
      const factor = matrix[4 * axis + row];
      low += Math.min(factor * min[axis], factor * max[axis]);
      high += Math.max(factor * min[axis], factor * max[axis]);
    }
    all.min[row] = Math.min(all.min[row], low);
    all.max[row] = Math.max(all.max[row], high);
  }
  return all;
}
