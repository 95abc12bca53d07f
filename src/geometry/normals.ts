// Normals: of polygons, of points, smoothed up to an angle, and following a mesh as it is deformed.

import { cached, distinct, gather, Groups } from './arrays.ts';
import { edgesOf, linksOf } from './edges.ts';
import { firstNotFinite, moved, type Geometry, type Polygons, type VertexMap } from './geometry.ts';
import { compact, findMap, withMap, withoutMaps } from './maps.ts';

/** By polygon: its normal, as long as twice its area. What is no face has zeros. */
export function areaVectors(
  points: Float32Array,
  { starts, corners, kinds }: Polygons,
): Float32Array {
  const vectors = new Float32Array(3 * (starts.length - 1));
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    const origin = 3 * corners[starts[polygon]];
    let x = 0,
      y = 0,
      z = 0,
      ax = 0,
      ay = 0,
      az = 0;
    for (let corner = starts[polygon] + 1; corner < starts[polygon + 1]; corner++) {
      const at = 3 * corners[corner];
      const bx = points[at] - points[origin],
        by = points[at + 1] - points[origin + 1],
        bz = points[at + 2] - points[origin + 2];
      x += ay * bz - az * by;
      y += az * bx - ax * bz;
      z += ax * by - ay * bx;
      ax = bx;
      ay = by;
      az = bz;
    }
    vectors[3 * polygon] = x;
    vectors[3 * polygon + 1] = y;
    vectors[3 * polygon + 2] = z;
  }
  return vectors;
}

/** In place. One that has no length points up. */
export function normalized(vectors: Float32Array): Float32Array {
  for (let at = 0; at < vectors.length; at += 3) {
    const x = vectors[at],
      y = vectors[at + 1],
      z = vectors[at + 2];
    const size = Math.sqrt(x * x + y * y + z * z);
    vectors[at] = size && x / size;
    vectors[at + 1] = size ? y / size : 1;
    vectors[at + 2] = size && z / size;
  }
  return vectors;
}

export const polygonNormalsOf = cached(({ points, polygons }: Geometry) =>
  normalized(areaVectors(points, polygons)),
);

/** For each group of corners, the mean of their faces' normals, by the angle at each. */
function meanNormals(geometry: Geometry, groups: Uint32Array, count: number): Float32Array {
  const {
    points,
    polygons: { starts, corners, kinds },
  } = geometry;
  const [faces, sums] = [polygonNormalsOf(geometry), new Float32Array(3 * count)];
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    const first = starts[polygon],
      end = starts[polygon + 1];
    for (let corner = first; corner < end; corner++) {
      const at = 3 * corners[corner];
      const before = 3 * corners[corner > first ? corner - 1 : end - 1];
      const after = 3 * corners[corner + 1 < end ? corner + 1 : first];
      let product = 0,
        back = 0,
        ahead = 0;
      for (let axis = 0; axis < 3; axis++) {
        const a = points[before + axis] - points[at + axis],
          b = points[after + axis] - points[at + axis];
        product += a * b;
        back += a * a;
        ahead += b * b;
      }
      const angle =
        back * ahead && Math.acos(Math.max(-1, Math.min(1, product / Math.sqrt(back * ahead))));
      for (let axis = 0; axis < 3; axis++)
        sums[3 * groups[corner] + axis] += angle * faces[3 * polygon + axis];
    }
  }
  return normalized(sums);
}

/** Numbers the places that points are at. */
export const placesOf = cached((points: Float32Array) => distinct(points, 3));

/** Points at one place have one normal, so that pushing opens no seam. A cloud has those that it came with. */
export const pointNormalsOf = cached((geometry: Geometry): Float32Array => {
  const own = findMap(geometry, 'normal');
  if (own?.domain === 'point' && geometry.polygons.kinds?.every(Boolean)) return own.values;
  const { numbers, firsts } = placesOf(geometry.rest ?? geometry.points);
  return gather(
    meanNormals(geometry, gather(numbers, 1, geometry.polygons.corners), firsts.length),
    3,
    numbers,
  );
});

export function withNormals(geometry: Geometry, values: Float32Array): Geometry {
  const bare = { ...withoutMaps(geometry, 'normal', 'tangent'), rest: undefined };
  return withMap(
    bare,
    compact(geometry, { kind: 'normal', name: 'normal', domain: 'corner', values }),
  );
}

/** By corner: its polygon's normal. */
export const flatNormalsOf = (geometry: Geometry): Float32Array =>
  gather(polygonNormalsOf(geometry), 3, linksOf(geometry.polygons).owner);

/** Smooth across each edge between two faces, unless they meet at more than `angle` or `isHard` says so. */
export function smoothed(
  geometry: Geometry,
  angle: number,
  isHard?: (a: number, b: number) => boolean,
): Geometry {
  // Faces that only touch count as joined, as they are in a model that was split along its seams.
  const { numbers } = placesOf(geometry.rest ?? geometry.points);
  const corners = gather(numbers, 1, geometry.polygons.corners);
  const { count, sides, faceCounts, owner, next } = edgesOf({ ...geometry.polygons, corners });
  const [faces, least] = [polygonNormalsOf(geometry), Math.cos(angle) - 1e-6];
  const groups = new Groups(corners.length);
  for (let edge = 0; edge < count; edge++) {
    const a = sides[2 * edge],
      b = sides[2 * edge + 1];
    if (faceCounts[edge] !== 2 || corners[a] === corners[b]) continue;
    const one = 3 * owner[a],
      other = 3 * owner[b];
    const cosine =
      faces[one] * faces[other] +
      faces[one + 1] * faces[other + 1] +
      faces[one + 2] * faces[other + 2];
    if (cosine < least || isHard?.(a, b)) continue;
    groups.join(a, next[b]);
    groups.join(b, next[a]);
  }
  const roots = corners.map((_, corner) => groups.find(corner));
  return withNormals(geometry, gather(meanNormals(geometry, roots, corners.length), 3, roots));
}

interface Shading {
  readonly rest: Float32Array;
  readonly polygons: Polygons;
  /** Entries and corners that have one place and one normal at rest are a group. */
  readonly ofEntry: Uint32Array;
  readonly ofCorner: Uint32Array;
  readonly given: Float32Array;
  readonly atRest: Float32Array;
}

const shadings = new WeakMap<VertexMap, Shading>();

function groupNormals(
  points: Float32Array,
  polygons: Polygons,
  ofCorner: Uint32Array,
  length: number,
): Float32Array {
  const [faces, sums, { starts }] = [
    areaVectors(points, polygons),
    new Float32Array(length),
    polygons,
  ];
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
  return normalized(sums);
}

function shadingOf(map: VertexMap, rest: Float32Array, polygons: Polygons): Shading {
  const last = shadings.get(map);
  if (last?.rest === rest && last.polygons === polygons) return last;
  const places = map.domain === 'point' ? rest : gather(rest, 3, polygons.corners);
  const keys = new Float32Array(2 * places.length);
  for (let at = 0; at < places.length; at++) {
    keys[2 * at] = places[at];
    keys[2 * at + 1] = map.values[at];
  }
  const { numbers: ofEntry, firsts } = distinct(keys, 6);
  const ofCorner = map.domain === 'point' ? gather(ofEntry, 1, polygons.corners) : ofEntry;
  const given = gather(map.values, 3, firsts);
  const shading = {
    rest,
    polygons,
    ofEntry,
    ofCorner,
    given,
    atRest: groupNormals(rest, polygons, ofCorner, given.length),
  };
  shadings.set(map, shading);
  return shading;
}

/** Each normal turns as the faces around it have, so hard edges and edited normals survive deformation. */
function bent(map: VertexMap, { points, polygons }: Geometry, rest: Float32Array): Float32Array {
  const { ofEntry, ofCorner, given, atRest } = shadingOf(map, rest, polygons);
  const now = groupNormals(points, polygons, ofCorner, given.length);
  for (let at = 0; at < now.length; at += 3) {
    // Two mirrorings make the shortest turn: across the old normal, and across the one halfway to the new.
    const ax = atRest[at],
      ay = atRest[at + 1],
      az = atRest[at + 2];
    const hx = ax + now[at],
      hy = ay + now[at + 1],
      hz = az + now[at + 2];
    const first = 2 * (given[at] * ax + given[at + 1] * ay + given[at + 2] * az);
    const x = given[at] - first * ax,
      y = given[at + 1] - first * ay,
      z = given[at + 2] - first * az;
    const square = hx * hx + hy * hy + hz * hz;
    const second = square > 1e-6 ? (2 * (x * hx + y * hy + z * hz)) / square : 0;
    now[at] = x - second * hx;
    now[at + 1] = y - second * hy;
    now[at + 2] = z - second * hz;
  }
  return gather(now, 3, ofEntry);
}

/** A deformed mesh as one at rest in that shape. It loses its tangents. */
export const settled = cached((geometry: Geometry): Geometry => {
  const { rest, ...plain } = geometry;
  if (!rest) return geometry;
  const [map, bare] = [findMap(geometry, 'normal'), withoutMaps(plain, 'tangent')];
  return map ? withMap(bare, { ...map, values: bent(map, geometry, rest) }) : bare;
});

/** A mesh that is at rest in another shape, and is cut into triangles anew. */
export function reshaped(geometry: Geometry, points: Float32Array): Geometry {
  if (firstNotFinite(points) >= 0) throw new Error('a position is not a finite number');
  return { ...settled(moved(geometry, points)), polygons: { ...geometry.polygons, basis: points } };
}
