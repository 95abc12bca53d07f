// Counts and sizes of a geometry, with its instances.

import { cached } from '../core/arrays.ts';
import { mat4, vec, type Vec } from '../core/vec.ts';
import { emptyBox, includeBox, isEmptyBox, type Box } from './box.ts';
import { controlsOf, pointOn } from './cubics.ts';
import { CLOSED, countOf, KIND, type Geometry, type Instances } from './geometry.ts';
import { instanceCountOf, totalOf } from './instances.ts';
import { matrixOfInstance } from './placements.ts';
import { transformPoints } from './transform.ts';
import { indicesOf } from './triangulate.ts';

/**
 * The box around the points that polygons use, smooth curves themselves, and the box of each instance.
 * With none of those, it is at the origin.
 */
export function boundsOfGeometry(geometry: Geometry): { min: number[]; max: number[] } {
  const box = boxOf(geometry);
  const known = (x: number): number => (isEmptyBox(box) ? 0 : x + 0);
  return { min: box.min.map(known), max: box.max.map(known) };
}

const boxOf = cached((geometry: Geometry): Box => {
  const { points, polygons, instances = [] } = geometry;
  const { starts, corners, kinds } = polygons;
  const box = emptyBox();
  const { min, max } = box;
  const reach = (axis: number, x: number): void => {
    min[axis] = Math.min(min[axis], x);
    max[axis] = Math.max(max[axis], x);
  };
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if ((kinds?.[polygon] ?? 0) % CLOSED > KIND.polyline) {
      for (const extreme of extremesOf(controlsOf(geometry, polygon)))
        for (let axis = 0; axis < 3; axis++) reach(axis, extreme[axis]);
    } else {
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        for (let axis = 0; axis < 3; axis++) reach(axis, points[3 * corners[corner] + axis]);
    }
  }
  for (const group of instances) {
    const inner = boxOf(group.geometry);
    eachMatrix(group, undefined, (matrix) => includeBox(box, inner, matrix));
  }
  return box;
});

/** Visits the whole matrix of each instance, in an array that may be reused. */
function eachMatrix(group: Instances, parent: Vec | undefined, visit: (matrix: Vec) => void): void {
  const outer =
    parent && group.matrix ? mat4.multiply(parent, group.matrix) : (parent ?? group.matrix);
  const own = new Array<number>(16);
  for (let index = 0; index < group.count; index++) {
    matrixOfInstance(group, index, own);
    visit(outer ? mat4.multiply(outer, own) : own);
  }
}

/** The ends of each span, and where it turns back along an axis. */
function extremesOf(controls: readonly Vec[]): Vec[] {
  const found = [controls[0]];
  for (let span = 0; 3 * span + 1 < controls.length; span++) {
    found.push(controls[3 * span + 3]);
    for (let axis = 0; axis < 3; axis++) {
      const [p, q, r, s] = controls.slice(3 * span, 3 * span + 4).map((control) => control[axis]);
      const a = s - p + 3 * (q - r);
      const b = 2 * (p - 2 * q + r);
      const c = q - p;
      const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
      for (const t of [half / a, c / half])
        if (t > 0 && t < 1) found.push(pointOn(controls, span, t));
    }
  }
  return found;
}

type Size = Record<'area' | 'volume', number>;

/** Its area and volume, with those of its instances. The volume means something only if the mesh is closed. */
export function sizeOfGeometry(geometry: Geometry): { area: number; volume: number } {
  return { ...ownSizeOf(geometry) };
}

const ownSizeOf = cached((geometry: Geometry) => measured(geometry));

function measured({ points, polygons, instances = [] }: Geometry, matrix?: Vec): Size {
  // Where it stands changes no size, and would only cost precision.
  const places = matrix ? transformPoints(points, [...matrix.slice(0, 12), 0, 0, 0, 1]) : points;
  const size = sizeOfTriangles(places, indicesOf(polygons));
  if (matrix && mat4.mirrors(matrix)) size.volume *= -1;
  for (const group of instances)
    eachMatrix(group, matrix, (own) => {
      const scale = uniformScaleOf(own);
      const { area, volume } =
        scale !== undefined ? ownSizeOf(group.geometry) : measured(group.geometry, own);
      size.area += area * (scale ?? 1) ** 2;
      size.volume += volume * (scale ?? 1) ** 3;
    });
  return size;
}

function sizeOfTriangles(points: Float32Array, indices: Uint32Array): Size {
  const origin = vec.at(points, indices[0]);
  let area = 0;
  let volume = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const a = vec.at(points, indices[at]);
    const normal = vec.cross(
      vec.sub(vec.at(points, indices[at + 1]), a),
      vec.sub(vec.at(points, indices[at + 2]), a),
    );
    area += vec.length(normal) / 2;
    volume += vec.dot(vec.sub(a, origin), normal) / 6;
  }
  return { area, volume };
}

/** Nothing, if the matrix stretches or shears. */
function uniformScaleOf(matrix: Vec): number | undefined {
  const square = (axis: number): number =>
    matrix[4 * axis] ** 2 + matrix[4 * axis + 1] ** 2 + matrix[4 * axis + 2] ** 2;
  // By the inequality of means, the cube of this equals the determinant only then.
  const scale = Math.sqrt((square(0) + square(1) + square(2)) / 3);
  return Math.abs(mat4.determinant(matrix)) >= scale ** 3 * (1 - 1e-9) ? scale : undefined;
}

/** How many points, polygons and triangles it has, with those of each instance. */
export function countsOf(geometry: Geometry): Record<'points' | 'polygons' | 'triangles', number> {
  return {
    points: totalOf(geometry, (mesh) => countOf(mesh, 'point')),
    polygons: totalOf(geometry, (mesh) => countOf(mesh, 'polygon')),
    triangles: totalOf(geometry, (mesh) => indicesOf(mesh.polygons).length / 3),
  };
}

export function summarizeGeometry(geometry: Geometry): object {
  return {
    ...countsOf(geometry),
    ...(geometry.instances && { instances: instanceCountOf(geometry) }),
    area: sizeOfGeometry(geometry).area,
    bounds: boundsOfGeometry(geometry),
  };
}
