// Vectors, quaternions and matrices of plain numbers, for all work outside the kernel language. Each
// function gives a new list, so an inner loop that must not allocate keeps its own scalars.

/** A list of plain numbers: a position, a direction or a matrix. */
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

/** Arithmetic on lists of three plain numbers, for the `evaluate` of a node. */
export const vec = {
  dot,
  length,
  scale,
  /** `a` plus `b`, which is first multiplied by `by`. */
  add,
  sub: (a: Vec, b: Vec): Vec => add(a, b, -1),
  distance: (a: Vec, b: Vec): number => length(add(a, b, -1)),
  cross,
  /** The same direction with length 1; or `otherwise`, if it has no length. */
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
  /** A direction, turned and scaled by a matrix. */
  direction,
  /** Where a matrix puts a point. */
  point: (m: Vec, point: Vec): Vec => add(direction(m, point), [m[12], m[13], m[14]]),
  /** The unit normal of a surface that a matrix has moved. */
  normal(m: Vec, [x, y, z]: Vec): Vec {
    const a = m.slice(0, 3);
    const b = m.slice(4, 7);
    const c = m.slice(8, 11);
    const turned = add(add(scale(cross(b, c), x), cross(c, a), y), cross(a, b), z);
    return unit(scale(turned, dot(a, cross(b, c)) < 0 ? -1 : 1), [x, y, z]);
  },
};

/** Quaternions, as X, Y, Z and W. */
export const quat = {
  /** The rotation `b`, and then `a`. */
  multiply: ([ax, ay, az, aw]: Vec, [bx, by, bz, bw]: Vec): number[] => [
    ax * bw + aw * bx + ay * bz - az * by,
    ay * bw + aw * by + az * bx - ax * bz,
    az * bw + aw * bz + ax * by - ay * bx,
    aw * bw - ax * bx - ay * by - az * bz,
  ],
  /** A turn about a unit vector. */
  about: (axis: Vec, angle: number): number[] => [
    ...scale(axis, Math.sin(angle / 2)),
    Math.cos(angle / 2),
  ],
};

const determinant = (m: Vec): number => dot(m, cross(m.slice(4, 7), m.slice(8, 11)));

/** Affine matrices, as 16 numbers, column by column. */
export const mat4 = {
  /** The transform `b`, and then `a`. */
  multiply(a: Vec, b: Vec): number[] {
    const product: number[] = [];
    for (let at = 0; at < 16; at += 4)
      for (let row = 0; row < 4; row++)
        product.push(
          a[row] * b[at] +
            a[row + 4] * b[at + 1] +
            a[row + 8] * b[at + 2] +
            a[row + 12] * b[at + 3],
        );
    return product;
  },
  determinant,
  /** Whether it turns shapes inside out. */
  mirrors: (m: Vec): boolean => determinant(m) < 0,
  /** All but its last number are 0 if it flattens space. */
  invert(m: Vec): number[] {
    const axes = [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
    const factor = determinant(m) && 1 / determinant(m);
    const rows = axes.map((_, at) => scale(cross(axes[(at + 1) % 3], axes[(at + 2) % 3]), factor));
    const columns = [0, 1, 2].flatMap((part) => [...rows.map((row) => row[part]), 0]);
    return [...columns, ...rows.map((row) => -dot(row, m.slice(12, 15))), 1];
  },
  /** It scales, then turns by a unit quaternion, then moves. */
  compose(position: Vec, [x, y, z, w]: Vec, [sx, sy, sz]: Vec = [1, 1, 1]): number[] {
    const axes = [
      scale([1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)], sx),
      scale([2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)], sy),
      scale([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)], sz),
    ];
    return [...axes.flatMap((axis) => [...axis, 0]), position[0], position[1], position[2], 1];
  },
};
