// Several geometries as one. An attribute that some of them lack is filled in for those, and instances stay instances.

import { concatenate } from '../core/arrays.ts';
import {
  createAttribute,
  exactValuesOf,
  isData,
  MAP_SIZES,
  plainKind,
  sparseIfSmaller,
} from './attribute.ts';
import type { AttributeHeader, ExactValues, MeshDomain, VertexMap } from './attribute.ts';
import { onDomain } from './domains.ts';
import { checkSize, countOf, createGeometry, type Geometry } from './geometry.ts';
import { checkInstanceCount, checkListCount, hasMesh } from './instances.ts';
import { findMap } from './maps.ts';
import { marksOf, withSet, type Element } from './marks.ts';
import { flatNormalsOf, settled } from './normals.ts';

/** Several geometries as one, with all of their attributes and instances. */
export function mergeGeometry(given: readonly Geometry[]): Geometry {
  if (given.length === 1) return given[0];
  const lists = given.map((part) => part.instances).filter((list) => list !== undefined);
  checkListCount(lists.reduce((sum, { length }) => sum + length, 0));
  const problems = [...new Set(given.flatMap((part) => part.problems ?? []))];
  const meshes = lists.length ? given.filter((part) => !part.instances || hasMesh(part)) : given;
  const merged = { ...mergeMeshes(meshes.map(settled)), problems };
  const instances = lists.flat();
  return instances.length ? checkInstanceCount({ ...merged, instances }) : merged;
}

/** One attribute of the result, and that of each part which has it. */
type Namesakes = (VertexMap | undefined)[];

function mergeMeshes(all: readonly Geometry[]): Geometry {
  const totals = { point: 0, corner: 0, edge: 0, polygon: 0 };
  for (const { points, polygons } of all) {
    totals.point += points.length / 3;
    totals.corner += polygons.corners.length;
    totals.polygon += polygons.starts.length - 1;
  }
  totals.edge = totals.corner;
  const byName = new Map<string, Namesakes>();
  all.forEach(({ maps }, at) => {
    for (const map of maps) {
      const key = `${isData(map) ? 'data' : map.kind} ${map.name}`;
      const owns: Namesakes = byName.get(key) ?? all.map(() => undefined);
      owns[at] ??= map;
      byName.set(key, owns);
    }
  });
  const attributes = [...byName.values()].map((owns) => ({
    owns,
    header: commonHeader(owns),
    isSparse: owns.some((own) => own?.sparse),
  }));
  checkSize(
    Math.max(totals.corner, totals.point),
    attributes.reduce(
      (sum, { header, isSparse }) =>
        isSparse ? sum : sum + MAP_SIZES[header.kind] * totals[header.domain],
      0,
    ),
  );

  const starts = new Uint32Array(totals.polygon + 1);
  const corners = new Uint32Array(totals.corner);
  const kinds = new Uint8Array(starts.length - 1);
  let point = 0;
  let corner = 0;
  let polygon = 0;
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
  const maps = attributes.flatMap(({ owns, header, isSparse }) => {
    // Tangents that some faces lack are worse than none.
    if (header.kind === 'tangent' && !owns.every(Boolean)) return [];
    const map = mergeMaps(all, owns, header);
    return isSparse ? sparseIfSmaller(map) : map;
  });
  return createGeometry({ points, corners, starts, kinds, maps });
}

/** The kind and the domain that can hold what all of them hold. */
function commonHeader(owns: Namesakes): AttributeHeader<MeshDomain> {
  const present = owns.filter((own) => own !== undefined);
  const [{ kind, name, domain }] = present;
  const isMixed = kind !== 'set' && present.some((own) => own.domain !== domain);
  // Faces without normals are flat, which takes one for each corner.
  const isSeamed = isMixed || (kind === 'normal' && present.length < owns.length);
  const size = present.reduce((most, own) => Math.max(most, MAP_SIZES[own.kind]), 1);
  const isOneKind = present.every((own) => own.kind === kind);
  return { kind: isOneKind ? kind : plainKind(size), name, domain: isSeamed ? 'corner' : domain };
}

function mergeMaps(
  all: readonly Geometry[],
  owns: Namesakes,
  header: AttributeHeader<MeshDomain>,
): VertexMap {
  const { kind, name, domain } = header;
  const size = MAP_SIZES[kind];
  const labels = new Map<string, number>();
  const numberOf = (label: string): number =>
    labels.get(label) ?? labels.set(label, labels.size).size - 1;

  const pieces = all.map((part, at): ExactValues => {
    const own = owns[at];
    if (!own) {
      if (kind === 'normal') return flatNormalsOf(part);
      const blank = kind === 'tag' ? numberOf('') : Number(kind === 'color');
      return new Float32Array(size * countOf(part, domain)).fill(blank);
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
    return widened(exactValuesOf(onDomain(part, own, domain)), MAP_SIZES[own.kind], size);
  });
  return createAttribute(
    kind === 'tag' ? { ...header, labels: [...labels.keys()] } : header,
    kind === 'integer' ? concatenate(Int32Array, pieces) : concatenate(Float32Array, pieces),
  );
}

/** One number fills a whole entry, as it does on a wire. A shorter vector ends in zeros. */
function widened(values: ExactValues, from: number, to: number): ExactValues {
  if (from === to) return values;
  return new Float32Array((to * values.length) / from).map((_, at) => {
    const part = from === 1 ? 0 : at % to;
    return part < from ? values[from * Math.floor(at / to) + part] : 0;
  });
}
