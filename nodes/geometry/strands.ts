// Strands of fur as a mesh.

import {
  createGeometry,
  findMap,
  gather,
  KIND,
  MAP_SIZES,
  sequence,
  sitesAt,
  vec,
  withValues,
} from 'rigwire/kit';
import { isData } from '../../src/api/internal.ts';
import type { Geometry, Site, Vec, VertexMap } from 'rigwire/kit';

export function curvesFrom(strands: readonly Vec[][], segments: number): Geometry {
  const points = Float32Array.from(strands.flat(2));
  return createGeometry({
    points,
    corners: sequence(points.length / 3),
    starts: segments + 1,
    kinds: KIND.polyline,
  });
}

/** Each tapers to a tenth of its width. */
export function tubesFrom(
  strands: readonly Vec[][],
  widths: Float32Array,
  segments: number,
  sides: number,
): Geometry {
  const [points, normals] = [0, 1].map(
    () => new Float32Array(3 * strands.length * (segments + 1) * sides),
  );
  const corners = new Uint32Array(4 * strands.length * segments * sides);
  let point = 0;
  let corner = 0;
  strands.forEach((strand, index) => {
    let across: Vec = [0.6, 0.64, 0.48];
    for (let ring = 0; ring <= segments; ring++) {
      const way = vec.unit(
        vec.sub(strand[Math.min(ring + 1, segments)], strand[Math.max(ring - 1, 0)]),
        [0, 1, 0],
      );
      across = vec.across(way, across);
      const other = vec.cross(way, across);
      const radius = (widths[index] / 2) * (1 - (0.9 * ring) / segments);
      for (let side = 0; side < sides; side++, point++) {
        const cosine = Math.cos((2 * Math.PI * side) / sides);
        const sine = Math.sin((2 * Math.PI * side) / sides);
        for (let axis = 0; axis < 3; axis++) {
          normals[3 * point + axis] = cosine * across[axis] + sine * other[axis];
          points[3 * point + axis] = strand[ring][axis] + radius * normals[3 * point + axis];
        }
        const after = point - side + ((side + 1) % sides);
        if (ring)
          for (const next of [point - sides, after - sides, after, point]) corners[corner++] = next;
      }
    }
  });
  return createGeometry({
    points,
    corners,
    starts: 4,
    maps: [{ kind: 'normal', name: 'normal', domain: 'point', values: normals }],
  });
}

/** A strand has its root's UVs, colour and data. The second UV's X, and the weight map `along`, run from root to tip. */
export function withRootMaps(
  fur: Geometry,
  source: Geometry,
  roots: readonly Site[],
  segments: number,
): Geometry {
  const count = fur.points.length / 3;
  const perStrand = count / roots.length;
  const strandOf = sequence(count).map((point) => point / perStrand);
  const sites = sitesAt(source, roots);
  const inherited = (map: VertexMap): VertexMap =>
    withValues(map, 'point', gather(sites.exactValuesOf(map), MAP_SIZES[map.kind], strandOf));
  const along = new Float32Array(count).map(
    (_, point) => Math.floor(((point % perStrand) * (segments + 1)) / perStrand) / segments,
  );
  const uv = findMap(source, 'uv');
  const maps: VertexMap[] = [
    ...fur.maps,
    {
      kind: 'uv',
      name: 'uv',
      domain: 'point',
      values: uv ? inherited(uv).values : new Float32Array(2 * count),
    },
    {
      kind: 'uv',
      name: 'uv1',
      domain: 'point',
      values: new Float32Array(2 * count).map((_, at) => (at % 2 ? 0 : along[at / 2])),
    },
    ...source.maps
      .filter((map) => map.kind === 'color' || (isData(map) && map.name !== 'along'))
      .map(inherited),
    { kind: 'weight', name: 'along', domain: 'point', values: along },
  ];
  return { ...fur, maps };
}
