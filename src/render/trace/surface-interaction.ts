// The local geometry at a hit: its position, normals and barycentric weights.

import { Vector3 } from 'three';
import type { Group, World } from '../world/world.ts';
import { AnimatedTransform, readCorners } from './animated-transform.ts';
import { Hit, type Ray } from './ray.ts';

/** How far off a surface a ray starts, relative to the distance from the origin. */
const RAY_OFFSET = 1e-7;
/** Below this cosine, shadow rays are offset against the shadow terminator. */
const GRAZING = 0.3;

/** Barycentric weights that give the difference from the first corner to another. */
export const TO_SECOND = new Vector3(-1, 1, 0);
export const TO_THIRD = new Vector3(-1, 0, 1);

export class SurfaceInteraction {
  readonly hit = new Hit();
  readonly transform = new AnimatedTransform();
  group: Group;
  /** The triangle, in the mesh's own space. */
  readonly corners = new Float32Array(9);
  readonly vertices = new Int32Array(3);
  /** The weights of the three corners. */
  readonly barycentrics = new Vector3();
  readonly position = new Vector3();
  /** The unit vector towards the viewer. */
  readonly view = new Vector3();
  /** Both are on the side that is seen. */
  readonly faceNormal = new Vector3();
  readonly normal = new Vector3();
  isBack = false;
  /** The width of a pixel here. */
  footprint = 0.5;
  private readonly first = new Vector3();
  private readonly second = new Vector3();

  constructor(readonly world: World) {
    this.group = world.groups[0];
  }

  /** Without a ray, the front is seen head on. */
  moveTo(hit: Hit, ray?: Ray): void {
    const { corners, vertices, barycentrics, transform, faceNormal, normal, view, first, second } =
      this;
    const { instances, groups } = this.world;
    this.hit.copy(hit);
    const { part, keys, tree } = (this.group = groups[instances.groups[hit.instance]]).shape;
    transform.setToInstance(instances, hit.instance, hit);
    readCorners(keys, hit.primitive, hit, corners);
    if (ray) view.copy(ray.direction).negate();
    if (!part) return this.moveToStroke(ray);

    for (let at = 0; at < 3; at++) vertices[at] = part.indices[3 * tree.order[hit.primitive] + at];
    barycentrics.set(1 - hit.u - hit.v, hit.u, hit.v);
    transform.applyToPoint(this.interpolatePosition(barycentrics, this.position));
    first.set(corners[3] - corners[0], corners[4] - corners[1], corners[5] - corners[2]);
    second.set(corners[6] - corners[0], corners[7] - corners[1], corners[8] - corners[2]);
    transform.applyToNormal(faceNormal.crossVectors(first, second));
    const normals = part.features.normal;
    if (normals) transform.applyToNormal(this.interpolate(normals, 3, barycentrics, normal));
    if (!normals || !(normal.dot(faceNormal) > 0)) normal.copy(faceNormal);
    if (!ray) view.copy(normal);
    this.isBack = false;
    if (faceNormal.dot(view) < 0) this.flip();
  }

  flip(): void {
    this.isBack = !this.isBack;
    this.faceNormal.negate();
    this.normal.negate();
  }

  interpolatePosition({ x, y, z }: Vector3, into: Vector3): Vector3 {
    const { corners } = this;
    into.x = x * corners[0] + y * corners[3] + z * corners[6];
    into.y = x * corners[1] + y * corners[4] + z * corners[7];
    into.z = x * corners[2] + y * corners[5] + z * corners[8];
    return into;
  }

  /** Interpolates up to three numbers of a vertex attribute, from the one at `offset` on. */
  interpolate(
    values: Float32Array,
    size: number,
    { x, y, z }: Vector3,
    into: Vector3,
    offset = 0,
  ): Vector3 {
    const { vertices } = this;
    const a = size * vertices[0] + offset;
    const b = size * vertices[1] + offset;
    const c = size * vertices[2] + offset;
    into.x = x * values[a] + y * values[b] + z * values[c];
    into.y = size - offset > 1 ? x * values[a + 1] + y * values[b + 1] + z * values[c + 1] : 0;
    into.z = size - offset > 2 ? x * values[a + 2] + y * values[b + 2] + z * values[c + 2] : 0;
    return into;
  }

  /** From the first corner to the second or third, in the world. */
  edge(corner: number, into: Vector3): Vector3 {
    const { corners } = this;
    return this.transform.applyToVector(
      into.set(
        corners[3 * corner] - corners[0],
        corners[3 * corner + 1] - corners[1],
        corners[3 * corner + 2] - corners[2],
      ),
    );
  }

  area(): number {
    return this.edge(1, this.first).cross(this.edge(2, this.second)).length() / 2;
  }

  /** The length in the world of a step of 1 in UV. */
  uvScale(): number {
    const { first, second } = this;
    const uv = this.group.shape.part?.features.uv;
    if (!uv) return 0;
    const area = this.area();
    return Math.sqrt(
      (2 * area) /
        this.interpolate(uv, 2, TO_SECOND, first)
          .cross(this.interpolate(uv, 2, TO_THIRD, second))
          .length(),
    );
  }

  /** Starts a ray here, on the side that its direction leads to. */
  spawnRay(ray: Ray): void {
    const { position, faceNormal } = this;
    const distance = 1 + Math.abs(position.x) + Math.abs(position.y) + Math.abs(position.z);
    // It stays at a millimetre at survey coordinates, where only the rounding of doubles grows.
    const margin = RAY_OFFSET * Math.min(distance, 1e4) + 1e-14 * distance;
    const lift = faceNormal.dot(ray.direction) < 0 ? -margin : margin;
    ray.origin.x = position.x + lift * faceNormal.x;
    ray.origin.y = position.y + lift * faceNormal.y;
    ray.origin.z = position.z + lift * faceNormal.z;
    ray.hit.time = this.hit.time;
    ray.far = Infinity;
  }

  /** Hides the shadow terminator: a grazing ray starts on the smooth surface that the normals imply (Hanika 2021). */
  spawnShadowRay(ray: Ray): void {
    this.spawnRay(ray);
    const { faceNormal, barycentrics, vertices, corners, first, second } = this;
    const normals = this.group.shape.part?.features.normal;
    const cosine = faceNormal.dot(ray.direction);
    if (cosine > GRAZING || !normals || this.normal.dot(faceNormal) > 1 - 1e-9) return;
    this.interpolatePosition(barycentrics, first);
    second.set(0, 0, 0);
    for (let corner = 0; corner < 3; corner++) {
      const at = 3 * vertices[corner];
      const x = normals[at];
      const y = normals[at + 1];
      const z = normals[at + 2];
      const depth =
        barycentrics.getComponent(corner) *
        (x * (corners[3 * corner] - first.x) +
          y * (corners[3 * corner + 1] - first.y) +
          z * (corners[3 * corner + 2] - first.z));
      second.set(second.x + depth * x, second.y + depth * y, second.z + depth * z);
    }
    const height =
      this.transform.applyToVector(second).dot(faceNormal) *
      Math.min(1, 1.5 * (1 - cosine / GRAZING));
    if (height > 0) ray.origin.addScaledVector(faceNormal, height);
  }

  /** Without a ray, the position is on the axis of the line or dot. */
  private moveToStroke(ray?: Ray): void {
    const { lines, tree } = this.group.shape;
    if (lines) {
      const first = 2 * tree.order[this.hit.primitive];
      this.vertices[0] = lines.indices[first];
      this.vertices.fill(lines.indices[first + 1], 1);
    }
    this.barycentrics.set(1 - this.hit.u, this.hit.u, 0);
    if (ray) this.position.copy(ray.origin).addScaledVector(ray.direction, ray.far);
    else this.transform.applyToPoint(this.interpolatePosition(this.barycentrics, this.position));
    this.normal.copy(this.faceNormal.copy(this.view));
    this.isBack = false;
  }
}
