// The places that a field is read at: a mesh's points, edges or polygons, or spots on its triangles.

import { gather } from '../core/arrays.ts';
import {
  exactValuesOf,
  MAP_SIZES,
  type ExactValues,
  type MeshDomain,
  type VertexMap,
} from './attribute.ts';
import { firstsOf, onDomain } from './domains.ts';
import { edgesOf } from './edges.ts';
import type { Geometry } from './geometry.ts';
import { interpolated, type Stencil } from './interpolate.ts';
import { byPoint, findMap } from './maps.ts';
import { elementCount } from './marks.ts';
import { flatNormalsOf, normalized, pointNormalsOf, polygonNormalsOf, settled } from './normals.ts';
import type { Site } from './surface.ts';
import { triangulationOf } from './triangulate.ts';

/** The places on a geometry where a field is read, from `sitesOf` or `sitesAt`. */
export interface Sites {
  readonly geometry: Geometry;
  readonly count: number;
  /** Three numbers for each site. */
  positions(): Float32Array;
  /** Three numbers for each site. */
  normals(): Float32Array;
  /** An attribute's numbers at each site, whatever its domain. */
  valuesOf(map: VertexMap): Float32Array;
}

export interface MeshSites extends Sites {
  /** As `valuesOf`, but integers stay an Int32Array. */
  exactValuesOf(map: VertexMap): ExactValues;
}

function sitesFrom(
  geometry: Geometry,
  count: number,
  exact: MeshSites['exactValuesOf'],
  normalsOf: (valuesOf: Sites['valuesOf']) => Float32Array,
): MeshSites {
  const valuesOf = (map: VertexMap): Float32Array => {
    const values = exact(map);
    return values instanceof Int32Array ? new Float32Array(values) : values;
  };
  return {
    geometry,
    count,
    valuesOf,
    exactValuesOf: exact,
    positions: () => valuesOf(vectors(geometry.points)),
    normals: () => normalsOf(valuesOf),
  };
}

/** Three numbers for each point, as an attribute. */
export const vectors = (values: Float32Array): VertexMap => ({
  kind: 'vector',
  name: '',
  domain: 'point',
  values,
});

/** The points, corners, edges or polygons of a mesh, as places to read a field at. An edge or a polygon is read at its middle. */
export function sitesOf(geometry: Geometry, element: MeshDomain): MeshSites {
  const { polygons } = geometry;
  const count = element === 'corner' ? polygons.corners.length : elementCount(geometry, element);
  const exactOn = (map: VertexMap): ExactValues => exactValuesOf(onDomain(geometry, map, element));
  if (element === 'point')
    return {
      ...sitesFrom(geometry, count, exactOn, () => pointNormalsOf(geometry)),
      valuesOf: (map) => byPoint(geometry, map),
    };
  if (element === 'corner')
    return sitesFrom(geometry, count, exactOn, (valuesOf) => {
      const smooth = findMap(settled(geometry), 'normal');
      return smooth ? valuesOf(smooth) : flatNormalsOf(geometry);
    });
  if (element === 'polygon') {
    const { starts } = polygons;
    const mean: Stencil = (polygon, take) => {
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        take(corner, 1 / (starts[polygon + 1] - starts[polygon]));
    };
    const exact = (map: VertexMap): ExactValues =>
      map.domain === 'edge' ? exactOn(map) : interpolated(geometry, map, count, mean);
    return sitesFrom(geometry, count, exact, () => polygonNormalsOf(geometry));
  }
  const { leaving, next } = edgesOf(polygons);
  const firsts = firstsOf(leaving, count);
  const middle: Stencil = (edge, take) => {
    take(firsts[edge], 0.5);
    take(next[firsts[edge]], 0.5);
  };
  const exact = (map: VertexMap): ExactValues =>
    map.domain === 'point' || map.domain === 'corner'
      ? interpolated(geometry, map, count, middle)
      : gather(exactOn(map), MAP_SIZES[map.kind], firsts);
  return sitesFrom(geometry, count, exact, (valuesOf) =>
    normalized(valuesOf(vectors(pointNormalsOf(geometry)))),
  );
}

/** Spots on a mesh's triangles, as places to read a field at. Their normals are those that the mesh is shaded with. */
export function sitesAt(geometry: Geometry, sites: readonly Site[]): MeshSites {
  const { corners, owners } = triangulationOf(geometry.polygons);
  const within: Stencil = (site, take) => {
    const { triangle, shares } = sites[site];
    for (let side = 0; side < 3; side++) take(corners[3 * triangle + side], shares[side]);
  };
  const exact = (map: VertexMap): ExactValues => interpolated(geometry, map, sites.length, within);
  return sitesFrom(geometry, sites.length, exact, (valuesOf) => {
    const smooth = findMap(settled(geometry), 'normal');
    if (smooth) return normalized(valuesOf(smooth));
    return gather(
      polygonNormalsOf(geometry),
      3,
      sites.map(({ triangle }) => owners[triangle]),
    );
  });
}
