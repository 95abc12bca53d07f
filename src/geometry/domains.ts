// Reading a mesh's attribute on another domain. An element takes the value of the one that it lies in, or
// the mean of those that it touches. An integer or a tag takes the first of those, and so does a point on a seam.

import { cached } from '../core/arrays.ts';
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
import { countOf, type Geometry, type Polygons } from './geometry.ts';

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

/** By corner: the one at the far end of the edge that leaves it, or itself if none does. */
const farCorners = cached((polygons: Polygons) =>
  linksOf(polygons).next.map((next, corner) => (next < 0 ? corner : next)),
);

/** The attribute with an entry for each element of another domain of its mesh. */
export function onDomain(geometry: Geometry, map: VertexMap, domain: MeshDomain): VertexMap {
  if (map.domain === domain) return map;
  const { polygons } = geometry;
  const { corners } = polygons;
  if (domain === 'point' && map.domain === 'corner')
    return gatherAttribute(map, domain, firstCorners(geometry));

  let source = map;
  if (map.domain === 'point') source = gatherAttribute(map, 'corner', corners);
  if (map.domain === 'polygon') source = gatherAttribute(map, 'corner', linksOf(polygons).owner);
  if (domain === 'corner') return withValues(source, domain, exactValuesOf(source));
  if (domain === 'polygon')
    return meanOf(source, domain, linksOf(polygons).owner, countOf(geometry, domain));

  // An edge touches the points at both of its ends.
  const far = map.domain === 'polygon' ? undefined : farCorners(polygons);
  if (domain === 'point') {
    const ends = far && Int32Array.from(far, (corner) => corners[corner]);
    return meanOf(source, domain, corners, countOf(geometry, domain), ends);
  }
  const { leaving, count } = edgesOf(polygons);
  const arriving = new Int32Array(corners.length).fill(-1);
  far?.forEach((end, corner) => {
    if (end !== corner) arriving[end] = leaving[corner];
  });
  return gatherAttribute(meanOf(source, domain, leaving, count, arriving), domain, leaving);
}

/** Each entry counts towards its element in `groups`, and that in `others` too. An element of −1 is none. */
function meanOf(
  map: VertexMap,
  domain: MeshDomain,
  groups: ArrayLike<number>,
  count: number,
  others?: ArrayLike<number>,
): VertexMap {
  if (isDiscrete(map)) {
    const firsts = firstsOf(groups, count);
    const spares = others && firstsOf(others, count);
    const found = spares ? firsts.map((first, at) => (first < 0 ? spares[at] : first)) : firsts;
    return gatherAttribute(map, domain, found);
  }
  const size = MAP_SIZES[map.kind];
  const values = exactValuesOf(map);
  const sums = new Float64Array(size * count);
  const members = new Uint32Array(count);
  for (const elements of others ? [groups, others] : [groups]) {
    for (let at = 0; at < elements.length; at++) {
      if (elements[at] < 0) continue;
      members[elements[at]]++;
      for (let part = 0; part < size; part++)
        sums[size * elements[at] + part] += values[size * at + part];
    }
  }
  for (let at = 0; at < sums.length; at++) sums[at] /= members[Math.floor(at / size)] || 1;
  return withValues(map, domain, new Float32Array(sums));
}
