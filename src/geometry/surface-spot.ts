// Finds points evenly over a mesh's area, on any thread.

import { lastUpTo } from '../core/arrays.ts';
import { portable } from '../core/portable.ts';
import { writeNormal, type FlatTriangles } from './triangle-normal.ts';

export interface AreaTable extends FlatTriangles {
  /** The area up to the end of each triangle. */
  readonly areas: Float64Array;
}

/** Writes the point and the normal that three numbers from 0 to 1 stand for, and gives the triangle. */
export const findSurfaceSpot = portable(
  (search, normalOf) =>
    (table: AreaTable, draws: Float64Array, point: Float64Array, normal: Float64Array): number => {
      const { areas, indices, points } = table;
      const last = areas.length - 1;
      const triangle = Math.min(search(areas, draws[0] * areas[last]) + 1, last);
      const back = 1 - Math.sqrt(draws[2]);
      for (let axis = 0; axis < 3; axis++) {
        const a = points[3 * indices[3 * triangle] + axis];
        const b = points[3 * indices[3 * triangle + 1] + axis];
        const c = points[3 * indices[3 * triangle + 2] + axis];
        const onEdge = b + (c - b) * draws[1];
        point[axis] = onEdge + (a - onEdge) * back;
      }
      normalOf(table, triangle, normal);
      return triangle;
    },
  lastUpTo,
  writeNormal,
);
