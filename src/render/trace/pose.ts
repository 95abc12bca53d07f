// Where things are at a time within the frame. Between two keys, each number moves straight.

import type { Vector3 } from 'three';
import type { Instances } from '../world/world.ts';

/** Four columns of three, and the rows of the inverse of the first three times their determinant. */
export class Pose {
  readonly matrix = new Float64Array(12);
  readonly adjugate = new Float64Array(9);
  determinant = 0.5;

  /** Of an instance. */
  place({ matrices, starts }: Instances, instance: number, moment: { time: number }): this {
    return this.read(matrices, starts[instance], starts[instance + 1], moment);
  }

  read(keys: Float64Array, start: number, end: number, moment: { time: number }): this {
    const { matrix: m, adjugate } = this;
    if (end - start === 12) for (let at = 0; at < 12; at++) m[at] = keys[start + at];
    else {
      const segments = (end - start) / 12 - 1;
      const segment = Math.min(Math.floor(moment.time * segments), segments - 1);
      const share = moment.time * segments - segment;
      for (let at = 0, from = start + 12 * segment; at < 12; at++, from++)
        m[at] = keys[from] + share * (keys[from + 12] - keys[from]);
    }
    adjugate[0] = m[4] * m[8] - m[5] * m[7];
    adjugate[1] = m[5] * m[6] - m[3] * m[8];
    adjugate[2] = m[3] * m[7] - m[4] * m[6];
    adjugate[3] = m[7] * m[2] - m[8] * m[1];
    adjugate[4] = m[8] * m[0] - m[6] * m[2];
    adjugate[5] = m[6] * m[1] - m[7] * m[0];
    adjugate[6] = m[1] * m[5] - m[2] * m[4];
    adjugate[7] = m[2] * m[3] - m[0] * m[5];
    adjugate[8] = m[0] * m[4] - m[1] * m[3];
    this.determinant = m[0] * adjugate[0] + m[1] * adjugate[1] + m[2] * adjugate[2];
    return this;
  }

  turn(way: Vector3): Vector3 {
    const { matrix: m } = this;
    const { x, y, z } = way;
    way.x = m[0] * x + m[3] * y + m[6] * z;
    way.y = m[1] * x + m[4] * y + m[7] * z;
    way.z = m[2] * x + m[5] * y + m[8] * z;
    return way;
  }

  move(point: Vector3): Vector3 {
    this.turn(point);
    point.x += this.matrix[9];
    point.y += this.matrix[10];
    point.z += this.matrix[11];
    return point;
  }

  /** The result has a length of 1, or is zero. */
  turnNormal(normal: Vector3): Vector3 {
    const { adjugate: a } = this;
    const x = a[0] * normal.x + a[3] * normal.y + a[6] * normal.z;
    const y = a[1] * normal.x + a[4] * normal.y + a[7] * normal.z;
    const z = a[2] * normal.x + a[5] * normal.y + a[8] * normal.z;
    const scale = (this.determinant < 0 ? -1 : 1) / (Math.sqrt(x * x + y * y + z * z) || 1);
    normal.x = x * scale;
    normal.y = y * scale;
    normal.z = z * scale;
    return normal;
  }

  turnBack(way: Vector3): Vector3 {
    const { adjugate: a } = this;
    const { x, y, z } = way;
    const scale = 1 / this.determinant;
    way.x = scale * (a[0] * x + a[1] * y + a[2] * z);
    way.y = scale * (a[3] * x + a[4] * y + a[5] * z);
    way.z = scale * (a[6] * x + a[7] * y + a[8] * z);
    return way;
  }

  moveBack(point: Vector3): Vector3 {
    point.x -= this.matrix[9];
    point.y -= this.matrix[10];
    point.z -= this.matrix[11];
    return this.turnBack(point);
  }
}

/** The nine numbers of a primitive. */
export function readCorners(
  keys: readonly Float32Array[],
  primitive: number,
  moment: { time: number },
  into: Float32Array,
): void {
  const segments = keys.length - 1;
  const segment = segments && Math.min(Math.floor(moment.time * segments), segments - 1);
  const share = moment.time * segments - segment;
  const before = keys[segment];
  const after = keys[segments && segment + 1];
  for (let at = 0, from = 9 * primitive; at < 9; at++, from++)
    into[at] = before[from] + share * (after[from] - before[from]);
}
