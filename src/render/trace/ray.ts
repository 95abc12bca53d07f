// A ray, what it has met, and its tests against one primitive.

import { Vector3 } from 'three';

export const MISSED = -1;

/** A point of a primitive, at a time. `u` and `v` weigh a triangle's second and third corners. */
export class Spot {
  instance = MISSED;
  primitive = 0;
  u = 0.5;
  v = 0.5;
  /** A share of the frame. */
  time = 0.5;

  copy({ instance, primitive, u, v, time }: Spot): void {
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
  readonly hit = new Spot();
  /** How far it may go; after a search, how far it went. */
  far = 0.5;
  kind = 0;
}

/** Rays that pass between two triangles meet both. */
const SLACK = 1e-9;

/** By Möller and Trumbore. `line` is the ray in the triangle's space. */
export function meetTriangle(
  ray: Ray,
  line: Ray,
  corners: Float32Array,
  at: number,
  culls: boolean,
): boolean {
  const { origin, direction } = line;
  const ax = corners[at],
    ay = corners[at + 1],
    az = corners[at + 2];
  const bx = corners[at + 3] - ax,
    by = corners[at + 4] - ay,
    bz = corners[at + 5] - az;
  const cx = corners[at + 6] - ax,
    cy = corners[at + 7] - ay,
    cz = corners[at + 8] - az;
  const px = direction.y * cz - direction.z * cy,
    py = direction.z * cx - direction.x * cz,
    pz = direction.x * cy - direction.y * cx;
  const scale = 1 / (bx * px + by * py + bz * pz);
  const ox = origin.x - ax,
    oy = origin.y - ay,
    oz = origin.z - az;
  const u = (ox * px + oy * py + oz * pz) * scale;
  if (!(u >= -SLACK && u <= 1 + SLACK)) return false;
  const qx = oy * bz - oz * by,
    qy = oz * bx - ox * bz,
    qz = ox * by - oy * bx;
  const v = (direction.x * qx + direction.y * qy + direction.z * qz) * scale;
  const distance = (cx * qx + cy * qy + cz * qz) * scale;
  if (
    !(v >= -SLACK && u + v <= 1 + SLACK && distance > 0 && distance < ray.far) ||
    (culls && scale < 0)
  )
    return false;
  ray.far = distance;
  ray.hit.u = u;
  ray.hit.v = v;
  return true;
}

/** A stroke faces the ray: it is met where the ray comes closest to it, if that is within its radius. */
export function meetStroke(
  ray: Ray,
  { origin, direction }: Ray,
  ends: Float32Array,
  at: number,
): boolean {
  const ax = ends[at] - origin.x,
    ay = ends[at + 1] - origin.y,
    az = ends[at + 2] - origin.z;
  const bx = ends[at + 3] - ends[at],
    by = ends[at + 4] - ends[at + 1],
    bz = ends[at + 5] - ends[at + 2];
  const { x, y, z } = direction;
  const square = x * x + y * y + z * z;
  const start = (ax * x + ay * y + az * z) / square;
  const along = (bx * x + by * y + bz * z) / square;
  const nearest =
    (start * along * square - ax * bx - ay * by - az * bz) /
    (bx * bx + by * by + bz * bz - along * along * square);
  const share = nearest > 1 ? 1 : nearest > 0 ? nearest : 0;
  const distance = start + share * along;
  const gapX = ax + share * bx - distance * x,
    gapY = ay + share * by - distance * y,
    gapZ = az + share * bz - distance * z;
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
