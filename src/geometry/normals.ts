// Normals: of polygons, of points, smoothed up to an angle, and following a mesh as it is deformed.

import { areaVectors } from './area-vectors.ts';
import { cached, distinct, gather, DisjointSets } from '../core/arrays.ts';
import { bentNormals } from './bent-normals.ts';
import { edgesOf, linksOf } from './edges.ts';
import { firstNotFinite, moved, type Geometry } from './geometry.ts';
import { compact, findMap, withMap, withoutMaps } from './maps.ts';

/** Normalizes vectors in place. One that has no length points up. */
export function normalized(vectors: Float32Array): Float32Array {
  for (let at = 0; at < vectors.length; at += 3) {
    const x = vectors[at];
    const y = vectors[at + 1];
    const z = vectors[at + 2];
    const size = Math.sqrt(x * x + y * y + z * z);
    vectors[at] = size && x / size;
    vectors[at + 1] = size ? y / size : 1;
    vectors[at + 2] = size && z / size;
  }
  return vectors;
}

/** A unit normal for each polygon. */
export const polygonNormalsOf = cached(({ points, polygons }: Geometry) =>
  normalized(areaVectors(points, polygons)),
);

/** For each group of corners, the mean of their faces' normals, by the angle at each. */
function meanNormals(geometry: Geometry, groups: Uint32Array, count: number): Float32Array {
  const {
    points,
    polygons: { starts, corners, kinds },
  } = geometry;
  const faces = polygonNormalsOf(geometry);
  const sums = new Float32Array(3 * count);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    const first = starts[polygon];
    const end = starts[polygon + 1];
    for (let corner = first; corner < end; corner++) {
      const at = 3 * corners[corner];
      const before = 3 * corners[corner > first ? corner - 1 : end - 1];
      const after = 3 * corners[corner + 1 < end ? corner + 1 : first];
      let product = 0;
      let back = 0;
      let ahead = 0;
      for (let axis = 0; axis < 3; axis++) {
        const a = points[before + axis] - points[at + axis];
        const b = points[after + axis] - points[at + axis];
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

/** Numbers the distinct positions among points: each point's number, and each number's first point. */
export const placesOf = cached((points: Float32Array) => distinct(points, 3));

/** Points at one place have one normal, so that pushing opens no seam. A cloud has those that it came with. */
export const pointNormalsOf = cached((geometry: Geometry): Float32Array => {
  const own = findMap(geometry, 'normal');
  if (own?.domain === 'point' && geometry.polygons.kinds?.every(Boolean))
    return geometry.rest ? bentNormals(own, geometry, geometry.rest) : own.values;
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

/** For each corner, its polygon's normal. */
export const flatNormalsOf = (geometry: Geometry): Float32Array =>
  gather(polygonNormalsOf(geometry), 3, linksOf(geometry.polygons).owner);

/** The mesh with new normals, which are smooth across each edge between two faces, unless they meet at more than `angle` or `isHard` says so. */
export function smoothed(
  geometry: Geometry,
  angle: number,
  isHard?: (a: number, b: number) => boolean,
): Geometry {
  // Faces that only touch count as joined, as they are in a model that was split along its seams.
  const { numbers } = placesOf(geometry.rest ?? geometry.points);
  const corners = gather(numbers, 1, geometry.polygons.corners);
  const { count, sides, faceCounts, owner, next } = edgesOf({ ...geometry.polygons, corners });
  const faces = polygonNormalsOf(geometry);
  const least = Math.cos(angle) - 1e-6;
  const groups = new DisjointSets(corners.length);
  for (let edge = 0; edge < count; edge++) {
    const a = sides[2 * edge];
    const b = sides[2 * edge + 1];
    if (faceCounts[edge] !== 2 || corners[a] === corners[b]) continue;
    const one = 3 * owner[a];
    const other = 3 * owner[b];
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

/** A deformed mesh with its present shape as its rest shape, and normals to match. It loses its tangents. */
export const settled = cached((geometry: Geometry): Geometry => {
  const { rest, ...plain } = geometry;
  if (!rest) return geometry;
  const map = findMap(geometry, 'normal');
  const bare = withoutMaps(plain, 'tangent');
  return map ? withMap(bare, { ...map, values: bentNormals(map, geometry, rest) }) : bare;
});

/** The mesh with these points as its rest shape, cut into triangles anew. */
export function reshaped(geometry: Geometry, points: Float32Array): Geometry {
  if (firstNotFinite(points) >= 0) throw new Error('a position is not a finite number');
  return { ...settled(moved(geometry, points)), polygons: { ...geometry.polygons, basis: points } };
}
