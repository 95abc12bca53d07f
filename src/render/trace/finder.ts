// Finds what a ray meets: first in the tree of instances, and then in the tree of each one's shape.

import { NODE_SIZE, RAY, type Finish, type Shape, type Tree, type World } from '../world/world.ts';
import { Pose, readCorners } from './pose.ts';
import { meetStroke, meetTriangle, MISSED, Ray } from './ray.ts';

/** Both trees together are never deeper. */
const MAX_DEPTH = 256;
/** It stands in for a direction of 0 along an axis. */
const TINY = 1e-30;
const LINKS = NODE_SIZE - 4;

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
  /** The children that are still to be visited. */
  private readonly waiting = new Int32Array(MAX_DEPTH);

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
    const { waiting } = this;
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
      // A processor cannot foresee these tests, so they are done as arithmetic and not as branches.
      const { far } = ray;
      let met = 0,
        lead = 0;
      for (let side = 0; side < 2; side++) {
        const at = node + 6 * side;
        const inX = (boxes[at + nearX] - x) * perX,
          outX = (boxes[at + farX] - x) * perX;
        const inY = (boxes[at + nearY] - y) * perY,
          outY = (boxes[at + farY] - y) * perY;
        const inZ = (boxes[at + nearZ] - z) * perZ,
          outZ = (boxes[at + farZ] - z) * perZ;
        const crosses =
          +(inX <= outY) &
          +(inX <= outZ) &
          +(inY <= outX) &
          +(inY <= outZ) &
          +(inZ <= outX) &
          +(inZ <= outY);
        const isAhead =
          +(outX > 0) & +(outY > 0) & +(outZ > 0) & +(inX < far) & +(inY < far) & +(inZ < far);
        met |= (crosses & isAhead) << side;
        const twice = inX + inY + Math.abs(inX - inY);
        lead = twice + 2 * inZ + Math.abs(twice - 2 * inZ) - lead;
      }
      // The farther child waits beneath the nearer.
      const nearer = +(lead < 0);
      waiting[height] = node + LINKS + 1 - nearer;
      height += (met >> (1 - nearer)) & 1;
      waiting[height] = node + LINKS + nearer;
      height += (met >> nearer) & 1;
      for (;;) {
        if (height === floor) return isMet;
        const link = waiting[--height];
        const count = links[link + 2];
        node = links[link];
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
