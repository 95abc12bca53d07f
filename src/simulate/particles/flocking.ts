// Sorts a flock into cells as wide as a bird sees, and steers it. The grid wraps around, as `NeighbourGrid` does.
// Particles lie in the order of their birth, so going to the grid's order and back misses the processor's
// cache. All that a bird takes either way is packed into one row, which makes that one miss each.

import { portable } from '../../core/portable.ts';
import { defineTask } from '../../fields/task.ts';
import { sizesFor } from '../../geometry/grid-sizes.ts';
import { HEADER_LENGTH, PADDING, SCRATCH_SIZE, steering } from './flock-loop.ts';
import type { ThreadedStep } from './stepper.ts';

/** Birds in a chunk of the steering, and in one of the lighter tasks. */
const STEERED = 512;
const MOVED = 8192;
/**
 * Scattered rows are read a column at a time. Such a loop is short, so the processor waits for many rows at once,
 * and this many stay at hand for the next column.
 */
const BLOCK = 256;

type Rules = Record<'radius' | 'separation' | 'alignment' | 'cohesion' | 'speed', number>;

interface Flock {
  readonly radius: number;
  /** Cells along each axis, which are powers of two. */
  readonly sizes: number[];
  readonly motion: Float32Array[];
  readonly force: Float32Array[];
  /** By particle: its cell until they are sorted, and then its place in `order`. */
  readonly places: Uint32Array;
  readonly order: Uint32Array;
  /** Eight words for each particle: its position, velocity and cell. The steering leaves three f64 of force in each, in the grid's order. */
  readonly rows: Uint32Array;
  /** The first seven of those as columns, in the grid's order. */
  readonly birds: Uint32Array[];
}

const pack = defineTask(
  MOVED,
  portable(() => ({ motion, sizes, radius, places, rows }: Flock, first: number, end: number) => {
    const [x, y, z, vx, vy, vz] = motion;
    const [width, height, depth] = sizes;
    const floats = new Float32Array(rows.buffer, rows.byteOffset, rows.length);
    for (let index = first; index < end; index++) {
      const column = Math.floor(x[index] / radius) & (width - 1);
      const row = Math.floor(y[index] / radius) & (height - 1);
      const layer = Math.floor(z[index] / radius) & (depth - 1);
      const at = 8 * index;
      floats[at] = x[index];
      floats[at + 1] = y[index];
      floats[at + 2] = z[index];
      floats[at + 3] = vx[index];
      floats[at + 4] = vy[index];
      floats[at + 5] = vz[index];
      rows[at + 6] = places[index] = column + width * (row + height * layer);
    }
  }),
);

/** A counting sort, which keeps the particles of a cell in their order. */
function sortByCell({ places, order }: Flock, starts: Uint32Array): void {
  starts.fill(0);
  for (let index = 0; index < places.length; index++) starts[places[index] + 2]++;
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  for (let index = 0; index < places.length; index++) {
    places[index] = starts[places[index] + 1]++;
    order[places[index]] = index;
  }
}

const gather = defineTask(
  MOVED,
  portable(
    (block) =>
      ({ rows, order, birds }: Flock, first: number, end: number) => {
        for (let from = first; from < end; from += block) {
          const to = Math.min(end, from + block);
          for (let part = 0; part < birds.length; part++) {
            const column = birds[part];
            for (let bird = from; bird < to; bird++) column[bird] = rows[8 * order[bird] + part];
          }
        }
      },
    BLOCK,
  ),
);

const addForces = defineTask(
  MOVED,
  portable(
    (block) =>
      ({ rows, places, force }: Flock, first: number, end: number) => {
        const sums = new Float64Array(rows.buffer, rows.byteOffset, rows.length / 2);
        for (let from = first; from < end; from += block) {
          const to = Math.min(end, from + block);
          for (let axis = 0; axis < 3; axis++) {
            const column = force[axis];
            for (let index = from; index < to; index++)
              column[index] += sums[4 * places[index] + axis];
          }
        }
      },
    BLOCK,
  ),
);

export function addFlockingForces(rules: Rules, step: ThreadedStep<Rules>): void {
  const count = step.count();
  if (!count) return;
  const { radius, separation, alignment, cohesion, speed } = rules;
  const sizes = sizesFor(step.cloud(), radius);
  const [header, scratch, starts, order, rows, places, ...birds] = step.spare([
    2 * HEADER_LENGTH,
    (step.threads * SCRATCH_SIZE) / 4,
    sizes[0] * sizes[1] * sizes[2] + 2,
    count,
    8 * count,
    count,
    ...new Array<number>(7).fill(count + PADDING),
  ]);
  const motion = [...step.columns('pos'), ...step.columns('vel')];
  const flock = { radius, sizes, motion, force: step.columns('force'), places, order, rows, birds };
  step.runTask(pack, flock, 0, count);
  sortByCell(flock, starts);
  step.runTask(gather, flock, 0, count);

  const addresses = [scratch, starts, rows, ...birds].map(({ byteOffset }) => byteOffset);
  const values = [radius, separation, alignment, cohesion, speed, ...sizes, count, ...addresses];
  new Float64Array(header.buffer, header.byteOffset).set(values);
  new Float32Array(header.buffer, birds[0].byteOffset)[count] = Infinity;
  step.runLoop(steering, header.byteOffset, count, STEERED);
  step.runTask(addForces, flock, 0, count);
}
