// Finding a mesh's attributes by their kind, and replacing them.

import { areAlike } from '../core/arrays.ts';
import { gatherAttribute, isData, MAP_SIZES } from './attribute.ts';
import type { AttributeKind, VertexMap } from './attribute.ts';
import { firstCorners, onDomain } from './domains.ts';
import { countOf, type Geometry } from './geometry.ts';

/** The tag that chooses materials. */
export const MATERIAL = 'material';

/**
 * A mesh's attribute of this kind and name. With no name, it is the first of its kind. Any stored number
 * serves as the weight map of its name, and is then given on points.
 */
export function findMap(
  geometry: Geometry,
  kind: AttributeKind,
  name?: string,
): VertexMap | undefined {
  const { maps } = geometry;
  const found = maps.find((map) => map.kind === kind && (name === undefined || map.name === name));
  if (found || kind !== 'weight') return found;
  const numbers = maps.find((map) => map.name === name && isData(map) && MAP_SIZES[map.kind] === 1);
  return numbers && onDomain(geometry, numbers, 'point');
}

/** As `findMap`, but it throws an error that lists what the mesh has. */
export function requireMap(geometry: Geometry, kind: AttributeKind, name: string): VertexMap {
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

/** The geometry with this attribute, in the place of one with the same kind and name. Plain data of any kind shares its names. */
export function withMap(geometry: Geometry, map: VertexMap): Geometry {
  const old = geometry.maps.find(
    (other) =>
      other.name === map.name && (other.kind === map.kind || (isData(other) && isData(map))),
  );
  const maps = old
    ? geometry.maps.map((other) => (other === old ? map : other))
    : [...geometry.maps, map];
  return { ...geometry, maps };
}

/** The geometry without its attributes of these kinds. */
export function withoutMaps(geometry: Geometry, ...kinds: AttributeKind[]): Geometry {
  return { ...geometry, maps: geometry.maps.filter(({ kind }) => !kinds.includes(kind)) };
}

/** An attribute's numbers for each corner of its mesh. */
export function byCorner(geometry: Geometry, map: VertexMap): Float32Array {
  return onDomain(geometry, map, 'corner').values;
}

/** On a seam, a point takes the value of its first corner. */
export function byPoint(geometry: Geometry, map: VertexMap): Float32Array {
  return onDomain(geometry, map, 'point').values;
}

/** A map over corners that has no seam is kept by point, which is smaller. A user's data keeps its domain. */
export function compact(geometry: Geometry, map: VertexMap): VertexMap {
  if (map.domain !== 'corner' || isData(map)) return map;
  const { corners } = geometry.polygons;
  const { values } = map;
  const size = MAP_SIZES[map.kind];
  const firsts = firstCorners(geometry);
  for (let corner = 0; corner < corners.length; corner++)
    if (!areAlike(values, size, corner, firsts[corners[corner]])) return map;
  return gatherAttribute(map, 'point', firsts);
}

/** The geometry with a tag on the marked polygons, or on all of them. */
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
