// A spatial grid for finding the particles near a point. It wraps around, so it takes memory for the
// particles and not for the space between them.

import { positionsOf, type Cloud } from './cloud.ts';
import { sizesFor } from './grid-sizes.ts';

/** Finds the particles of a cloud that lie within a radius of a point. */
export class NeighbourGrid {
  /** The particles' indexes, cell by cell. Visiting them in this order makes good use of the processor's cache. */
  readonly order: Uint32Array;
  /** What the last `near` found, as places in `order`. */
  readonly found: number[] = [];
  /** The squares of their distances. */
  readonly squares: number[] = [];
  private readonly starts: Uint32Array;
  /** The positions in that order, three numbers each. */
  readonly points: Float32Array;
  /** Cells along each axis: powers of two, and at least 4, so that no cell is its own neighbour. */
  private readonly sizes: number[];

  constructor(
    cloud: Cloud,
    private readonly radius: number,
  ) {
    const { count } = cloud;
    const [xs, ys, zs] = positionsOf(cloud);
    this.sizes = sizesFor(cloud, radius);
    const cells = new Uint32Array(count);
    const starts = (this.starts = new Uint32Array(
      this.sizes[0] * this.sizes[1] * this.sizes[2] + 2,
    ));
    for (let i = 0; i < count; i++) {
      cells[i] = this.cellAt(
        Math.floor(xs[i] / radius),
        Math.floor(ys[i] / radius),
        Math.floor(zs[i] / radius),
      );
      starts[cells[i] + 2]++;
    }
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.order = new Uint32Array(count);
    for (let i = 0; i < count; i++) this.order[starts[cells[i] + 1]++] = i;
    this.points = this.gather([xs, ys, zs]);
  }

  /** Columns side by side, in the order of the grid. */
  gather(columns: Float32Array[]): Float32Array {
    const { order } = this;
    const size = columns.length;
    const gathered = new Float32Array(size * order.length);
    columns.forEach((column, part) => {
      for (let at = 0; at < order.length; at++) gathered[size * at + part] = column[order[at]];
    });
    return gathered;
  }

  /**
   * Counts the particles within the radius of a point, and lists them in `found`. It looks at no more
   * than `quota` in each of the 27 cells around, which bounds its cost in a crowd.
   */
  near(x: number, y: number, z: number, quota = Infinity): number {
    const { radius, starts, points, found, squares } = this;
    const cx = Math.floor(x / radius);
    const cy = Math.floor(y / radius);
    const cz = Math.floor(z / radius);
    let count = 0;
    for (let k = -1; k < 2; k++) {
      for (let j = -1; j < 2; j++) {
        for (let i = -1; i < 2; i++) {
          const cell = this.cellAt(cx + i, cy + j, cz + k);
          const end = Math.min(starts[cell + 1], starts[cell] + quota);
          for (let at = starts[cell]; at < end; at++) {
            const dx = points[3 * at] - x;
            const dy = points[3 * at + 1] - y;
            const dz = points[3 * at + 2] - z;
            const square = dx * dx + dy * dy + dz * dz;
            if (square > radius * radius) continue;
            found[count] = at;
            squares[count++] = square;
          }
        }
      }
    }
    return count;
  }

  private cellAt(x: number, y: number, z: number): number {
    const { sizes } = this;
    return (
      (x & (sizes[0] - 1)) + sizes[0] * ((y & (sizes[1] - 1)) + sizes[1] * (z & (sizes[2] - 1)))
    );
  }
}
