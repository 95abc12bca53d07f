// The geometry at a spot.

import { Vector3 } from 'three';
import type { Group, World } from '../world/world.ts';
import { Pose, readCorners } from './pose.ts';
import { Spot, type Ray } from './ray.ts';

/** Of the distance from the origin: how far off a surface a ray starts. */
const MARGIN = 1e-7;
/** Light that falls at a lower cosine than this is cast from the smooth surface. */
const GRAZING = 0.3;

/** Weights that give the change from the first corner to another. */
export const [TO_SECOND, TO_THIRD] = [new Vector3(-1, 1, 0), new Vector3(-1, 0, 1)];

export class Surface {
  readonly spot = new Spot();
  readonly pose = new Pose();
  group: Group;
  /** The triangle, in the mesh's own space. */
  readonly corners = new Float32Array(9);
  readonly vertices = new Int32Array(3);
  /** Of the three corners. */
  readonly weights = new Vector3();
  readonly position = new Vector3();
  /** Towards whatever sees it. */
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
  moveTo(spot: Spot, ray?: Ray): void {
    const { corners, vertices, weights, pose, faceNormal, normal, view, first, second } = this;
    const { instances, groups } = this.world;
    this.spot.copy(spot);
    const { part, keys, tree } = (this.group = groups[instances.groups[spot.instance]]).shape;
    pose.place(instances, spot.instance, spot);
    readCorners(keys, spot.primitive, spot, corners);
    if (ray) view.copy(ray.direction).negate();
    if (!part) return this.faceRay(ray);

    for (let at = 0; at < 3; at++) vertices[at] = part.indices[3 * tree.order[spot.primitive] + at];
    weights.set(1 - spot.u - spot.v, spot.u, spot.v);
    pose.move(this.blendCorners(weights, this.position));
    first.set(corners[3] - corners[0], corners[4] - corners[1], corners[5] - corners[2]);
    second.set(corners[6] - corners[0], corners[7] - corners[1], corners[8] - corners[2]);
    pose.turnNormal(faceNormal.crossVectors(first, second));
    const normals = part.features.normal;
    if (normals) pose.turnNormal(this.blend(normals, 3, weights, normal));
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

  blendCorners({ x, y, z }: Vector3, into: Vector3): Vector3 {
    const { corners } = this;
    into.x = x * corners[0] + y * corners[3] + z * corners[6];
    into.y = x * corners[1] + y * corners[4] + z * corners[7];
    into.z = x * corners[2] + y * corners[5] + z * corners[8];
    return into;
  }

  /** Three numbers of a feature, from the one at `offset` on. */
  blend(
    values: Float32Array,
    size: number,
    { x, y, z }: Vector3,
    into: Vector3,
    offset = 0,
  ): Vector3 {
    const { vertices } = this;
    const a = size * vertices[0] + offset,
      b = size * vertices[1] + offset,
      c = size * vertices[2] + offset;
    into.x = x * values[a] + y * values[b] + z * values[c];
    into.y = size - offset > 1 ? x * values[a + 1] + y * values[b + 1] + z * values[c + 1] : 0;
    into.z = size - offset > 2 ? x * values[a + 2] + y * values[b + 2] + z * values[c + 2] : 0;
    return into;
  }

  /** From the first corner to the second or third, in the world. */
  edge(corner: number, into: Vector3): Vector3 {
    const { corners } = this;
    return this.pose.turn(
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

  /** How long a step of 1 in UV is. */
  uvScale(): number {
    const { first, second } = this;
    const uv = this.group.shape.part?.features.uv;
    if (!uv) return 0;
    const area = this.area();
    return Math.sqrt(
      (2 * area) /
        this.blend(uv, 2, TO_SECOND, first)
          .cross(this.blend(uv, 2, TO_THIRD, second))
          .length(),
    );
  }

  /** Starts a ray here, on the side that its direction leads to. */
  launch(ray: Ray): void {
    const { position, faceNormal } = this;
    const distance = 1 + Math.abs(position.x) + Math.abs(position.y) + Math.abs(position.z);
    // It stays at a millimetre at survey coordinates, where only the rounding of doubles grows.
    const margin = MARGIN * Math.min(distance, 1e4) + 1e-14 * distance;
    const lift = faceNormal.dot(ray.direction) < 0 ? -margin : margin;
    ray.origin.x = position.x + lift * faceNormal.x;
    ray.origin.y = position.y + lift * faceNormal.y;
    ray.origin.z = position.z + lift * faceNormal.z;
    ray.hit.time = this.spot.time;
    ray.far = Infinity;
  }

  /** Flat triangles would cast their own shadows in steps, so grazing rays start where the normals say that the surface is (Hanika 2021). */
  launchShadow(ray: Ray): void {
    this.launch(ray);
    const { faceNormal, weights, vertices, corners, first, second } = this;
    const normals = this.group.shape.part?.features.normal;
    const cosine = faceNormal.dot(ray.direction);
    if (cosine > GRAZING || !normals || this.normal.dot(faceNormal) > 1 - 1e-9) return;
    this.blendCorners(weights, first);
    second.set(0, 0, 0);
    for (let corner = 0; corner < 3; corner++) {
      const at = 3 * vertices[corner];
      const x = normals[at],
        y = normals[at + 1],
        z = normals[at + 2];
      const depth =
        weights.getComponent(corner) *
        (x * (corners[3 * corner] - first.x) +
          y * (corners[3 * corner + 1] - first.y) +
          z * (corners[3 * corner + 2] - first.z));
      second.set(second.x + depth * x, second.y + depth * y, second.z + depth * z);
    }
    const height =
      this.pose.turn(second).dot(faceNormal) * Math.min(1, 1.5 * (1 - cosine / GRAZING));
    if (height > 0) ray.origin.addScaledVector(faceNormal, height);
  }

  /** A stroke. Without a ray, it is the point on its axis. */
  private faceRay(ray?: Ray): void {
    this.weights.set(1 - this.spot.u, this.spot.u, 0);
    if (ray) this.position.copy(ray.origin).addScaledVector(ray.direction, ray.far);
    else this.pose.move(this.blendCorners(this.weights, this.position));
    this.normal.copy(this.faceNormal.copy(this.view));
    this.isBack = false;
  }
}
