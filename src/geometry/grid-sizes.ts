// How many cells a wrapping grid of particles has along each axis.

import { boundsOf, type Cloud } from './cloud.ts';

/** Doubles the cells along the axis that wraps around most often, until there are as many cells as particles. */
export function sizesFor(cloud: Cloud, radius: number): number[] {
  const { min, max } = boundsOf(cloud);
  const sizes = [4, 4, 4];
  while (sizes[0] * sizes[1] * sizes[2] < cloud.count) {
    const folds = sizes.map((size, axis) => ((max[axis] - min[axis]) / radius + 2) / size);
    const most = Math.max(...folds);
    if (!(most > 1)) break;
    sizes[folds.indexOf(most)] *= 2;
  }
  return sizes;
}
