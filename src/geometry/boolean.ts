// Union, difference and intersection of closed meshes, by the Manifold library. It is given positions
// alone, and says which triangle each new one lies in; the maps are then read from there.

import type { Manifold, ManifoldToplevel } from 'manifold-3d';
import { Triangle, Vector3 } from 'three';
import { concatenate, distinct, gather, sequence } from '../core/arrays.ts';
import { countOf, createGeometry, type Geometry, type VertexMap } from './geometry.ts';
import { compact } from './maps.ts';
import { mergeGeometry } from './merge.ts';
import { normalized, settled } from './normals.ts';
import { sitesAt } from './sites.ts';
import { trianglesOf } from './triangles.ts';
import { indicesOf, triangulationOf } from './triangulate.ts';

export const BOOLEANS = ['difference', 'union', 'intersection'] as const;
type Operation = (typeof BOOLEANS)[number];

let library: ManifoldToplevel | undefined;

export async function loadBooleans(): Promise<void> {
  const loaded = await (await import('manifold-3d')).default();
  loaded.setup();
  library = loaded;
}

function solidOf(
  { Manifold, Mesh }: ManifoldToplevel,
  { points, polygons }: Geometry,
  firstTriangle: number,
  label: string,
): Manifold {
  const { numbers, firsts } = distinct(points, 3);
  const indices = indicesOf(polygons);
  const faceID = sequence(indices.length / 3, firstTriangle);
  // As it is, and else with its seams joined.
  for (const [vertProperties, triVerts] of [
    [points, indices],
    [gather(points, 3, firsts), gather(numbers, 1, indices)],
  ] as const) {
    try {
      return new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts, faceID }));
    } catch {
      continue;
    }
  }
  throw new Error(
    `${label} is not a closed solid: it has a hole, or faces that point opposite ways`,
  );
}

/** The result is made of triangles. Creases and sets of edges do not survive. */
export function combineSolids(operation: Operation, given: readonly Geometry[]): Geometry {
  const toolkit = library;
  if (!toolkit) throw new Error('the library for booleans has not been loaded');
  const all = given.map(settled);
  const solids: Manifold[] = [];
  try {
    let triangles = 0;
    all.forEach((part, at) => {
      solids.push(solidOf(toolkit, part, triangles, at ? `tool ${at}` : 'the source'));
      triangles += trianglesOf(part).count;
    });
    const result = toolkit.Manifold[operation](solids);
    solids.push(result);
    const { vertProperties, triVerts, faceID } = result.getMesh();
    const turnedFrom = operation === 'difference' ? trianglesOf(all[0]).count : Infinity;
    return withMapsOf(
      all,
      createGeometry({ points: vertProperties.slice(), corners: triVerts.slice(), starts: 3 }),
      faceID,
      turnedFrom,
    );
  } finally {
    for (const solid of solids) solid.delete();
  }
}

function withMapsOf(
  all: readonly Geometry[],
  result: Geometry,
  origins: Uint32Array,
  turnedFrom: number,
): Geometry {
  const merged = mergeGeometry(all);
  // Each part must be cut into triangles as it was alone.
  const basis = concatenate(
    Float32Array,
    all.map(({ polygons }) => polygons.basis),
  );
  const source = { ...merged, polygons: { ...merged.polygons, basis } };
  const [triangles, triangle, point] = [trianglesOf(source), new Triangle(), new Vector3()];
  const sites = Array.from(result.polygons.corners, (index, corner) => {
    const origin = origins[Math.floor(corner / 3)];
    const shares = triangles
      .at(origin, triangle)
      .getBarycoord(point.fromArray(result.points, 3 * index), new Vector3());
    return { triangle: origin, shares: shares?.toArray() ?? [1, 0, 0] };
  });
  const atCorners = sitesAt(source, sites);
  const someCorner = new Uint32Array(countOf(result, 'point'));
  result.polygons.corners.forEach((index, corner) => (someCorner[index] = corner));
  const atPoints = sitesAt(
    source,
    Array.from(someCorner, (corner) => sites[corner]),
  );
  const owners = gather(triangulationOf(source.polygons).owners, 1, origins);

  const maps = source.maps.flatMap((map): VertexMap | [] => {
    const { kind, domain } = map;
    if (domain === 'edge' || kind === 'tangent') return [];
    if (domain === 'polygon') return { ...map, values: gather(map.values, 1, owners) };
    if (kind !== 'uv' && kind !== 'color' && kind !== 'normal')
      return { ...map, values: atPoints.valuesOf(map) };
    const values = atCorners.valuesOf(map);
    if (kind === 'normal')
      normalized(values).forEach(
        (x, at) => (values[at] = origins[Math.floor(at / 9)] < turnedFrom ? x : -x),
      );
    return compact(result, { ...map, domain: 'corner', values });
  });
  return { ...result, maps };
}
