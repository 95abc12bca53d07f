// Transforms and vertices at a time within the frame, interpolated linearly between keys, for motion blur.

import type { Vector3 } from 'three';
import type { InstanceTable } from '../world/world.ts';

/** An affine matrix as four columns of three, with the adjugate of its linear part for inverses and normals. */
export class AnimatedTransform {
  readonly matrix = new Float64Array(12);
  readonly adjugate = new Float64Array(9);
  determinant = 0.5;

  setToInstance(
    { matrices, starts }: InstanceTable,
    instance: number,
    moment: { time: number },
  ): this {
    return this.setToKeys(matrices, starts[instance], starts[instance + 1], moment);
  }

  setToKeys(keys: Float64Array, start: number, end: number, moment: { time: number }): this {
    const { matrix: m, adjugate } = this;
    if (end - start === 12) for (let at = 0; at < 12; at++) m[at] = keys[start + at];
    else {
      const segments = (end - start) / 12 - 1;
      const segment = Math.min(Math.floor(moment.time * segments), segments - 1);
      const share = moment.time * segments - segment;
      const from = start + 12 * segment;
      for (let at = 0; at < 12; at++)
        m[at] = keys[from + at] + share * (keys[from + at + 12] - keys[from + at]);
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

  applyToVector(vector: Vector3): Vector3 {
    const { matrix: m } = this;
    const { x, y, z } = vector;
    vector.x = m[0] * x + m[3] * y + m[6] * z;
    vector.y = m[1] * x + m[4] * y + m[7] * z;
    vector.z = m[2] * x + m[5] * y + m[8] * z;
    return vector;
  }

  applyToPoint(point: Vector3): Vector3 {
    this.applyToVector(point);
    point.x += this.matrix[9];
    point.y += this.matrix[10];
    point.z += this.matrix[11];
    return point;
  }

  /** The result has a length of 1, or is zero. */
  applyToNormal(normal: Vector3): Vector3 {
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

  inverseToVector(vector: Vector3): Vector3 {
    const { adjugate: a } = this;
    const { x, y, z } = vector;
    const scale = 1 / this.determinant;
    vector.x = scale * (a[0] * x + a[1] * y + a[2] * z);
    vector.y = scale * (a[3] * x + a[4] * y + a[5] * z);
    vector.z = scale * (a[6] * x + a[7] * y + a[8] * z);
    return vector;
  }

  inverseToPoint(point: Vector3): Vector3 {
    point.x -= this.matrix[9];
    point.y -= this.matrix[10];
    point.z -= this.matrix[11];
    return this.inverseToVector(point);
  }
}

/** Reads the nine numbers of a primitive at a time. */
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
  const from = 9 * primitive;
  for (let at = 0; at < 9; at++)
    into[at] = before[from + at] + share * (after[from + at] - before[from + at]);
}
