// What a surface measures, and where things meet it.

import {
  boundsOfGeometry,
  castRay,
  channel,
  closestSite,
  countsOf,
  defineNode,
  edgesOf,
  findMap,
  hitAt,
  IDENTITY,
  keepPolygons,
  marksOf,
  matrixFromAxes,
  mergeGeometry,
  sizeOfGeometry,
  transformGeometry,
  vec,
} from 'rigwire/kit';
import type { Hit, Vec } from 'rigwire/kit';
import { positive, tucked } from './operation.ts';

export const surface = channel.surface("A mesh's surface, or any geometry.");
const place = { unit: 'distance' } as const;

/** Y is the normal, and X the way that U grows. */
export const axesAt = ({ tangent, normal }: Hit): Vec[] => [
  tangent,
  normal,
  vec.cross(tangent, normal),
];

defineNode({
  type: 'meshInfo',
  label: 'Mesh info',
  category: 'Measure',
  help: 'The counts, bounds, area and volume of a surface in the world, or of its polygons with one tag.',
  keywords: 'bounding box size area volume count bin',
  inputs: {
    surface,
    selection: channel.string('A tag or a selection set. Empty, it is all of the surface.'),
  },
  outputs: {
    points: channel.integer('How many points it has.'),
    edges: channel.integer('How many edges.', tucked),
    polygons: channel.integer('How many polygons and curves.'),
    triangles: channel.integer('How many triangles its faces make.', tucked),
    area: channel.float('In square metres.'),
    volume: channel.float('In cubic metres, if it is closed.', tucked),
    min: channel.vector('The lowest corner of its bounds.', { ...place, ...tucked }),
    max: channel.vector('The highest.', { ...place, ...tucked }),
    center: channel.vector('The middle of its bounds.', place),
    size: channel.vector('The size of its bounds.', place),
    tags: channel.string('Its material tags, a line each.', tucked),
  },
  evaluate({ surface, selection }) {
    const { geometry: whole, matrix } = surface ?? {
      geometry: mergeGeometry([]),
      matrix: IDENTITY,
    };
    const part =
      selection && surface ? keepPolygons(whole, marksOf(whole, selection, 'polygon')) : whole;
    const geometry = transformGeometry({ ...part, maps: [], rest: undefined }, matrix);
    const { min, max } = boundsOfGeometry(geometry);
    const tag = findMap(part, 'tag', 'material');
    return {
      ...countsOf(geometry),
      ...sizeOfGeometry(geometry),
      edges: edgesOf(part.polygons).count,
      min,
      max,
      center: vec.scale(vec.add(min, max), 0.5),
      size: vec.sub(max, min),
      tags: tag?.labels?.filter((label, at) => label && tag.values.includes(at)).join('\n') ?? '',
    };
  },
});

const found = {
  hit: channel.boolean('Whether there is such a point.'),
  position: channel.vector('The point, in the world.', place),
  normal: channel.vector('The normal that it is shaded with.'),
  distance: channel.distance('How far away it is.'),
  matrixOutput: channel.matrix('At the point, with Y along the normal.', {
    ...tucked,
    label: 'Matrix',
  }),
  uv: channel.vector2('Its UVs.', { ...tucked, label: 'UV' }),
  polygon: channel.integer('The number of its polygon, or −1.', tucked),
  tag: channel.string("That polygon's material tag.", tucked),
};

function describe(
  from: Vec,
  hit: Hit | undefined,
  otherwise: Vec,
): Omit<Hit, 'tangent'> & { hit: boolean; distance: number; matrixOutput: Vec } {
  const own = hit ?? {
    position: otherwise,
    normal: [0, 1, 0],
    tangent: [1, 0, 0],
    uv: [0, 0],
    polygon: -1,
    tag: '',
  };
  const matrixOutput = matrixFromAxes(axesAt(own), own.position) as Vec;
  return {
    ...own,
    hit: hit !== undefined,
    distance: vec.length(vec.sub(own.position, from)),
    matrixOutput,
  };
}

defineNode({
  type: 'intersect',
  label: 'Intersect',
  category: 'Measure',
  help: 'Where a ray first meets a surface, from either side. If it meets none, it gives the end of the ray.',
  keywords: 'ray cast trace hit ground',
  inputs: {
    surface,
    origin: channel.vector("Where the ray starts. Link an item's world matrix.", place),
    direction: channel.vector('The way that it goes.', { default: [0, -1, 0] }),
    toward: channel.optional(
      channel.matrix('It goes toward this, in the place of `direction`.', tucked),
    ),
    reach: channel.distance('How far it goes. 0 is no limit, and then a miss gives its start.', {
      ...positive,
      ...tucked,
    }),
  },
  outputs: found,
  evaluate({ surface, origin, direction, toward, reach }) {
    const way = vec.unit(toward.length ? vec.sub(toward[0].slice(12), origin) : direction);
    const site = surface && vec.length(way) ? castRay(surface, origin, way) : undefined;
    const hit = surface && site ? hitAt(surface, site) : undefined;
    const isNear = hit && (!reach || vec.length(vec.sub(hit.position, origin)) <= reach);
    return describe(origin, isNear ? hit : undefined, vec.add(origin, way, reach));
  },
});

defineNode({
  type: 'closestPoint',
  label: 'Closest point',
  category: 'Measure',
  help: 'The point of a surface that is nearest to a place.',
  keywords: 'nearest proximity snap distance',
  inputs: { surface, point: channel.vector("The place. Link an item's world matrix.", place) },
  outputs: found,
  evaluate({ surface, point }) {
    const site = surface && closestSite(surface, point);
    return describe(point, surface && site ? hitAt(surface, site) : undefined, point);
  },
});
