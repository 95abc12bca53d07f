// Finds what a ray meets: first in the tree of instances, and then in the tree of each one's shape.

import { NODE_SIZE, RAY, type Finish, type Shape, type Tree, type World } from '../world/world.ts';
import { Pose, readCorners } from './pose.ts';
import { meetStroke, meetTriangle, MISSED, Ray } from './ray.ts';

/** Both trees together are never deeper. */
const MAX_DEPTH = 256;
/** It stands in for a direction of 0 along an axis. */
const TINY = 1e-30;

interface Walkable {
  readonly boxes: Float32Array;
  readonly links: Int32Array;
}

interface Target extends Walkable {
  readonly keys: Shape['keys'];
  readonly isStrokes: boolean;
  readonly finish: Pick<Finish, 'rays' | 'isSolid' | 'isDoubleSided'>;
}

const walkable = ({ nodes }: Tree): Walkable => ({
  boxes: nodes,
  links: new Int32Array(nodes.buffer, nodes.byteOffset, nodes.length),
});

export class Finder {
  rays = 0;
  /** Whether the last `isBlocked` met something that may let light through. */
  isVeiled = false;
  private stopsEarly = false;
  private readonly top: Walkable;
  private readonly targets: Target[];
  private readonly local = new Ray();
  private readonly pose = new Pose();
  private readonly corners = new Float32Array(9);
  /** The children that are still to be visited, and how far off each is. */
  private readonly waiting = new Int32Array(MAX_DEPTH);
  private readonly distances = new Float64Array(MAX_DEPTH);

  constructor(private readonly world: World) {
    this.top = walkable(world.instances.tree);
    this.targets = world.groups.map(({ shape, finish }) => {
      const { rays, isSolid, isDoubleSided } = world.finishes[finish];
      return {
        ...walkable(shape.tree),
        keys: shape.keys,
        isStrokes: !shape.part,
        finish: { rays, isSolid, isDoubleSided },
      };
    });
  }

  /** The nearest surface that this kind of ray sees. */
  find(ray: Ray): boolean {
    this.stopsEarly = false;
    return this.search(ray);
  }

  /** Whether any solid surface is in the way. */
  isBlocked(ray: Ray): boolean {
    this.stopsEarly = true;
    this.isVeiled = false;
    return this.search(ray);
  }

  private search(ray: Ray): boolean {
    this.rays++;
    ray.hit.instance = MISSED;
    return this.walk(ray, ray, this.top, undefined, 0);
  }

  /** `line` is the ray in the tree's space. Without a target, the leaves are instances. */
  private walk(
    ray: Ray,
    line: Ray,
    { boxes, links }: Walkable,
    target: Target | undefined,
    floor: number,
  ): boolean {
    const { waiting, distances } = this;
    const { x, y, z } = line.origin;
    const perX = 1 / (line.direction.x || TINY),
      perY = 1 / (line.direction.y || TINY),
      perZ = 1 / (line.direction.z || TINY);
    const nearX = perX < 0 ? 3 : 0,
      nearY = perY < 0 ? 4 : 1,
      nearZ = perZ < 0 ? 5 : 2;
    const farX = 3 - nearX,
      farY = 5 - nearY,
      farZ = 7 - nearZ;
    let node = 0,
      height = floor,
      isMet = false;
    for (;;) {
      // The farther child waits beneath the nearer.
      const before = height;
      for (let side = 0, at = node; side < 2; side++, at += 6) {
        const inX = (boxes[at + nearX] - x) * perX,
          outX = (boxes[at + farX] - x) * perX;
        const inY = (boxes[at + nearY] - y) * perY,
          outY = (boxes[at + farY] - y) * perY;
        const inZ = (boxes[at + nearZ] - z) * perZ,
          outZ = (boxes[at + farZ] - z) * perZ;
        let enters = inX > inY ? inX : inY;
        if (inZ > enters) enters = inZ;
        let leaves = outX < outY ? outX : outY;
        if (outZ < leaves) leaves = outZ;
        if (!(enters <= leaves && leaves > 0 && enters < ray.far)) continue;
        let place = height++;
        if (place > before && enters > distances[before]) {
          waiting[place] = waiting[before];
          distances[place] = distances[before];
          place = before;
        }
        waiting[place] = node + NODE_SIZE - 4 + side;
        distances[place] = enters;
      }
      for (;;) {
        if (height === floor) return isMet;
        if (distances[--height] >= ray.far) continue;
        node = links[waiting[height]];
        const count = links[waiting[height] + 2];
        if (!count) break;
        for (let at = node; at < node + count; at++) {
          if (!(target ? this.meet(ray, target, at) : this.enter(ray, at, height))) continue;
          if (this.stopsEarly) return true;
          isMet = true;
        }
      }
    }
  }

  private enter(ray: Ray, leaf: number, floor: number): boolean {
    const { local, pose } = this;
    const { instances } = this.world;
    const instance = instances.tree.order[leaf];
    const target = this.targets[instances.groups[instance]];
    const isVeil = this.stopsEarly && !target.finish.isSolid;
    if (!(target.finish.rays & ray.kind) || (isVeil && this.isVeiled)) return false;
    pose.place(instances, instance, ray.hit);
    pose.moveBack(local.origin.copy(ray.origin));
    pose.turnBack(local.direction.copy(ray.direction));
    const { far } = ray;
    if (!this.walk(ray, local, target, target, floor)) return false;
    if (isVeil) {
      this.isVeiled = true;
      ray.far = far;
    } else ray.hit.instance = instance;
    return !isVeil;
  }

  private meet(ray: Ray, { keys, isStrokes, finish }: Target, primitive: number): boolean {
    const isStill = keys.length === 1;
    if (!isStill) readCorners(keys, primitive, ray.hit, this.corners);
    const corners = isStill ? keys[0] : this.corners;
    const at = isStill ? 9 * primitive : 0;
    const isMet = isStrokes
      ? meetStroke(ray, this.local, corners, at)
      : meetTriangle(
          ray,
          this.local,
          corners,
          at,
          ray.kind === RAY.camera && !finish.isDoubleSided,
        );
    if (isMet) ray.hit.primitive = primitive;
    return isMet;
  }
}
