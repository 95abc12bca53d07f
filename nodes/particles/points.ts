// Particles that stand where they are put.

import {
  channel,
  createCloud,
  defineSource,
  random,
  samplerOf,
  spotsOf,
  stillParticles,
  vectorOf,
} from 'rigwire/kit';
import type { Particles, Spot } from 'rigwire/kit';
import { normalMatrixOf, row } from './emission.ts';

const MAX_POINTS = 10_000_000;
const source = { category: 'Particles', keywords: 'points source' };
const surface = channel.surface("A mesh's surface.");

/** Each is turned so that its Y axis lies along the normal. */
function standingOn(
  matrix: readonly number[],
  count: number,
  spotOf: (index: number) => Spot,
): Particles {
  const cloud = createCloud(count, { orient: 'XYZW' });
  const [pos, orient] = [vectorOf(cloud, 'pos'), vectorOf(cloud, 'orient', 'XYZW')];
  const turner = normalMatrixOf(matrix);
  for (let index = 0; index < count; index++) {
    const { point, normal } = spotOf(index);
    const [x, y, z] = [0, 1, 2].map((axis) => row(turner, axis, normal));
    const halfway = [z, 0, -x, Math.sqrt(x * x + y * y + z * z) + y];
    const size = Math.sqrt(halfway.reduce((sum, part) => sum + part * part, 0));
    pos?.forEach((column, axis) => (column[index] = row(matrix, axis, point)));
    orient?.forEach(
      (column, part) =>
        (column[index] = size ? halfway[part] / size : Number(part === (y ? 0 : 3))),
    );
  }
  return stillParticles(cloud);
}

defineSource({
  ...source,
  type: 'meshPoints',
  label: 'Mesh points',
  help: 'A particle on each point of a mesh, or at the centre of each polygon.',
  inputs: { surface, at: channel.choice('Where they stand.', ['points', 'polygons']) },
  particles({ surface, at }) {
    if (!surface) return null;
    const spots = spotsOf(surface.geometry, at === 'polygons');
    return standingOn(surface.matrix, spots.length, (index) => spots[index]);
  },
});

defineSource({
  ...source,
  type: 'scatter',
  label: 'Scatter',
  help: "Particles at random, evenly over a mesh's area.",
  inputs: {
    surface,
    amount: channel.integer('How many.', {
      default: 200,
      range: [0, MAX_POINTS],
      softRange: [0, 2000],
    }),
    seed: channel.integer('Each seed gives another pattern.'),
  },
  particles({ surface, amount, seed }) {
    if (!surface) return null;
    // Areas are weighed in the mesh's own space, so that particles stay put while it moves.
    const sampler = samplerOf({ geometry: surface.geometry });
    const spotOf = (index: number): Spot =>
      sampler.pick((draw) => random(seed, draw, index) as number);
    return standingOn(surface.matrix, sampler.area ? amount : 0, spotOf);
  },
});

const along = (axis: string, count: number): ReturnType<typeof channel.integer> =>
  channel.integer(`How many along ${axis}.`, {
    default: count,
    range: [0, MAX_POINTS],
    softRange: [1, 50],
  });

defineSource({
  ...source,
  type: 'pointGrid',
  label: 'Point grid',
  help: 'Particles in rows, columns and layers about the origin.',
  inputs: {
    countX: along('X', 5),
    countY: along('Y', 1),
    countZ: along('Z', 5),
    spacing: channel.vector('From one to the next.', { unit: 'distance', default: [1, 1, 1] }),
    matrix: channel.matrix("Moves them all. Link an item's world matrix.", { tucked: true }),
  },
  particles({ countX, countY, countZ, spacing, matrix }) {
    const counts = [countX, countY, countZ];
    const total = countX * countY * countZ;
    if (total > MAX_POINTS)
      throw new Error(`it would have ${total} points, and the limit is ${MAX_POINTS}`);
    const cloud = createCloud(total);
    const pos = vectorOf(cloud, 'pos');
    for (let index = 0; index < total; index++) {
      const cell = [
        index % countX,
        Math.floor(index / countX) % countY,
        Math.floor(index / countX / countY),
      ];
      const point = cell.map((place, axis) => (place - (counts[axis] - 1) / 2) * spacing[axis]);
      pos?.forEach((column, axis) => (column[index] = row(matrix, axis, point)));
    }
    return stillParticles(cloud);
  },
});
