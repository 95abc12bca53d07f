// Geometry, moved by a matrix.

import { Matrix3, Matrix4, Vector3 } from 'three';
import { FEATURE_SIZES, type GeometryPart } from './geometry.ts';

/** What the matrix does not change is shared. A mirror keeps the faces pointing outwards. */
export function transformPart(part: GeometryPart, elements: readonly number[]): GeometryPart {
  const matrix = new Matrix4().fromArray(elements);
  if (matrix.equals(new Matrix4())) return part;
  const isMirror = matrix.determinant() < 0;
  const turner = new Matrix3().getNormalMatrix(matrix);
  const moves = {
    position: (point: Vector3) => point.applyMatrix4(matrix),
    normal: (normal: Vector3) => normal.applyNormalMatrix(turner),
    tangent: (tangent: Vector3) => tangent.transformDirection(matrix),
  };
  const features = { ...part.features };
  const vector = new Vector3();
  for (const name of ['position', 'normal', 'tangent'] as const) {
    const array = features[name]?.slice();
    if (!array) continue;
    for (let at = 0; at < array.length; at += FEATURE_SIZES[name]) {
      moves[name](vector.fromArray(array, at)).toArray(array, at);
      if (isMirror && name === 'tangent') array[at + 3] *= -1;
    }
    features[name] = array;
  }
  const { indices, topology } = part;
  const isTurned = isMirror && topology === 'triangles';
  return {
    ...part,
    features,
    indices: isTurned ? indices.map((_, at) => indices[at + [0, 1, -1][at % 3]]) : indices,
  };
}
