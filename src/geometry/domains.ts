// Reading a mesh's attribute on another domain. An element takes the value of the one that it lies in, or
// the mean of those that it touches. An integer or a tag takes the first of those, and so does a point on a seam.

import {
  exactValuesOf,
  gatherAttribute,
  isDiscrete,
  MAP_SIZES,
  withValues,
  type MeshDomain,
  type VertexMap,
} from './attribute.ts';
import { edgesOf, linksOf } from './edges.ts';
import { countOf, type Geometry } from './geometry.ts';

/** By point: the first corner that uses it, or −1. */
export function firstCorners(geometry: Geometry): Int32Array {
  return firstsOf(geometry.polygons.corners, countOf(geometry, 'point'));
}

/** By group: its first member, or −1. */
export function firstsOf(groups: ArrayLike<number>, count: number): Int32Array {
  const firsts = new Int32Array(count).fill(-1);
  for (let at = groups.length - 1; at >= 0; at--) if (groups[at] >= 0) firsts[groups[at]] = at;
  return firsts;
}

/** The attribute with an entry for each element of another domain of its mesh. */
export function onDomain(geometry: Geometry, map: VertexMap, domain: MeshDomain): VertexMap {
  if (map.domain === domain) return map;
  const { polygons } = geometry;
  const { corners } = polygons;
  if (domain === 'corner' && map.domain === 'point') return gatherAttribute(map, domain, corners);
  if (domain === 'point' && map.domain === 'corner')
    return gatherAttribute(map, domain, firstCorners(geometry));

  if (domain === 'point' && map.domain === 'edge') {
    const { ends, leaving, count } = edgesOf(polygons);
    const firsts = firstsOf(leaving, count);
    const atEnds = gatherAttribute(
      map,
      'edge',
      ends.map((_, end) => firsts[end >> 1]),
    );
    return meanOf(atEnds, domain, ends, countOf(geometry, domain));
  }

  const { owner, next } = linksOf(polygons);
  if (domain === 'corner') {
    if (map.domain === 'polygon') return gatherAttribute(map, domain, owner);
    // No edge leaves the last corner of an open curve, so it takes the one that arrives.
    const edges = next.map((after, at) => (after < 0 && next[at - 1] === at ? at - 1 : at));
    return gatherAttribute(map, domain, edges);
  }

  const source = onDomain(geometry, map, 'corner');
  if (domain === 'point') return meanOf(source, domain, corners, countOf(geometry, domain));
  if (domain === 'polygon') {
    const owners =
      map.domain === 'edge' ? next.map((after, corner) => (after < 0 ? -1 : owner[corner])) : owner;
    return meanOf(source, domain, owners, countOf(geometry, domain));
  }

  // An edge touches the corner that it leaves, and the one that it arrives at.
  const { leaving, count } = edgesOf(polygons);
  const touching = new Int32Array(2 * next.length).map((_, at) =>
    at % 2 ? next[at >> 1] : at >> 1,
  );
  const edges = touching.map((_, at) => leaving[at >> 1]);
  const byEdge = meanOf(gatherAttribute(source, 'corner', touching), domain, edges, count);
  return gatherAttribute(byEdge, domain, leaving);
}

/** The mean of the entries of each element, where `elements` says whose each entry is. An element of −1 is none. */
function meanOf(
  map: VertexMap,
  domain: MeshDomain,
  elements: ArrayLike<number>,
  count: number,
): VertexMap {
  if (isDiscrete(map)) return gatherAttribute(map, domain, firstsOf(elements, count));
  const size = MAP_SIZES[map.kind];
  const values = exactValuesOf(map);
  const sums = new Float64Array(size * count);
  const members = new Uint32Array(count);
  for (let at = 0; at < elements.length; at++) {
    if (elements[at] < 0) continue;
    members[elements[at]]++;
    for (let part = 0; part < size; part++)
      sums[size * elements[at] + part] += values[size * at + part];
  }
  for (let at = 0; at < sums.length; at++) sums[at] /= members[Math.floor(at / size)] || 1;
  return withValues(map, domain, new Float32Array(sums));
}
