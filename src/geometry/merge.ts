// Several meshes as one. A map that some of them lack is filled in for those.

import { concatenate } from '../core/arrays.ts';
import {
  checkSize,
  countOf,
  createGeometry,
  MAP_SIZES,
  type Geometry,
  type VertexMap,
} from './geometry.ts';
import { byCorner, findMap } from './maps.ts';
import { marksOf, withSet, type Element } from './marks.ts';
import { flatNormalsOf, settled } from './normals.ts';

export function mergeGeometry(given: readonly Geometry[]): Geometry {
  if (given.length === 1) return given[0];
  const all = given.map(settled);
  const total = (domain: VertexMap['domain']): number =>
    all.reduce((sum, part) => sum + countOf(part, domain), 0);
  const firsts = new Map<string, VertexMap>();
  for (const { maps } of all)
    for (const map of maps)
      if (!firsts.has(`${map.kind} ${map.name}`)) firsts.set(`${map.kind} ${map.name}`, map);
  const [pointCount, cornerCount] = [total('point'), total('corner')];
  checkSize(
    Math.max(cornerCount, pointCount),
    [...firsts.values()].reduce(
      (sum, { kind, domain }) => sum + MAP_SIZES[kind] * total(domain),
      0,
    ),
  );

  const starts = new Uint32Array(total('polygon') + 1);
  const [corners, kinds] = [new Uint32Array(cornerCount), new Uint8Array(starts.length - 1)];
  let [point, corner, polygon] = [0, 0, 0];
  for (const { points, polygons: own } of all) {
    for (let at = 0; at < own.corners.length; at++) corners[corner + at] = point + own.corners[at];
    for (let at = 1; at < own.starts.length; at++) starts[polygon + at] = corner + own.starts[at];
    if (own.kinds) kinds.set(own.kinds, polygon);
    point += points.length / 3;
    corner += own.corners.length;
    polygon += own.starts.length - 1;
  }
  const points = concatenate(
    Float32Array,
    all.map((part) => part.points),
  );
  const maps = [...firsts.values()].flatMap((first) => mergeMaps(all, first) ?? []);
  const problems = [...new Set(all.flatMap((part) => part.problems ?? []))];
  return { ...createGeometry({ points, corners, starts, kinds, maps }), problems };
}

function mergeMaps(all: readonly Geometry[], first: VertexMap): VertexMap | undefined {
  const { kind, name } = first;
  const owns = all.map((part) => findMap(part, kind, name));
  // Tangents that some faces lack are worse than none.
  if (kind === 'tangent' && !owns.every(Boolean)) return undefined;
  const isSeamed = owns.some((own) => (own ? own.domain === 'corner' : kind === 'normal'));
  const domain = isSeamed ? 'corner' : first.domain;
  const labels = new Map<string, number>();
  const numberOf = (label: string): number =>
    labels.get(label) ?? labels.set(label, labels.size).size - 1;

  const pieces = all.map((part, at): Float32Array => {
    const own = owns[at];
    if (!own) {
      if (kind === 'normal') return flatNormalsOf(part);
      const blank = kind === 'tag' ? numberOf('') : Number(kind === 'color');
      return new Float32Array(MAP_SIZES[kind] * countOf(part, domain)).fill(blank);
    }
    if (own.labels) {
      const numbers = own.labels.map(numberOf);
      return own.values.map((value) => numbers[value]);
    }
    if (kind === 'set' && own.domain !== domain) {
      const marks = marksOf(part, name, domain as Element);
      return (findMap(withSet(part, name, domain as Element, marks), kind, name) as VertexMap)
        .values;
    }
    return isSeamed ? byCorner(part, own) : own.values;
  });
  return {
    kind,
    name,
    domain,
    values: concatenate(Float32Array, pieces),
    ...(kind === 'tag' && { labels: [...labels.keys()] }),
  };
}
