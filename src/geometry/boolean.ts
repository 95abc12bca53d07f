// Union, difference and intersection of closed meshes, by the Manifold library. It is given positions
// alone, and says which triangle each new one lies in; the attributes are then read from there.

import type { Manifold, ManifoldToplevel } from 'manifold-3d';
import { Triangle, Vector3 } from 'three';
import { concatenate, distinct, gather, sequence } from '../core/arrays.ts';
import { gatherAttribute, isData, withValues, type VertexMap } from './attribute.ts';
import { linksOf } from './edges.ts';
import { countOf, createGeometry, type Geometry } from './geometry.ts';
import { compact } from './maps.ts';
import { mergeGeometry } from './merge.ts';
import { normalized, settled } from './normals.ts';
import { oneForEachEdge } from './rebuild.ts';
import { sitesAt } from './sites.ts';
import { siteOf, type Site } from './surface.ts';
import { trianglesOf } from './triangles.ts';
import { indicesOf, triangulationOf } from './triangulate.ts';

/** The operations that `combineSolids` knows. */
export const BOOLEANS = ['difference', 'union', 'intersection'] as const;
type Operation = (typeof BOOLEANS)[number];

let library: ManifoldToplevel | undefined;

/** Loads the library that `combineSolids` needs. Give it as a node's `load`. */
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

/** The union, difference or intersection of closed meshes, as triangles. Creases and sets of edges do not survive. */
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
  const triangles = trianglesOf(source);
  const triangle = new Triangle();
  const point = new Vector3();
  const sites = Array.from(result.polygons.corners, (index, corner) => {
    const origin = origins[Math.floor(corner / 3)];
    point.fromArray(result.points, 3 * index);
    return siteOf(origin, triangles.at(origin, triangle), point);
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
    if (domain === 'edge')
      return isData(map) ? gatherAttribute(map, domain, edgeSources(source, result, sites)) : [];
    if (kind === 'tangent') return [];
    if (domain === 'polygon') return gatherAttribute(map, domain, owners);
    if (kind !== 'uv' && kind !== 'color' && kind !== 'normal')
      return withValues(
        map,
        domain,
        (domain === 'point' ? atPoints : atCorners).exactValuesOf(map),
      );
    const values = atCorners.valuesOf(map);
    if (kind === 'normal')
      normalized(values).forEach(
        (x, at) => (values[at] = origins[Math.floor(at / 9)] < turnedFrom ? x : -x),
      );
    return compact(result, { ...map, domain: 'corner', values });
  });
  return { ...result, maps };
}

/** A site with less of a share in a triangle's corner lies on the side across from it. */
const ON_SIDE = 1e-4;

/** By corner of the result: the corner of the source whose edge its own lies along, or −1. */
function edgeSources(source: Geometry, result: Geometry, sites: readonly Site[]): Int32Array {
  const { corners } = triangulationOf(source.polygons);
  const { next } = linksOf(source.polygons);
  const found = linksOf(result.polygons).next.map((after, corner) => {
    const { triangle, shares } = sites[corner];
    const across = shares.findIndex(
      (share, side) => Math.max(share, sites[after].shares[side]) < ON_SIDE,
    );
    const from = corners[3 * triangle + ((across + 1) % 3)];
    return across >= 0 && next[from] === corners[3 * triangle + ((across + 2) % 3)] ? from : -1;
  });
  return oneForEachEdge(result.polygons, found);
}
