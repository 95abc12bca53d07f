// Rotations as quaternions (x, y, z, w), as Euler angles, and as three axes.

import { choose, type Scalar } from './expression.ts';
import { add, atan2, cos, div, equal, less, mul, negate, sin, sub, when } from './scalar.ts';
import {
  combine,
  cross,
  distance,
  dot,
  length,
  normalize,
  scaleVector,
  type Vector,
} from './vector.ts';

/** The six orders of Euler angles. The axes are named as they are applied, so XYZ is Rz·Ry·Rx. */
export const ROTATION_ORDERS = ['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'] as const;

const axisIndexes = (order: string): number[] => [...order].map((axis) => 'XYZ'.indexOf(axis));
const handedness = ([first, second]: number[]): number => ((first + 1) % 3 === second ? 1 : -1);

/** The product of three turns has the same terms in every order. Only these signs differ. */
const EULER_SIGNS = ROTATION_ORDERS.map(axisIndexes).map((axes) => [
  ...[0, 1, 2].map((axis) => (axis === axes[1] ? 1 : -1) * handedness(axes)),
  handedness(axes),
]);

/** The second rotation, followed by the first. A quaternion is X, Y, Z and W. */
export function multiplyQuaternions([ax, ay, az, aw]: Vector, [bx, by, bz, bw]: Vector): Vector {
  return [
    add(mul(aw, bx), mul(ax, bw), sub(mul(ay, bz), mul(az, by))),
    add(mul(aw, by), mul(ay, bw), sub(mul(az, bx), mul(ax, bz))),
    add(mul(aw, bz), mul(az, bw), sub(mul(ax, by), mul(ay, bx))),
    sub(mul(aw, bw), dot([ax, ay, az], [bx, by, bz])),
  ];
}

/** The opposite rotation of a unit quaternion. */
export function conjugate([x, y, z, w]: Vector): Vector {
  return [negate(x), negate(y), negate(z), w];
}

/** The rotation by three angles about X, Y and Z. `order` is an index into `ROTATION_ORDERS`. */
export function quaternionFromEuler(angles: Vector, order: Scalar): Vector {
  const [[sx, cx], [sy, cy], [sz, cz]] = angles.map((angle) =>
    when(equal(angle, 0), [0, 1], [sin(mul(angle, 0.5)), cos(mul(angle, 0.5))]),
  );
  const signs = choose(order, EULER_SIGNS);
  return [
    add(mul(sx, mul(cy, cz)), mul(signs[0], cx, mul(sy, sz))),
    add(mul(cx, mul(sy, cz)), mul(signs[1], sx, mul(cy, sz))),
    add(mul(cx, mul(cy, sz)), mul(signs[2], sx, mul(sy, cz))),
    add(mul(cx, mul(cy, cz)), mul(signs[3], sx, mul(sy, sz))),
  ];
}

/**
 * A rotation's angles about X, Y and Z, with the middle turn of the order within a quarter turn. In gimbal
 * lock the first turn is 0.
 */
export function eulerFromQuaternion(quaternion: Vector, order: Scalar): Vector {
  const axes = axesOfQuaternion(quaternion);
  const solve = (indexes: number[]): Vector => {
    const [i, j, k] = indexes;
    const sign = handedness(indexes);
    const cosine = length([axes[i][i], axes[i][j]]);
    const first = when(less(cosine, 1e-12), 0, atan2(mul(sign, axes[j][k]), axes[k][k]));
    const middle = atan2(mul(-sign, axes[i][k]), cosine);
    // The last angle comes from what the first leaves, which stays exact next to the lock.
    const left = combine([axes[j], axes[k]], [cos(first), mul(-sign, sin(first))]);
    const angles = [first, middle, atan2(mul(-sign, left[i]), left[j])];
    return [0, 1, 2].map((axis) => angles[indexes.indexOf(axis)]);
  };
  return choose(order, ROTATION_ORDERS.map(axisIndexes).map(solve));
}

/** Where the rotation takes X, Y and Z. The quaternion may have any length; zero turns nothing. */
export function axesOfQuaternion(quaternion: Vector): Vector[] {
  const [x, y, z, w] = quaternion;
  const [x2, y2, z2] = scaleVector(quaternion, div(2, dot(quaternion, quaternion)));
  const xx = mul(x, x2);
  const yy = mul(y, y2);
  const zz = mul(z, z2);
  const xy = mul(x, y2);
  const xz = mul(x, z2);
  const yz = mul(y, z2);
  const wx = mul(w, x2);
  const wy = mul(w, y2);
  const wz = mul(w, z2);
  return [
    [sub(1, add(yy, zz)), add(xy, wz), sub(xz, wy)],
    [sub(xy, wz), sub(1, add(xx, zz)), add(yz, wx)],
    [add(xz, wy), sub(yz, wx), sub(1, add(xx, yy))],
  ];
}

/** The rotation that takes X, Y and Z to these axes. They must be of unit length, at right angles, and right-handed. */
export function quaternionFromAxes([x, y, z]: readonly Vector[]): Vector {
  const xy = add(x[1], y[0]);
  const xz = add(z[0], x[2]);
  const yz = add(y[2], z[1]);
  const wx = sub(y[2], z[1]);
  const wy = sub(z[0], x[2]);
  const wz = sub(x[1], y[0]);
  // Four multiples of the quaternion. The signs of the diagonal tell which one is long.
  const byX = [sub(add(1, x[0]), add(y[1], z[2])), xy, xz, wx];
  const byY = [xy, sub(add(1, y[1]), add(x[0], z[2])), yz, wy];
  const byZ = [xz, yz, sub(add(1, z[2]), add(x[0], y[1])), wz];
  const byW = [wx, wy, wz, add(1, x[0], y[1], z[2])];
  const tilted = when(less(y[1], x[0]), byX, byY);
  return normalize(when(less(z[2], 0), tilted, when(less(add(x[0], y[1]), 0), byZ, byW)));
}

/** `b` or its negative, whichever is nearer to `a`. Both are the same rotation. */
export function nearestTo(a: Vector, b: Vector): Vector {
  return scaleVector(b, when(less(dot(a, b), 0), -1, 1));
}

/** The angle between two unit vectors, precise for the smallest angles too. */
export function angleBetween(a: Vector, b: Vector): Scalar {
  return mul(2, atan2(distance(a, b), distance(a, scaleVector(b, -1))));
}

/** Spherical linear interpolation from `a` to `b`, given the angle between them as vectors. */
export function slerp(a: Vector, b: Vector, angle: Scalar, blend: Scalar): Vector {
  const shares = [sub(1, blend), blend];
  const weights = shares.map((share) => div(sin(mul(share, angle)), sin(angle)));
  return combine([a, b], when(less(angle, 1e-8), shares, weights));
}

/** Blends between two rotations at even speed, the short way round. */
export function blendRotations(from: Vector, to: Vector, blend: Scalar): Vector {
  const a = normalize(from);
  const b = nearestTo(a, normalize(to));
  return slerp(a, b, angleBetween(a, b), blend);
}

/** The rotation by an angle in radians about an axis. An axis of no length turns nothing. */
export function quaternionFromAxisAngle(axis: Vector, angle: Scalar): Vector {
  const half = mul(angle, 0.5, less(0, length(axis)));
  return [...scaleVector(normalize(axis), sin(half)), cos(half)];
}

/** A vector turned by a quaternion. */
export const rotateVector = (quaternion: Vector, vector: Vector): Vector =>
  combine(axesOfQuaternion(quaternion), vector);

/** The shortest turn from one direction to another. For opposites, it is a half turn about any axis across. */
export function quaternionBetween(from: Vector, to: Vector): Vector {
  const a = normalize(from);
  const middle = combine([a, normalize(to)], [1, 1]);
  const across = cross(a, when(less(mul(a[0], a[0]), 0.5), [1, 0, 0], [0, 1, 0]));
  const turn = when(
    less(length(middle), 1e-6),
    [...across, 0],
    [...cross(a, middle), mul(dot(middle, middle), 0.5)],
  );
  return when(less(0, mul(length(from), length(to))), normalize(turn), [0, 0, 0, 1]);
}
