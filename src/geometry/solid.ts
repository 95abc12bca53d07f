// The points that lie in a closed mesh.

import { portable } from '../core/portable.ts';
import { vec } from '../core/vec.ts';
import { rayWalk } from './ray-walk.ts';
import { treeOfSurface, type FlatTree } from './search-tree.ts';
import type { Surface } from './surface.ts';

export interface Solid {
  /** The point of its bounding box that has these coordinates, from −1 to 1. */
  within(unit: readonly number[]): number[];
  contains(point: readonly number[]): boolean;
}

/** A direction that no edge of an ordinary model lines up with. */
const ASKEW = vec.unit([0.31, 0.83, 0.47]);

/** What a `Solid` does, on any thread. `within` changes its point in place. */
export const solids = portable(
  (walk, askew) => ({
    within({ boxes }: FlatTree, point: Float64Array | number[]): void {
      for (let axis = 0; axis < 3; axis++) {
        const low = boxes[axis];
        const high = boxes[3 + axis];
        point[axis] = (low + high) / 2 + (point[axis] * (high - low)) / 2;
      }
    },
    contains(tree: FlatTree, point: ArrayLike<number>): boolean {
      for (let axis = 0; axis < 3; axis++) {
        walk.origin[axis] = point[axis];
        walk.direction[axis] = askew[axis];
      }
      walk.reach[0] = 0;
      walk.reach[1] = Infinity;
      return walk.crossings(tree) % 2 === 1;
    },
  }),
  rayWalk,
  ASKEW,
);

/** A test for the inside of a closed mesh, `contains(point)`, in its own space. Nothing, if it has no triangles. */
export function solidOf(surface: Surface): Solid | undefined {
  const tree = treeOfSurface(surface);
  if (!tree) return undefined;
  return {
    within(unit) {
      const point = [...unit];
      solids.within(tree, point);
      return point;
    },
    contains: (point) => solids.contains(tree, point),
  };
}
