// Orthonormal bases, and directions in spherical coordinates.

import { Vector3 } from 'three';

export class OrthonormalBasis {
  readonly x = new Vector3(1, 0, 0);
  readonly y = new Vector3(0, 1, 0);
  readonly z = new Vector3(0, 0, 1);

  /** Builds a basis whose Z is the unit vector `axis` (Duff and others, 2017). */
  around(axis: Vector3): this {
    const { x, y, z } = axis;
    const sign = z < 0 ? -1 : 1;
    const a = -1 / (sign + z);
    const b = x * y * a;
    this.x.set(1 + sign * x * x * a, sign * b, -sign * x);
    this.y.set(b, sign + y * y * a, -y);
    this.z.copy(axis);
    return this;
  }

  toLocal(from: Vector3, into: Vector3): void {
    into.set(from.dot(this.x), from.dot(this.y), from.dot(this.z));
  }

  toWorld(from: Vector3, into: Vector3): void {
    const { x, y, z } = from;
    into.x = x * this.x.x + y * this.y.x + z * this.z.x;
    into.y = x * this.x.y + y * this.y.y + z * this.z.y;
    into.z = x * this.x.z + y * this.y.z + z * this.z.z;
  }
}

/**
 * The unit vector with this `z`, at an azimuth given in turns.
 * A Taylor series and double-angle formulas replace the sine and cosine, and are right to 1e-9.
 */
export function sphericalDirection(z: number, turns: number, into: Vector3): void {
  const angle = (turns - 0.5) * (Math.PI / 2);
  const square = angle * angle;
  const quarter =
    angle *
    (1 -
      square *
        (1 / 6 -
          square * (1 / 120 - square * (1 / 5040 - square * (1 / 362880 - square / 39916800)))));
  const halfCosine = 1 - 2 * quarter * quarter;
  const halfSine = 2 * quarter * Math.sqrt(1 - quarter * quarter);
  const radius = z * z < 1 ? Math.sqrt(1 - z * z) : 0;
  into.x = radius * (1 - 2 * halfSine * halfSine);
  into.y = radius * 2 * halfSine * halfCosine;
  into.z = z;
}
