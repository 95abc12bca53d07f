// Particles that stand where they are put.

import {
  channel,
  createCloud,
  defineSource,
  gather,
  MAP_SIZES,
  placesOf,
  random,
  restSamplerOf,
  sampleField,
  sequence,
  sitesAt,
  sitesOf,
  stillParticles,
  vec,
  vectorOf,
} from 'rigwire/kit';
import type { Particles, Sites } from 'rigwire/kit';
import { particlesOn, type MeshSites } from '../../src/api/internal.ts';

const MAX_POINTS = 10_000_000;
const source = { category: 'Particles', keywords: 'points source' };
const surface = channel.surface("A mesh's surface.");

/** A particle at each of the sites that `ids` number, turned so that its Y axis lies along the normal. */
function standingOn(
  matrix: readonly number[],
  sites: MeshSites,
  ids: Uint32Array,
  features: readonly Feature[] = [],
): Particles {
  const cloud = createCloud(ids.length, { orient: 'XYZW' });
  const pos = vectorOf(cloud, 'pos');
  const orient = vectorOf(cloud, 'orient', 'XYZW');
  const positions = sites.positions();
  const normals = sites.normals();
  ids.forEach((site, index) => {
    const [x, y, z] = vec.normal(matrix, vec.at(normals, site));
    const halfway = [z, 0, -x, 1 + y];
    const size = Math.sqrt(x * x + z * z + (1 + y) * (1 + y));
    const world = vec.point(matrix, vec.at(positions, site));
    pos?.forEach((column, axis) => (column[index] = world[axis]));
    orient?.forEach(
      (column, part) => (column[index] = size > 1e-6 ? halfway[part] / size : Number(part === 0)),
    );
  });
  const columns = new Map([...cloud.columns, ...features]);
  const surface = { geometry: sites.geometry, matrix };
  return particlesOn(surface, { ...cloud, ids, columns }, sites.exactValuesOf);
}

type Feature = [name: string, column: Float32Array];

/** The colour and the weight maps as features, so that they tint replicas, and a map named `size` scales them. */
function featuresAt(sites: Sites, ids: Uint32Array): Feature[] {
  return sites.geometry.maps.flatMap((map) => {
    const isWeight = map.kind === 'weight' && !/[:.]/.test(map.name);
    if (!isWeight && map.kind !== 'color') return [];
    const values = sites.valuesOf(map);
    const size = MAP_SIZES[map.kind];
    return (isWeight ? [map.name] : ['color.R', 'color.G', 'color.B']).map(
      (name, part): Feature => {
        const places = ids.map((site) => size * site + part);
        return [name, gather(values, 1, places)];
      },
    );
  });
}

defineSource({
  ...source,
  type: 'meshPoints',
  label: 'Mesh points',
  help: 'A particle on each point of a mesh, or at the centre of each polygon. It takes the colour there, and each weight map as a feature.',
  inputs: { surface, at: channel.choice('Where they stand.', ['points', 'polygons']) },
  particles({ surface, at }) {
    if (!surface) return null;
    const { geometry, matrix } = surface;
    const sites = sitesOf(geometry, at === 'points' ? 'point' : 'polygon');
    // An imported model has several points at one place, along its seams.
    const ids =
      at === 'points' && !geometry.polygons.kinds
        ? placesOf(geometry.rest ?? geometry.points).firsts
        : sequence(sites.count);
    return standingOn(matrix, sites, ids, featuresAt(sites, ids));
  },
});

defineSource({
  ...source,
  type: 'scatter',
  label: 'Scatter',
  help: "Particles at random, evenly over a mesh's area. They stay in place while it moves and deforms.",
  inputs: {
    surface,
    amount: channel.integer('How many at full density.', {
      default: 200,
      range: [0, MAX_POINTS],
      softRange: [0, 2000],
    }),
    density: channel.field(
      channel.percent('The share of them that are kept. Wire a texture or a Point node to it.', {
        default: 1,
        range: [0, 1],
      }),
    ),
    seed: channel.integer('Each seed gives another pattern.'),
  },
  particles({ surface, amount, density, seed }) {
    if (!surface) return null;
    const sampler = restSamplerOf(surface.geometry);
    const picks = Array.from({ length: sampler.area ? amount : 0 }, (_, index) =>
      sampler.pick((draw) => random(seed, draw, index) as number),
    );
    const sites = sitesAt(surface.geometry, picks);
    const shares = sampleField(density, sites, surface.matrix);
    const ids = sequence(sites.count).filter(
      (index) => shares[index] >= 1 || (random(seed, 3, index) as number) < shares[index],
    );
    return standingOn(surface.matrix, sites, ids);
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
      const world = vec.point(matrix, point);
      pos?.forEach((column, axis) => (column[index] = world[axis]));
    }
    return stillParticles(cloud);
  },
});
