// Geometry, moved by a matrix. What the matrix does not change is shared.

import { cached, gather, sequence } from '../core/arrays.ts';
import { mat4, vec, type Vec } from '../core/vec.ts';
import { IDENTITY } from '../kernel/matrix.ts';
import { gatherAttribute, withValues, type VertexMap } from './attribute.ts';
import type { Geometry, Polygons } from './geometry.ts';
import { normalized } from './normals.ts';
import type { GeometryPart } from './part.ts';
import type { Surface } from './surface.ts';

/** Points, each `size` numbers long, moved by a matrix. Any number after the third of a point stays. */
export function transformPoints(
  values: Float32Array,
  m: ArrayLike<number>,
  size = 3,
): Float32Array {
  const result = size === 3 ? new Float32Array(values.length) : values.slice();
  // The matrix is read once, since it comes as many kinds of array, and that would slow the loop.
  // prettier-ignore
  const { 0: xx, 1: xy, 2: xz, 4: yx, 5: yy, 6: yz, 8: zx, 9: zy, 10: zz, 12: tx, 13: ty, 14: tz } = m;
  for (let at = 0; at < values.length; at += size) {
    const x = values[at];
    const y = values[at + 1];
    const z = values[at + 2];
    result[at] = xx * x + yx * y + zx * z + tx;
    result[at + 1] = xy * x + yy * y + zy * z + ty;
    result[at + 2] = xz * x + yz * y + zz * z + tz;
  }
  return result;
}

/** The kinds of attribute that are directions in the mesh's space. */
const DIRECTIONS = new Set(['normal', 'tangent', 'morph']);

/** What one matrix does to directions. */
export class DirectionTransform {
  readonly isMirror: boolean;
  readonly isTranslation: boolean;
  readonly isIdentity: boolean;
  private readonly linear: Vec;

  constructor(matrix: Vec) {
    this.linear = matrix.map((x, at) => (at >= 12 && at < 15 ? 0 : x));
    this.isMirror = mat4.mirrors(matrix);
    this.isTranslation = this.linear.every((x, at) => x === IDENTITY[at]);
    this.isIdentity = this.isTranslation && !matrix[12] && !matrix[13] && !matrix[14];
  }

  changes(kind: string): boolean {
    return !this.isTranslation && DIRECTIONS.has(kind);
  }

  apply(kind: string, values: Float32Array): Float32Array {
    if (!this.changes(kind)) return values;
    if (kind === 'normal') return normalized(transformPoints(values, normalMatrixOf(this.linear)));
    if (kind === 'morph') return transformPoints(values, this.linear);
    const tangents = transformPoints(values, this.linear, 4);
    for (let at = 0; at < tangents.length; at += 4) {
      const size = Math.hypot(tangents[at], tangents[at + 1], tangents[at + 2]) || 1;
      for (let axis = 0; axis < 3; axis++) tangents[at + axis] /= size;
      if (this.isMirror) tangents[at + 3] *= -1;
    }
    return tangents;
  }
}

/** The inverse transpose. It is all zeros for a matrix that flattens space. */
function normalMatrixOf(matrix: Vec): Vec {
  const x = [matrix[0], matrix[1], matrix[2]];
  const y = [matrix[4], matrix[5], matrix[6]];
  const z = [matrix[8], matrix[9], matrix[10]];
  const determinant = vec.dot(x, vec.cross(y, z));
  const factor = determinant && 1 / determinant;
  const a = vec.scale(vec.cross(y, z), factor);
  const b = vec.scale(vec.cross(z, x), factor);
  const c = vec.scale(vec.cross(x, y), factor);
  return [a[0], a[1], a[2], 0, b[0], b[1], b[2], 0, c[0], c[1], c[2], 0, 0, 0, 0, 0];
}

/** Each face keeps its first corner, and so its diagonals. */
const reversalOf = cached((given: Polygons) => {
  const { starts, corners, kinds } = given;
  const corner = sequence(corners.length);
  const edge = sequence(corners.length);
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    corner.subarray(starts[polygon] + 1, starts[polygon + 1]).reverse();
    edge.subarray(starts[polygon], starts[polygon + 1]).reverse();
  }
  const carried = (map: VertexMap): VertexMap => {
    const { domain } = map;
    if (domain !== 'corner' && domain !== 'edge') return map;
    return gatherAttribute(map, domain, domain === 'edge' ? edge : corner);
  };
  return {
    polygons: { ...given, corners: gather(corners, 1, corner) },
    mapsOf: cached((maps: Geometry['maps']) => maps.map(carried)),
  };
});

/** Its faces run the other way round. Its normals stay. */
export function reversed(geometry: Geometry): Geometry {
  const { polygons, mapsOf } = reversalOf(geometry.polygons);
  return { ...geometry, polygons, maps: mapsOf(geometry.maps) };
}

/** Where a geometry came from, if it lies so far out that its f32 points have lost detail. */
const farSurfaces = new WeakMap<Geometry, Surface>();
const FAR = 1000;

export function inWorld(surface: Surface): Geometry {
  const geometry = transformGeometry(surface.geometry, surface.matrix);
  if (Math.hypot(...surface.matrix.slice(12, 15)) > FAR) farSurfaces.set(geometry, surface);
  return geometry;
}

/**
 * The geometry, moved by a matrix. A mirror keeps the faces pointing outwards, instances stay instances, and
 * a far surface that is brought back has all its detail.
 */
export function transformGeometry(source: Geometry, matrix: readonly number[]): Geometry {
  const directions = new DirectionTransform(matrix);
  if (directions.isIdentity) return source;
  const far = farSurfaces.get(source);
  if (far) return transformGeometry(far.geometry, mat4.multiply(matrix, far.matrix));
  const geometry = directions.isMirror ? reversed(source) : source;
  const carried = (map: VertexMap): VertexMap =>
    directions.changes(map.kind)
      ? withValues(map, map.domain, directions.apply(map.kind, map.values))
      : map;
  // Offsets of normals cannot be transformed exactly, and an export works them out again.
  const maps = geometry.maps.filter(({ kind }) => kind !== 'morphNormal').map(carried);
  const isSame =
    maps.length === geometry.maps.length && maps.every((map, at) => map === geometry.maps[at]);
  const moved = {
    ...geometry,
    points: transformPoints(geometry.points, matrix),
    rest: geometry.rest && transformPoints(geometry.rest, matrix),
    maps: isSame ? geometry.maps : maps,
  };
  const instances = geometry.instances?.map((group) => ({
    ...group,
    matrix: group.matrix ? mat4.multiply(matrix, group.matrix) : [...matrix],
  }));
  return instances ? { ...moved, instances } : moved;
}

export function transformPart(part: GeometryPart, matrix: readonly number[]): GeometryPart {
  const directions = new DirectionTransform(matrix);
  if (directions.isIdentity) return part;
  const { indices, topology, features } = part;
  const others = Object.entries(features).map(([name, values]) => [
    name,
    directions.apply(name, values),
  ]);
  const isTurned = directions.isMirror && topology === 'triangles';
  return {
    ...part,
    features: {
      ...Object.fromEntries(others),
      position: transformPoints(features.position, matrix),
    },
    indices: isTurned ? indices.map((_, at) => indices[at + [0, 1, -1][at % 3]]) : indices,
  };
}
