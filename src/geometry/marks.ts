// Which points, edges or polygons are chosen: a 1 or a 0 for each.

import { gather } from '../core/arrays.ts';
import { byEdge, edgesOf, linksOf } from './edges.ts';
import { countOf, type Geometry } from './geometry.ts';
import { findMap, listed, withMap } from './maps.ts';

/** What a selection can hold. */
export const ELEMENTS = ['point', 'edge', 'polygon'] as const;
export type Element = (typeof ELEMENTS)[number];

export function elementCount(geometry: Geometry, element: Element): number {
  return element === 'edge' ? edgesOf(geometry.polygons).count : countOf(geometry, element);
}

/** A larger element marks all that it is made of, and is marked if all of that is. */
export function convertMarks(
  geometry: Geometry,
  marks: Uint8Array,
  from: Element,
  to: Element,
): Uint8Array {
  if (from === to) return marks;
  const { polygons } = geometry;
  const { owner, next } = linksOf(polygons);
  const isGrowing = ELEMENTS.indexOf(to) > ELEMENTS.indexOf(from);
  const result = new Uint8Array(elementCount(geometry, to)).fill(Number(isGrowing));
  const [source, target] = [from, to].map((element) =>
    element === 'point' ? polygons.corners : element === 'edge' ? edgesOf(polygons).leaving : owner,
  );
  for (let corner = 0; corner < owner.length; corner++) {
    for (let end = 0; end < 2; end++) {
      // An edge reaches the point of the next corner too.
      const at = end && next[corner] >= 0 ? next[corner] : corner;
      const isMarked = marks[source[from === 'point' ? at : corner]] === 1;
      if (isMarked !== isGrowing) result[target[to === 'point' ? at : corner]] = Number(isMarked);
    }
  }
  return result;
}

/** A 1 for each element that is in the selection set of this name, or else has this tag. An empty name marks all. */
export function marksOf(geometry: Geometry, name: string, element: Element): Uint8Array {
  if (!name) return new Uint8Array(elementCount(geometry, element)).fill(1);
  const set = findMap(geometry, 'set', name);
  if (set) {
    const values = set.domain === 'edge' ? byEdge(geometry.polygons, set.values) : set.values;
    const marks = new Uint8Array(values.length);
    for (let at = 0; at < marks.length; at++) marks[at] = Number(values[at] > 0.5);
    return convertMarks(geometry, marks, set.domain as Element, element);
  }
  const tag = geometry.maps.find(({ labels }) => labels?.includes(name));
  if (!tag) {
    const known = geometry.maps.flatMap((map) =>
      map.kind === 'set' ? map.name : (map.labels ?? []),
    );
    throw new Error(
      `the mesh has no selection set or tag ${JSON.stringify(name)}${listed(known.filter(Boolean))}`,
    );
  }
  const wanted = tag.labels?.indexOf(name);
  const marks = new Uint8Array(tag.values.length).map((_, at) => Number(tag.values[at] === wanted));
  return convertMarks(geometry, marks, 'polygon', element);
}

/** The geometry with a selection set of the marked elements. */
export function withSet(
  geometry: Geometry,
  name: string,
  element: Element,
  marks: Uint8Array,
): Geometry {
  const values = new Float32Array(
    element === 'edge' ? gather(marks, 1, edgesOf(geometry.polygons).leaving) : marks,
  );
  return withMap(geometry, { kind: 'set', name, domain: element, values });
}

/** Sets a number on the marked points or edges, in a map that is made if need be. */
export function painted(
  geometry: Geometry,
  kind: 'weight' | 'crease',
  name: string,
  marks: Uint8Array,
  valueOf: (element: number) => number,
): Geometry {
  const domain = kind === 'crease' ? 'edge' : 'point';
  const values =
    findMap(geometry, kind, name)?.values.slice() ?? new Float32Array(countOf(geometry, domain));
  const leaving = kind === 'crease' ? edgesOf(geometry.polygons).leaving : undefined;
  for (let at = 0; at < values.length; at++) {
    const element = leaving ? leaving[at] : at;
    if (marks[element]) values[at] = valueOf(element);
  }
  return withMap(geometry, { kind, name, domain, values });
}
