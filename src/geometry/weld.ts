// Joins points that lie close together.

import { distinct, DisjointSets } from '../core/arrays.ts';
import type { AttributeKind } from './attribute.ts';
import { onDomain } from './domains.ts';
import { linksOf } from './edges.ts';
import { CLOSED, countOf, KIND, type Geometry } from './geometry.ts';
import { compact } from './maps.ts';
import { settled } from './normals.ts';
import { Rebuilder } from './rebuild.ts';

const SEAMED: AttributeKind[] = ['uv', 'normal', 'tangent', 'color'];

/** Each point joins the first kept one within `distance`, so that a chain of near points does not collapse. */
function nearGroups(points: Float32Array, distance: number, marks?: Uint8Array): DisjointSets {
  const count = points.length / 3;
  const groups = new DisjointSets(count);
  if (!distance && !marks) {
    const { numbers, firsts } = distinct(points, 3);
    numbers.forEach((number, point) => groups.join(point, firsts[number]));
    return groups;
  }
  const size = 2 * Math.max(distance, 1e-9);
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
  const heads = new Int32Array(mask + 1).fill(-1);
  const later = new Int32Array(count);
  const slotOf = (point: number, corner: number): number => {
    let hash = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = points[3 * point + axis] / size;
      const cell =
        Math.floor(place) + ((corner >> axis) & 1) * (place - Math.floor(place) < 0.5 ? -1 : 1);
      hash = Math.imul(hash ^ (hash >>> 15) ^ (cell | 0), 0x9e3779b1);
    }
    return (hash >>> 6) & mask;
  };
  for (let point = 0; point < count; point++) {
    if (marks && !marks[point]) continue;
    let first = point;
    for (let corner = 0; corner < 8; corner++) {
      for (let other = heads[slotOf(point, corner)]; other >= 0; other = later[other]) {
        let square = 0;
        for (let axis = 0; axis < 3; axis++)
          square += (points[3 * point + axis] - points[3 * other + axis]) ** 2;
        if (square <= distance * distance) first = Math.min(first, other);
      }
    }
    if (first < point) groups.join(point, first);
    else {
      later[point] = heads[slotOf(point, 0)];
      heads[slotOf(point, 0)] = point;
    }
  }
  return groups;
}

/**
 * Joins the points that lie within `distance` of each other, among the marked ones. UVs, normals and colours keep their
 * seams; any other attribute is that of the first point. A polygon that shrinks to nothing goes.
 */
export function welded(given: Geometry, distance: number, marks?: Uint8Array): Geometry {
  const source = settled(given);
  const { starts, corners, kinds } = source.polygons;
  const groups = nearGroups(source.points, distance, marks);
  const maps = source.maps.map((map) =>
    SEAMED.includes(map.kind) ? onDomain(source, map, 'corner') : map,
  );
  const builder = new Rebuilder({ ...source, maps }, false);
  const renumbered = new Uint32Array(countOf(source, 'point'));
  for (let point = 0; point < renumbered.length; point++)
    renumbered[point] =
      groups.find(point) === point ? builder.point(point) : renumbered[groups.find(point)];

  const { next } = linksOf(source.polygons);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const kind = kinds?.[polygon] ?? KIND.face;
    // A curve's control points count even where they meet.
    const stays = (corner: number): boolean =>
      kind % CLOSED > KIND.polyline ||
      next[corner] < 0 ||
      renumbered[corners[corner]] !== renumbered[corners[next[corner]]];
    let size = 0;
    for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
      size += Number(stays(corner));
    if (size < (kind === KIND.face ? 3 : kind === KIND.dots ? 1 : 2)) continue;
    for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
      if (stays(corner)) builder.corner(renumbered[corners[corner]], corner);
    builder.close(polygon);
  }
  const result = builder.done();
  return { ...result, maps: result.maps.map((map) => compact(result, map)) };
}
