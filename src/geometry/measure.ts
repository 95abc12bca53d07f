// Counts and sizes of a mesh.

import { Box3, Vector3 } from 'three';
import { controlsOf, pointOn } from './cubics.ts';
import { CLOSED, countOf, KIND, type Geometry } from './geometry.ts';
import { indicesOf } from './triangulate.ts';
import { vec, type Vec } from '../core/vec.ts';

/** Of the points that polygons use, and of smooth curves themselves. With none, they are at the origin. */
export function boundsOfGeometry(geometry: Geometry): { min: number[]; max: number[] } {
  const {
    points,
    polygons: { starts, corners, kinds },
  } = geometry;
  const [box, point] = [new Box3(), new Vector3()];
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if ((kinds?.[polygon] ?? 0) % CLOSED > KIND.polyline) {
      for (const extreme of extremesOf(controlsOf(geometry, polygon)))
        box.expandByPoint(point.fromArray(extreme));
    } else {
      for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++)
        box.expandByPoint(point.fromArray(points, 3 * corners[corner]));
    }
  }
  const [min, max] = [box.min, box.max].map((end) =>
    end.toArray().map((x) => (box.isEmpty() ? 0 : x + 0)),
  );
  return { min, max };
}

/** The ends of each span, and where it turns back along an axis. */
function extremesOf(controls: readonly Vec[]): Vec[] {
  const found = [controls[0]];
  for (let span = 0; 3 * span + 1 < controls.length; span++) {
    found.push(controls[3 * span + 3]);
    for (let axis = 0; axis < 3; axis++) {
      const [p, q, r, s] = controls.slice(3 * span, 3 * span + 4).map((control) => control[axis]);
      const [a, b, c] = [s - p + 3 * (q - r), 2 * (p - 2 * q + r), q - p];
      const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
      for (const t of [half / a, c / half])
        if (t > 0 && t < 1) found.push(pointOn(controls, span, t));
    }
  }
  return found;
}

/** The volume means something only if the mesh is closed. */
export function sizeOfGeometry({ points, polygons }: Geometry): { area: number; volume: number } {
  const indices = indicesOf(polygons);
  const origin = vec.at(points, indices[0]);
  let [area, volume] = [0, 0];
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

export function countsOf(geometry: Geometry): Record<'points' | 'polygons' | 'triangles', number> {
  return {
    points: countOf(geometry, 'point'),
    polygons: countOf(geometry, 'polygon'),
    triangles: indicesOf(geometry.polygons).length / 3,
  };
}

export function summarizeGeometry(geometry: Geometry): object {
  return {
    ...countsOf(geometry),
    area: sizeOfGeometry(geometry).area,
    bounds: boundsOfGeometry(geometry),
  };
}
