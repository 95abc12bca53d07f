// Three plain numbers, for work on meshes and curves that is no kernel.

export type Vec = readonly number[];

const dot = (a: Vec, b: Vec): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const length = (a: Vec): number => Math.sqrt(dot(a, a));
const scale = (a: Vec, by: number): Vec => [a[0] * by, a[1] * by, a[2] * by];
const add = (a: Vec, b: Vec, by = 1): Vec => [a[0] + b[0] * by, a[1] + b[1] * by, a[2] + b[2] * by];
const cross = (a: Vec, b: Vec): Vec => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const unit = (a: Vec, otherwise: Vec = a): Vec =>
  length(a) > 1e-150 ? scale(a, 1 / length(a)) : otherwise;
const direction = (m: Vec, [x, y, z]: Vec): Vec => [
  m[0] * x + m[4] * y + m[8] * z,
  m[1] * x + m[5] * y + m[9] * z,
  m[2] * x + m[6] * y + m[10] * z,
];

export const vec = {
  dot,
  length,
  scale,
  /** `a` and `by` times `b`. */
  add,
  sub: (a: Vec, b: Vec): Vec => add(a, b, -1),
  cross,
  unit,
  angle: (a: Vec, b: Vec): number => Math.atan2(length(cross(a, b)), dot(a, b)),
  /** An entry of an array that has three numbers for each. */
  at: (array: ArrayLike<number>, index: number): Vec => [
    array[3 * index],
    array[3 * index + 1],
    array[3 * index + 2],
  ],
  /** The unit vector at right angles to the unit vector `axis` that is nearest to `wanted`. */
  across(axis: Vec, wanted: Vec): Vec {
    const rest = add(wanted, axis, -dot(wanted, axis));
    if (length(rest) > 1e-6 * length(wanted)) return unit(rest);
    return unit(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]), [0, 1, 0]);
  },
  /** These three are transformed by a matrix. */
  direction,
  point: (m: Vec, point: Vec): Vec => add(direction(m, point), [m[12], m[13], m[14]]),
  normal(m: Vec, [x, y, z]: Vec): Vec {
    const [a, b, c] = [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
    const turned = add(add(scale(cross(b, c), x), cross(c, a), y), cross(a, b), z);
    return unit(scale(turned, dot(a, cross(b, c)) < 0 ? -1 : 1), [x, y, z]);
  },
};
