// Geometry, moved by a matrix. What the matrix does not change is shared.

import { Matrix3, Matrix4 } from 'three';
import { cached, gather, sequence } from '../core/arrays.ts';
import { MAP_SIZES, type Geometry, type Polygons, type VertexMap } from './geometry.ts';
import { normalized } from './normals.ts';
import type { GeometryPart } from './part.ts';
import type { Surface } from './surface.ts';

/** Any number after the third of an entry stays. */
export function transformPoints(
  values: Float32Array,
  m: ArrayLike<number>,
  size = 3,
): Float32Array {
  const result = size === 3 ? new Float32Array(values.length) : values.slice();
  for (let at = 0; at < values.length; at += size) {
    const x = values[at],
      y = values[at + 1],
      z = values[at + 2];
    result[at] = m[0] * x + m[4] * y + m[8] * z + m[12];
    result[at + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    result[at + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
  }
  return result;
}

class Mover {
  readonly isMirror: boolean;
  readonly isStill: boolean;
  private readonly isShift: boolean;
  private readonly linear: number[];
  private readonly turner: number[];

  constructor(elements: readonly number[]) {
    const matrix = new Matrix4().fromArray(elements);
    this.isStill = matrix.equals(new Matrix4());
    this.isMirror = matrix.determinant() < 0;
    this.isShift = matrix.setPosition(0, 0, 0).equals(new Matrix4());
    this.linear = matrix.elements;
    this.turner = new Matrix4().setFromMatrix3(new Matrix3().getNormalMatrix(matrix)).elements;
  }

  values(kind: string, values: Float32Array): Float32Array {
    if (this.isShift) return values;
    if (kind === 'normal') return normalized(transformPoints(values, this.turner));
    if (kind === 'morph') return transformPoints(values, this.linear);
    if (kind !== 'tangent') return values;
    const tangents = transformPoints(values, this.linear, 4);
    for (let at = 0; at < tangents.length; at += 4) {
      const size = Math.hypot(tangents[at], tangents[at + 1], tangents[at + 2]) || 1;
      for (let axis = 0; axis < 3; axis++) tangents[at + axis] /= size;
      if (this.isMirror) tangents[at + 3] *= -1;
    }
    return tangents;
  }
}

/** Each face keeps its first corner, and so its diagonals. */
const reversalOf = cached((given: Polygons) => {
  const { starts, corners, kinds } = given;
  const [corner, edge] = [sequence(corners.length), sequence(corners.length)];
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    corner.subarray(starts[polygon] + 1, starts[polygon + 1]).reverse();
    edge.subarray(starts[polygon], starts[polygon + 1]).reverse();
  }
  const carried = (map: VertexMap): VertexMap => {
    const { kind, domain, values } = map;
    if (domain !== 'corner' && domain !== 'edge') return map;
    return { ...map, values: gather(values, MAP_SIZES[kind], domain === 'edge' ? edge : corner) };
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

/** A mirror keeps the faces pointing outwards. A far surface that is brought back has all its detail. */
export function transformGeometry(source: Geometry, matrix: readonly number[]): Geometry {
  const mover = new Mover(matrix);
  if (mover.isStill) return source;
  const far = farSurfaces.get(source);
  if (far) {
    const both = new Matrix4().fromArray(matrix).multiply(new Matrix4().fromArray(far.matrix));
    return transformGeometry(far.geometry, both.elements);
  }
  const geometry = mover.isMirror ? reversed(source) : source;
  const carried = (map: VertexMap): VertexMap => {
    const values = mover.values(map.kind, map.values);
    return values === map.values ? map : { ...map, values };
  };
  // Offsets of normals cannot be transformed exactly, and an export works them out again.
  const maps = geometry.maps.filter(({ kind }) => kind !== 'morphNormal').map(carried);
  const isSame =
    maps.length === geometry.maps.length && maps.every((map, at) => map === geometry.maps[at]);
  return {
    ...geometry,
    points: transformPoints(geometry.points, matrix),
    rest: geometry.rest && transformPoints(geometry.rest, matrix),
    maps: isSame ? geometry.maps : maps,
  };
}

export function transformPart(part: GeometryPart, matrix: readonly number[]): GeometryPart {
  const mover = new Mover(matrix);
  if (mover.isStill) return part;
  const { indices, topology, features } = part;
  const others = Object.entries(features).map(([name, values]) => [
    name,
    mover.values(name, values),
  ]);
  const isTurned = mover.isMirror && topology === 'triangles';
  return {
    ...part,
    features: {
      ...Object.fromEntries(others),
      position: transformPoints(features.position, matrix),
    },
    indices: isTurned ? indices.map((_, at) => indices[at + [0, 1, -1][at % 3]]) : indices,
  };
}
