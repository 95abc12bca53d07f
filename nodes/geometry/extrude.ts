import {
  channel,
  checkGeometry,
  countOf,
  defineNode,
  edgesOf,
  findMap,
  flatNormalsOf,
  marksOf,
  sampleField,
  sitesOf,
  vec,
  withMap,
} from 'rigwire/kit';
import type { Geometry, Vec, VertexMap } from 'rigwire/kit';
import { operation, selection, source, tucked } from './operation.ts';
import { mitre, raise } from './raise.ts';

const individual = channel.boolean('Each polygon by itself, and not together with its neighbours.');
const set = channel.string('The selection set that the moved polygons are put in.', {
  ...tucked,
  default: 'front',
});
const meanOf = (values: Float32Array, polygons: readonly number[]): number =>
  polygons.reduce((sum, polygon) => sum + values[polygon], 0) / polygons.length;

defineNode({
  ...operation,
  type: 'extrude',
  label: 'Extrude',
  help: 'Pushes polygons out along their normals, with walls around them.',
  keywords: 'bevel thicken solidify shell',
  inputs: {
    source,
    selection,
    distance: channel.field(
      channel.distance('How far. A texture gives each polygon its own.', { default: 0.25 }),
    ),
    individual,
    offset: channel.vector('A further move.', { ...tucked, unit: 'distance' }),
    back: channel.boolean(
      'Leaves a copy behind, turned over, which makes a sheet a solid.',
      tucked,
    ),
    set,
  },
  evaluate({ source, selection, distance, offset, ...options }) {
    if (!source) return { geometry: null };
    const distances = sampleField(distance, sitesOf(source, 'polygon'));
    const { geometry } = raise(
      source,
      marksOf(source, selection, 'polygon'),
      options,
      ({ normals, polygons }) => vec.add(offset, mitre(normals), meanOf(distances, polygons)),
    );
    const normals = findMap(geometry, 'normal');
    if (!normals) return { geometry: checkGeometry(geometry) };
    const values = flatNormalsOf(geometry);
    const kept = 3 * countOf(source, 'corner');
    values.set(normals.values.subarray(0, kept));
    return { geometry: checkGeometry(withMap(geometry, { ...normals, values })) };
  },
});

defineNode({
  ...operation,
  type: 'inset',
  label: 'Inset',
  help: 'Shrinks polygons within a frame of new ones.',
  keywords: 'bevel border panel',
  inputs: {
    source,
    selection,
    amount: channel.field(
      channel.distance('The width of the frame.', { default: 0.1, softRange: [0, 0.5] }),
    ),
    depth: channel.field(channel.distance('How far they rise, or sink.')),
    individual: { ...individual, initial: true },
    set,
  },
  evaluate({ source, selection, amount, depth, ...options }) {
    if (!source) return { geometry: null };
    const [amounts, depths] = [amount, depth].map((field) =>
      sampleField(field, sitesOf(source, 'polygon')),
    );
    const { geometry, origins } = raise(
      source,
      marksOf(source, selection, 'polygon'),
      options,
      ({ inwards, normals, polygons }) =>
        vec.add(
          vec.scale(mitre(inwards), meanOf(amounts, polygons)),
          mitre(normals),
          meanOf(depths, polygons),
        ),
    );
    const maps = geometry.maps.flatMap((map) => {
      if (map.kind === 'uv') return slid(map, source, geometry, origins);
      if (map.kind !== 'normal' || !depths.some(Boolean)) return map;
      const values = flatNormalsOf(geometry);
      values.set(map.values.subarray(0, 3 * countOf(source, 'corner')));
      return { ...map, values };
    });
    return { geometry: checkGeometry({ ...geometry, maps }) };
  },
});

/** UVs move with their corners, so that the picture stays where it was. */
function slid(
  map: VertexMap,
  source: Geometry,
  result: Geometry,
  origins: readonly number[],
): VertexMap {
  const { starts, corners } = source.polygons;
  const { owner, next } = edgesOf(source.polygons);
  const placeOf = (corner: number): Vec => vec.at(source.points, corners[corner]);
  const values = map.values.slice();
  origins.forEach((origin, corner) => {
    const move = vec.sub(vec.at(result.points, result.polygons.corners[corner]), placeOf(origin));
    if (!move.some(Boolean)) return;
    const first = starts[owner[origin]];
    const others = [next[origin], (origin > first ? origin : starts[owner[origin] + 1]) - 1];
    // Where both neighbours lie on one line, any other corner will do.
    const sideTo = (other: number): Vec => vec.sub(placeOf(other), placeOf(origin));
    const isFlat = (): boolean =>
      vec.length(vec.cross(vec.unit(sideTo(others[0])), vec.unit(sideTo(others[1])))) < 1e-3;
    for (let other = first; isFlat() && other < starts[owner[origin] + 1]; other++)
      others[1] = other;
    if (isFlat()) return;
    const [a, b] = others.map(sideTo);
    const normal = vec.cross(a, b);
    const shares = [vec.cross(move, b), vec.cross(a, move)].map(
      (area) => vec.dot(area, normal) / vec.dot(normal, normal),
    );
    for (const part of [0, 1])
      others.forEach(
        (other, at) =>
          (values[2 * corner + part] +=
            shares[at] * (map.values[2 * other + part] - map.values[2 * origin + part])),
      );
  });
  return { ...map, values };
}
