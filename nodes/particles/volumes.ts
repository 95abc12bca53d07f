// Fills a volume evenly, by rejection sampling.

import { portable, type FlatTree, type treeOfSurface } from '../../src/api/internal.ts';
import type { Emission, SpotFinder } from './steady-emission.ts';

/** How often a point is drawn when it keeps falling outside. */
const ATTEMPTS = 1001;

/** `place` is portable. It moves a point from the cube of −1 to 1 into the shape's box, and says whether it is inside. */
export const volumeFinder = <Shape>(
  place: (shape: Shape, point: Float64Array) => boolean,
): SpotFinder<Shape> =>
  portable(
    (isPlaced, attempts): SpotFinder<Shape> =>
      (shape, random, point) => {
        for (let draw = 0; draw < 3 * attempts; draw += 3) {
          for (let axis = 0; axis < 3; axis++) point[axis] = 2 * random(draw + axis) - 1;
          if (isPlaced(shape, point)) return true;
        }
        return false;
      },
    place,
    ATTEMPTS,
  );

/** What fills a mesh. It is set when `mesh-volume.ts` is loaded, which happens on demand. */
export const meshVolumes: { treeOf?: typeof treeOfSurface; emission?: Emission<FlatTree> } = {};
