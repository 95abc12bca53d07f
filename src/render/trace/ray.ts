// Rays, hits, and the intersection tests for one primitive.

import { Vector3 } from 'three';

export const MISSED = -1;

/** A point on a primitive. `u` and `v` are the barycentric weights of the second and third corners. */
export class Hit {
  instance = MISSED;
  primitive = 0;
  u = 0.5;
  v = 0.5;
  /** From 0 to 1 over the frame. */
  time = 0.5;

  copy({ instance, primitive, u, v, time }: Hit): void {
    this.instance = instance;
    this.primitive = primitive;
    this.u = u;
    this.v = v;
    this.time = time;
  }
}

export class Ray {
  readonly origin = new Vector3();
  readonly direction = new Vector3();
  readonly hit = new Hit();
  /** The greatest distance to search, and after a hit the distance to it. */
  far = 0.5;
  kind = 0;
}

/** Triangles overlap by this much, so that no ray slips through an edge that two share. */
const EDGE_TOLERANCE = 1e-9;

/** Möller-Trumbore intersection. `localRay` is the ray in the triangle's space. */
export function intersectTriangle(
  ray: Ray,
  localRay: Ray,
  corners: Float32Array,
  at: number,
  culls: boolean,
): boolean {
  const { origin, direction } = localRay;
  const ax = corners[at];
  const ay = corners[at + 1];
  const az = corners[at + 2];
  const bx = corners[at + 3] - ax;
  const by = corners[at + 4] - ay;
  const bz = corners[at + 5] - az;
  const cx = corners[at + 6] - ax;
  const cy = corners[at + 7] - ay;
  const cz = corners[at + 8] - az;
  const px = direction.y * cz - direction.z * cy;
  const py = direction.z * cx - direction.x * cz;
  const pz = direction.x * cy - direction.y * cx;
  const scale = 1 / (bx * px + by * py + bz * pz);
  const ox = origin.x - ax;
  const oy = origin.y - ay;
  const oz = origin.z - az;
  const u = (ox * px + oy * py + oz * pz) * scale;
  if (!(u >= -EDGE_TOLERANCE && u <= 1 + EDGE_TOLERANCE)) return false;
  const qx = oy * bz - oz * by;
  const qy = oz * bx - ox * bz;
  const qz = ox * by - oy * bx;
  const v = (direction.x * qx + direction.y * qy + direction.z * qz) * scale;
  const distance = (cx * qx + cy * qy + cz * qz) * scale;
  if (
    !(v >= -EDGE_TOLERANCE && u + v <= 1 + EDGE_TOLERANCE && distance > 0 && distance < ray.far) ||
    (culls && scale < 0)
  )
    return false;
  ray.far = distance;
  ray.hit.u = u;
  ray.hit.v = v;
  return true;
}

/** A line or a dot is a ribbon that faces the ray. It is hit at the closest approach, if that is within its radius. */
export function intersectStroke(
  ray: Ray,
  { origin, direction }: Ray,
  ends: Float32Array,
  at: number,
): boolean {
  const ax = ends[at] - origin.x;
  const ay = ends[at + 1] - origin.y;
  const az = ends[at + 2] - origin.z;
  const bx = ends[at + 3] - ends[at];
  const by = ends[at + 4] - ends[at + 1];
  const bz = ends[at + 5] - ends[at + 2];
  const { x, y, z } = direction;
  const square = x * x + y * y + z * z;
  const start = (ax * x + ay * y + az * z) / square;
  const along = (bx * x + by * y + bz * z) / square;
  const nearest =
    (start * along * square - ax * bx - ay * by - az * bz) /
    (bx * bx + by * by + bz * bz - along * along * square);
  const share = nearest > 1 ? 1 : nearest > 0 ? nearest : 0;
  const distance = start + share * along;
  const gapX = ax + share * bx - distance * x;
  const gapY = ay + share * by - distance * y;
  const gapZ = az + share * bz - distance * z;
  if (!(
    gapX * gapX + gapY * gapY + gapZ * gapZ < ends[at + 6] ** 2 &&
    distance > 0 &&
    distance < ray.far
  ))
    return false;
  ray.far = distance;
  ray.hit.u = share;
  return true;
}
