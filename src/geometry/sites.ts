// The places that a field is read at: a mesh's points, edges or polygons, or spots on its triangles.

import { gather } from '../core/arrays.ts';
import { edgesOf } from './edges.ts';
import { countOf, MAP_SIZES, type Geometry, type VertexMap } from './geometry.ts';
import { byPoint, findMap } from './maps.ts';
import { elementCount, type Element } from './marks.ts';
import { normalized, pointNormalsOf, polygonNormalsOf, settled } from './normals.ts';
import type { Site } from './surface.ts';
import { triangulationOf } from './triangulate.ts';

export interface Sites {
  readonly geometry: Geometry;
  readonly count: number;
  /** These three have an entry for each site. */
  positions(): Float32Array;
  normals(): Float32Array;
  valuesOf(map: VertexMap): Float32Array;
}

/** Calls `take` with each corner that has a share in a site. */
type Blend = (site: number, take: (corner: number, share: number) => void) => void;

function blended(
  geometry: Geometry,
  count: number,
  blend: Blend,
  normalsOf: (mix: Sites['valuesOf']) => Float32Array,
): Sites {
  const { corners } = geometry.polygons;
  const valuesOf = ({ kind, domain, values }: VertexMap): Float32Array => {
    const size = MAP_SIZES[kind];
    const [result, sums] = [new Float32Array(size * count), new Float64Array(size)];
    const take = (corner: number, share: number): void => {
      const at = size * (domain === 'point' ? corners[corner] : corner);
      for (let part = 0; part < size; part++) sums[part] += share * values[at + part];
    };
    for (let site = 0; site < count; site++) {
      blend(site, take);
      for (let part = 0; part < size; part++) {
        result[size * site + part] = sums[part];
        sums[part] = 0;
      }
    }
    return result;
  };
  return {
    geometry,
    count,
    valuesOf,
    positions: () => valuesOf(vectors(geometry.points)),
    normals: () => normalsOf(valuesOf),
  };
}

/** Three numbers for each point, as a map. */
export const vectors = (values: Float32Array): VertexMap => ({
  kind: 'morph',
  name: '',
  domain: 'point',
  values,
});

/** An edge or a polygon is read at the mean of its corners. */
export function sitesOf(geometry: Geometry, element: Element): Sites {
  const { polygons, points } = geometry;
  const count = elementCount(geometry, element);
  if (element === 'point')
    return {
      geometry,
      count,
      positions: () => points,
      normals: () => pointNormalsOf(geometry),
      valuesOf: (map) => byPoint(geometry, map),
    };
  if (element === 'polygon') {
    const { starts } = polygons;
    const mean: Blend = (polygon, take) => {
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        take(corner, 1 / (starts[polygon + 1] - starts[polygon]));
    };
    return blended(geometry, count, mean, () => polygonNormalsOf(geometry));
  }
  const { leaving, next } = edgesOf(polygons);
  const firsts = new Uint32Array(count);
  for (let corner = countOf(geometry, 'corner') - 1; corner >= 0; corner--)
    firsts[leaving[corner]] = corner;
  const middle: Blend = (edge, take) =>
    [firsts[edge], next[firsts[edge]]].forEach((corner) => take(corner, 0.5));
  return blended(geometry, count, middle, (mix) =>
    normalized(mix(vectors(pointNormalsOf(geometry)))),
  );
}

/** Their normals are those that the mesh is shaded with. */
export function sitesAt(geometry: Geometry, sites: readonly Site[]): Sites {
  const { corners, owners } = triangulationOf(geometry.polygons);
  const within: Blend = (site, take) => {
    const { triangle, shares } = sites[site];
    for (let side = 0; side < 3; side++) take(corners[3 * triangle + side], shares[side]);
  };
  return blended(geometry, sites.length, within, (mix) => {
    const smooth = findMap(settled(geometry), 'normal');
    if (smooth) return normalized(mix(smooth));
    return gather(
      polygonNormalsOf(geometry),
      3,
      sites.map(({ triangle }) => owners[triangle]),
    );
  });
}
