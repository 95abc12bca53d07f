// Where the copies of something stand, and the attributes of each. A geometry's instances and a
// replicator's replicas are both given in this form.

import { matrixFromAxes } from '../kernel/matrix.ts';
import { add, mul, sub } from '../kernel/scalar.ts';
import { scaleVector, type Vector } from '../kernel/vector.ts';
import type { Attribute } from './attribute.ts';

export interface Placements {
  readonly count: number;
  /** Each stays with its instance from frame to frame. */
  readonly ids: Uint32Array;
  /** Three numbers for each. */
  readonly translations: Float32Array;
  /** A unit quaternion for each: x, y, z, w. */
  readonly rotations: Float32Array;
  /** Three numbers for each. An instance is scaled first, then rotated, then translated. */
  readonly scales: Float32Array;
  /** RGBA for each, which multiplies the colour that it is drawn in. No attribute does that by itself. */
  readonly colors?: Float32Array;
  readonly attributes: readonly Attribute<'instance'>[];
}

/** The matrix of one instance, by columns. A loop can give the same `matrix` to be filled each time. */
export function matrixOfInstance(
  { translations, rotations, scales }: Placements,
  index: number,
  matrix: number[] = new Array<number>(16),
): number[] {
  const x = rotations[4 * index];
  const y = rotations[4 * index + 1];
  const z = rotations[4 * index + 2];
  const w = rotations[4 * index + 3];
  matrix[0] = 1 - 2 * (y * y + z * z);
  matrix[1] = 2 * (x * y + w * z);
  matrix[2] = 2 * (x * z - w * y);
  matrix[4] = 2 * (x * y - w * z);
  matrix[5] = 1 - 2 * (x * x + z * z);
  matrix[6] = 2 * (y * z + w * x);
  matrix[8] = 2 * (x * z + w * y);
  matrix[9] = 2 * (y * z - w * x);
  matrix[10] = 1 - 2 * (x * x + y * y);
  for (let axis = 0; axis < 3; axis++) {
    for (let row = 0; row < 3; row++) matrix[4 * axis + row] *= scales[3 * index + axis];
    matrix[4 * axis + 3] = 0;
    matrix[12 + axis] = translations[3 * index + axis];
  }
  matrix[15] = 1;
  return matrix;
}

/** As `matrixOfInstance`, for a kernel. */
export function matrixOfPlacement(
  translation: Vector,
  [x, y, z, w]: Vector,
  scale: Vector,
): Vector {
  const [xx, yy, zz] = [x, y, z].map((part) => mul(part, part));
  const [wx, wy, wz] = [x, y, z].map((part) => mul(w, part));
  const xy = mul(x, y);
  const xz = mul(x, z);
  const yz = mul(y, z);
  const axes = [
    [sub(1, mul(2, add(yy, zz))), mul(2, add(xy, wz)), mul(2, sub(xz, wy))],
    [mul(2, sub(xy, wz)), sub(1, mul(2, add(xx, zz))), mul(2, add(yz, wx))],
    [mul(2, add(xz, wy)), mul(2, sub(yz, wx)), sub(1, mul(2, add(xx, yy)))],
  ];
  return matrixFromAxes(
    axes.map((axis, at) => scaleVector(axis, scale[at])),
    translation,
  );
}
