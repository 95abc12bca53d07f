// The normals of a deformed mesh. Each is held in a frame that the faces around it carry along: their
// mean normal, and a direction across it. So a rigid motion turns it exactly, and hard edges and edited
// normals survive any other.

import { areaVectors } from './area-vectors.ts';
import { distinct, gather } from './arrays.ts';
import type { Geometry, Polygons, VertexMap } from './geometry.ts';
import { vec, type Vec } from './vec.ts';

/** Faces whose areas cancel to less than this share of one of them have no mean normal. */
const LEAST_AREA = 1e-3;

/** Entries and corners that have one place and one normal at rest are a group. */
interface Binding {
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
    const x = faces[3 * polygon],
      y = faces[3 * polygon + 1],
      z = faces[3 * polygon + 2];
    for (const end = starts[polygon + 1]; corner < end; corner++) {
      const at = 3 * ofCorner[corner];
      sums[at] += x;
      sums[at + 1] += y;
      sums[at + 2] += z;
    }
  }
  return sums;
}

const edge = (points: Float32Array, from: number, to: number): Vec =>
  vec.sub(vec.at(points, to), vec.at(points, from));

/** Three points that lie far apart and in no line. They carry the normals that are on no face, as a scan's are. */
function widestTriple(points: Float32Array): number[] {
  const farthest = (measure: (offset: Vec) => number): number => {
    let best = 0,
      most = 0;
    for (let point = 1; 3 * point < points.length; point++) {
      const size = measure(edge(points, 0, point));
      if (size <= most) continue;
      best = point;
      most = size;
    }
    return best;
  };
  const second = farthest(vec.length);
  const line = edge(points, 0, second);
  return [0, second, farthest((offset) => vec.length(vec.cross(offset, line)))];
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

  // A group is anchored to the corner whose edges span the most, as seen along its mean normal.
  const anchors = new Uint32Array(given.length);
  const spans = new Float32Array(firsts.length);
  const isLoose = new Uint8Array(firsts.length).fill(1);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const first = starts[polygon],
      end = starts[polygon + 1];
    for (let corner = first; corner < end && !kinds?.[polygon]; corner++) {
      const group = ofCorner[corner];
      const own = corners[corner];
      const after = corners[corner + 1 < end ? corner + 1 : first];
      const before = corners[corner > first ? corner - 1 : end - 1];
      const area = vec.cross(edge(rest, own, after), edge(rest, own, before));
      const mean = vec.at(areas, group);
      const cancels = vec.length(mean) < LEAST_AREA * vec.length(area);
      const span = cancels ? vec.length(area) : Math.abs(vec.dot(area, vec.unit(mean)));
      if (span <= spans[group]) continue;
      spans[group] = span;
      isLoose[group] = Number(cancels);
      anchors[3 * group] = own;
      anchors[3 * group + 1] = after;
      anchors[3 * group + 2] = before;
    }
  }

  const shares = new Float32Array(4 * firsts.length);
  let widest: number[] | undefined;
  spans.forEach((span, group) => {
    if (!span) anchors.set((widest ??= widestTriple(rest)), 3 * group);
    const [a, b] = [1, 2].map((side) => edge(rest, anchors[3 * group], anchors[3 * group + side]));
    const normal = vec.unit(isLoose[group] ? vec.cross(a, b) : vec.at(areas, group));
    const own = vec.at(given, group);
    const volume = vec.dot(vec.cross(a, b), normal) || Infinity;
    const along = vec.dot(own, normal);
    shares[4 * group] = along;
    shares[4 * group + 1] = vec.length(vec.add(own, normal, -along));
    shares[4 * group + 2] = vec.dot(vec.cross(own, b), normal) / volume;
    shares[4 * group + 3] = vec.dot(vec.cross(a, own), normal) / volume;
  });
  return { rest, polygons, ofEntry, ofCorner, given, anchors, isLoose, shares };
}

/** The values of a map of normals, once the mesh has moved from `rest` to its points. */
export function bentNormals(
  map: VertexMap,
  { points, polygons }: Geometry,
  rest: Float32Array,
): Float32Array {
  let binding = bindings.get(map);
  if (binding?.rest !== rest || binding.polygons !== polygons) binding = bind(map, rest, polygons);
  bindings.set(map, binding);
  const { ofEntry, ofCorner, given, anchors, isLoose, shares } = binding;
  const normals = groupAreas(points, polygons, ofCorner, given.length);
  for (let group = 0, at = 0; at < normals.length; group++, at += 3) {
    const own = 3 * anchors[at],
      after = 3 * anchors[at + 1],
      before = 3 * anchors[at + 2];
    const ax = points[after] - points[own],
      ay = points[after + 1] - points[own + 1],
      az = points[after + 2] - points[own + 2];
    const bx = points[before] - points[own],
      by = points[before + 1] - points[own + 1],
      bz = points[before + 2] - points[own + 2];
    const x = isLoose[group] ? ay * bz - az * by : normals[at],
      y = isLoose[group] ? az * bx - ax * bz : normals[at + 1],
      z = isLoose[group] ? ax * by - ay * bx : normals[at + 2];
    const square = x * x + y * y + z * z;
    if (!square) {
      for (let axis = at; axis < at + 3; axis++) normals[axis] = given[axis];
      continue;
    }
    const ofA = shares[4 * group + 2],
      ofB = shares[4 * group + 3];
    let u = ofA * ax + ofB * bx,
      v = ofA * ay + ofB * by,
      w = ofA * az + ofB * bz;
    const height = (u * x + v * y + w * z) / square;
    u -= height * x;
    v -= height * y;
    w -= height * z;
    const along = shares[4 * group] / Math.sqrt(square);
    const across = shares[4 * group + 1] / (Math.sqrt(u * u + v * v + w * w) || Infinity);
    normals[at] = along * x + across * u;
    normals[at + 1] = along * y + across * v;
    normals[at + 2] = along * z + across * w;
  }
  return gather(normals, 3, ofEntry);
}
