// Finding, replacing and converting a mesh's maps.

import { areAlike, gather } from '../core/arrays.ts';
import { countOf, MAP_SIZES, type Geometry, type MapKind, type VertexMap } from './geometry.ts';

/** The tag that chooses materials. */
export const MATERIAL = 'material';

/** With no name, the first of its kind. */
export function findMap({ maps }: Geometry, kind: MapKind, name?: string): VertexMap | undefined {
  return maps.find((map) => map.kind === kind && (name === undefined || map.name === name));
}

export function requireMap(geometry: Geometry, kind: MapKind, name: string): VertexMap {
  const map = findMap(geometry, kind, name);
  if (map) return map;
  const others = geometry.maps.flatMap((other) => (other.kind === kind ? other.name : []));
  throw new Error(`the mesh has no ${kind} map ${JSON.stringify(name)}${listed(others)}`);
}

/** The end of a message that says what there is. */
export function listed(names: readonly string[]): string {
  if (!names.length) return '';
  return `; it has ${names.slice(0, 8).join(', ')}${names.length > 8 ? ', and more' : ''}`;
}

/** It takes the place of one with the same kind and name. */
export function withMap(geometry: Geometry, map: VertexMap): Geometry {
  const old = findMap(geometry, map.kind, map.name);
  const maps = old
    ? geometry.maps.map((other) => (other === old ? map : other))
    : [...geometry.maps, map];
  return { ...geometry, maps };
}

export function withoutMaps(geometry: Geometry, ...kinds: MapKind[]): Geometry {
  return { ...geometry, maps: geometry.maps.filter(({ kind }) => !kinds.includes(kind)) };
}

/** Of a map over points or corners. */
export function byCorner(
  { polygons }: Geometry,
  { kind, domain, values }: VertexMap,
): Float32Array {
  return domain === 'point' ? gather(values, MAP_SIZES[kind], polygons.corners) : values;
}

function firstCorners(geometry: Geometry): Int32Array {
  const { corners } = geometry.polygons;
  const firsts = new Int32Array(countOf(geometry, 'point')).fill(-1);
  for (let corner = corners.length - 1; corner >= 0; corner--) firsts[corners[corner]] = corner;
  return firsts;
}

/** On a seam, a point takes the value of its first corner. */
export function byPoint(geometry: Geometry, { kind, domain, values }: VertexMap): Float32Array {
  return domain === 'point' ? values : gather(values, MAP_SIZES[kind], firstCorners(geometry));
}

/** A map over corners that has no seam is kept by point, which is smaller. */
export function compact(geometry: Geometry, map: VertexMap): VertexMap {
  if (map.domain !== 'corner') return map;
  const [size, firsts, { corners }] = [
    MAP_SIZES[map.kind],
    firstCorners(geometry),
    geometry.polygons,
  ];
  for (let corner = 0; corner < corners.length; corner++)
    if (!areAlike(map.values, size, corner, firsts[corners[corner]])) return map;
  return { ...map, domain: 'point', values: gather(map.values, size, firsts) };
}

/** Gives the marked polygons a tag. */
export function tagged(
  geometry: Geometry,
  marks: Uint8Array | undefined,
  label: string,
  name = MATERIAL,
): Geometry {
  const old = findMap(geometry, 'tag', name);
  const known = old?.labels ?? [''];
  const labels = known.includes(label) ? known : [...known, label];
  const values = old?.values.slice() ?? new Float32Array(countOf(geometry, 'polygon'));
  const value = labels.indexOf(label);
  for (let polygon = 0; polygon < values.length; polygon++)
    if (!marks || marks[polygon]) values[polygon] = value;
  return withMap(geometry, { kind: 'tag', name, domain: 'polygon', values, labels });
}
