// The normals of a deformed mesh. Each is held in a frame that the faces around it carry along: their
// mean normal, and a direction across it. So a rigid motion turns it exactly, and hard edges and edited
// normals survive any other.

import { Vector3 } from 'three';
import { areaVectors } from './area-vectors.ts';
import { distinct, gather } from '../core/arrays.ts';
import type { VertexMap } from './attribute.ts';
import type { Geometry, Polygons } from './geometry.ts';

/** Faces whose areas cancel to less than this share of one of them have no mean normal. */
const LEAST_AREA = 1e-3;
/** A corner that spans this share of its group's area is large enough to anchor it. */
const ENOUGH_AREA = 1 / 16;

/** Entries and corners that have one place and one normal at rest are a group. */
export interface Binding {
  readonly rest: Float32Array;
  readonly polygons: Polygons;
  readonly ofEntry: Uint32Array;
  readonly ofCorner: Uint32Array;
  readonly given: Float32Array;
  /** By group: three points, which span two edges from the first. */
  readonly anchors: Uint32Array;
  /** By group: 1 if the anchors' own normal stands in for the mean normal. */
  readonly isLoose: Uint8Array;
  /** By group: the given normal's length along the mean normal and across it, and the latter's share of each edge. */
  readonly shares: Float32Array;
}

const bindings = new WeakMap<VertexMap, Binding>();

/** By group: the sum of its faces' area vectors. */
function groupAreas(
  points: Float32Array,
  polygons: Polygons,
  ofCorner: Uint32Array,
  length: number,
): Float32Array {
  const faces = areaVectors(points, polygons);
  const sums = new Float32Array(length);
  const { starts } = polygons;
  for (let polygon = 0, corner = 0; corner < ofCorner.length; polygon++) {
    const x = faces[3 * polygon];
    const y = faces[3 * polygon + 1];
    const z = faces[3 * polygon + 2];
    for (const end = starts[polygon + 1]; corner < end; corner++) {
      const at = 3 * ofCorner[corner];
      sums[at] += x;
      sums[at + 1] += y;
      sums[at + 2] += z;
    }
  }
  return sums;
}

const [origin, first, second, area, mean, own] = Array.from({ length: 6 }, () => new Vector3());

/** Sets `first` and `second` to the edges from one point to two others, and `area` to their cross product. */
function span(points: Float32Array, from: number, after: number, before: number): Vector3 {
  origin.fromArray(points, 3 * from);
  first.fromArray(points, 3 * after).sub(origin);
  second.fromArray(points, 3 * before).sub(origin);
  return area.crossVectors(first, second);
}

/** Three points that lie far apart and in no line. They carry the normals that are on no face, as a scan's are. */
function widestTriple(points: Float32Array): number[] {
  const farthest = (measure: (point: number) => number): number => {
    let best = 0;
    for (let point = 1; 3 * point < points.length; point++)
      if (measure(point) > measure(best)) best = point;
    return best;
  };
  own.fromArray(points);
  const end = farthest((point) => first.fromArray(points, 3 * point).distanceToSquared(own));
  return [0, end, farthest((point) => span(points, 0, end, point).lengthSq())];
}

function bind(map: VertexMap, rest: Float32Array, polygons: Polygons): Binding {
  const { starts, corners, kinds } = polygons;
  const places = map.domain === 'point' ? rest : gather(rest, 3, corners);
  const keys = new Float32Array(2 * places.length);
  for (let at = 0; at < places.length; at++) {
    keys[2 * at] = places[at];
    keys[2 * at + 1] = map.values[at];
  }
  const { numbers: ofEntry, firsts } = distinct(keys, 6);
  const ofCorner = map.domain === 'point' ? gather(ofEntry, 1, corners) : ofEntry;
  const given = gather(map.values, 3, firsts);
  const areas = groupAreas(rest, polygons, ofCorner, given.length);

  // A group is anchored to the first corner whose edges span enough, as seen along its mean normal,
  // or else to the one where they span the most.
  const anchors = new Uint32Array(given.length);
  const sizes = new Float32Array(firsts.length);
  const isLoose = new Uint8Array(firsts.length).fill(1);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const start = starts[polygon];
    const end = starts[polygon + 1];
    for (let corner = start; corner < end && !kinds?.[polygon]; corner++) {
      const group = ofCorner[corner];
      if (sizes[group] === Infinity) continue;
      const after = corners[corner + 1 < end ? corner + 1 : start];
      const before = corners[corner > start ? corner - 1 : end - 1];
      const whole = span(rest, corners[corner], after, before).length();
      const total = mean.fromArray(areas, 3 * group).length();
      const cancels = total < LEAST_AREA * whole;
      const size = cancels ? whole : Math.abs(area.dot(mean)) / total;
      if (!(size > sizes[group])) continue;
      sizes[group] = !cancels && size > ENOUGH_AREA * total ? Infinity : size;
      isLoose[group] = Number(cancels);
      anchors[3 * group] = corners[corner];
      anchors[3 * group + 1] = after;
      anchors[3 * group + 2] = before;
    }
  }

  const shares = new Float32Array(4 * firsts.length);
  let widest: number[] | undefined;
  for (let group = 0, at = 0; group < sizes.length; group++, at += 3) {
    if (!sizes[group]) anchors.set((widest ??= widestTriple(rest)), at);
    span(rest, anchors[at], anchors[at + 1], anchors[at + 2]);
    (isLoose[group] ? mean.copy(area) : mean.fromArray(areas, at)).normalize();
    const volume = area.dot(mean) || Infinity;
    const along = own.fromArray(given, at).dot(mean);
    shares[4 * group] = along;
    shares[4 * group + 1] = own.addScaledVector(mean, -along).length();
    shares[4 * group + 2] = area.crossVectors(own, second).dot(mean) / volume;
    shares[4 * group + 3] = area.crossVectors(first, own).dot(mean) / volume;
  }
  return { rest, polygons, ofEntry, ofCorner, given, anchors, isLoose, shares };
}

export function bindingOf(map: VertexMap, rest: Float32Array, polygons: Polygons): Binding {
  let binding = bindings.get(map);
  if (binding?.rest !== rest || binding.polygons !== polygons) binding = bind(map, rest, polygons);
  bindings.set(map, binding);
  return binding;
}

/** The values of a map of normals, once the mesh has moved from `rest` to its points. */
export function bentNormals(
  map: VertexMap,
  { points, polygons, isReversed }: Geometry,
  rest: Float32Array,
): Float32Array {
  const { ofEntry, ofCorner, given, anchors, isLoose, shares } = bindingOf(map, rest, polygons);
  const side = isReversed ? -1 : 1;
  const normals = groupAreas(points, polygons, ofCorner, given.length);
  for (let group = 0, at = 0; at < normals.length; group++, at += 3) {
    const from = 3 * anchors[at];
    const after = 3 * anchors[at + 1];
    const before = 3 * anchors[at + 2];
    const ax = points[after] - points[from];
    const ay = points[after + 1] - points[from + 1];
    const az = points[after + 2] - points[from + 2];
    const bx = points[before] - points[from];
    const by = points[before + 1] - points[from + 1];
    const bz = points[before + 2] - points[from + 2];
    const x = isLoose[group] ? ay * bz - az * by : normals[at];
    const y = isLoose[group] ? az * bx - ax * bz : normals[at + 1];
    const z = isLoose[group] ? ax * by - ay * bx : normals[at + 2];
    const square = x * x + y * y + z * z;
    if (!square) {
      for (let axis = at; axis < at + 3; axis++) normals[axis] = given[axis];
      continue;
    }
    const ofA = shares[4 * group + 2];
    const ofB = shares[4 * group + 3];
    let u = ofA * ax + ofB * bx;
    let v = ofA * ay + ofB * by;
    let w = ofA * az + ofB * bz;
    const height = (u * x + v * y + w * z) / square;
    u -= height * x;
    v -= height * y;
    w -= height * z;
    const along = (side * shares[4 * group]) / Math.sqrt(square);
    const across = shares[4 * group + 1] / (Math.sqrt(u * u + v * v + w * w) || Infinity);
    normals[at] = along * x + across * u;
    normals[at + 1] = along * y + across * v;
    normals[at + 2] = along * z + across * w;
  }
  return gather(normals, 3, ofEntry);
}
