// Two-level BVH traversal: the top level holds the instances, and each shape has a bottom level.

import {
  NODE_SIZE,
  RAY,
  type WorldMaterial,
  type Shape,
  type Bvh,
  type World,
} from '../world/world.ts';
import { AnimatedTransform, readCorners } from './animated-transform.ts';
import { intersectStroke, intersectTriangle, MISSED, Ray } from './ray.ts';

/** The size of the traversal stack, which both levels share. */
const MAX_DEPTH = 256;
/** Replaces a zero component of a direction, whose inverse would give NaN in the slab test. */
const TINY = 1e-30;
const LINKS = NODE_SIZE - 4;

interface BvhNodes {
  readonly boxes: Float32Array;
  readonly links: Int32Array;
}

interface BottomLevel extends BvhNodes {
  readonly keys: Shape['keys'];
  readonly isStrokes: boolean;
  readonly material: Pick<WorldMaterial, 'rays' | 'isSolid' | 'isDoubleSided'>;
}

const nodesOf = ({ nodes }: Bvh): BvhNodes => ({
  boxes: nodes,
  links: new Int32Array(nodes.buffer, nodes.byteOffset, nodes.length),
});

export class BvhTraversal {
  rays = 0;
  /** Whether the last `isOccluded` hit a surface that may let light through. */
  hitTransparent = false;
  private isAnyHit = false;
  private readonly topLevel: BvhNodes;
  private readonly bottomLevels: BottomLevel[];
  private readonly local = new Ray();
  private readonly transform = new AnimatedTransform();
  private readonly corners = new Float32Array(9);
  /** The children that are still to be visited. */
  private readonly stack = new Int32Array(MAX_DEPTH);

  constructor(private readonly world: World) {
    this.topLevel = nodesOf(world.instances.tree);
    this.bottomLevels = world.groups.map(({ shape, material }) => {
      const { rays, isSolid, isDoubleSided } = world.materials[material];
      return {
        ...nodesOf(shape.tree),
        keys: shape.keys,
        isStrokes: !shape.part,
        material: { rays, isSolid, isDoubleSided },
      };
    });
  }

  /** Finds the closest hit among the surfaces that this kind of ray sees. */
  intersect(ray: Ray): boolean {
    this.isAnyHit = false;
    return this.start(ray);
  }

  /** Stops at any hit on an opaque surface. */
  isOccluded(ray: Ray): boolean {
    this.isAnyHit = true;
    this.hitTransparent = false;
    return this.start(ray);
  }

  private start(ray: Ray): boolean {
    this.rays++;
    ray.hit.instance = MISSED;
    return this.traverse(ray, ray, this.topLevel, undefined, 0);
  }

  /** `localRay` is the ray in the BVH's space. Without `bottom`, this is the top level, whose leaves are instances. */
  private traverse(
    ray: Ray,
    localRay: Ray,
    { boxes, links }: BvhNodes,
    bottom: BottomLevel | undefined,
    stackBase: number,
  ): boolean {
    const { stack } = this;
    const { x, y, z } = localRay.origin;
    const inverseX = 1 / (localRay.direction.x || TINY);
    const inverseY = 1 / (localRay.direction.y || TINY);
    const inverseZ = 1 / (localRay.direction.z || TINY);
    const nearX = inverseX < 0 ? 3 : 0;
    const nearY = inverseY < 0 ? 4 : 1;
    const nearZ = inverseZ < 0 ? 5 : 2;
    const farX = 3 - nearX;
    const farY = 5 - nearY;
    const farZ = 7 - nearZ;
    let node = 0;
    let stackSize = stackBase;
    let isHit = false;
    for (;;) {
      // The slab test of both children, as arithmetic: branches here would be mispredicted.
      const { far } = ray;
      let hits = 0;
      let lead = 0;
      for (let side = 0; side < 2; side++) {
        const at = node + 6 * side;
        const inX = (boxes[at + nearX] - x) * inverseX;
        const outX = (boxes[at + farX] - x) * inverseX;
        const inY = (boxes[at + nearY] - y) * inverseY;
        const outY = (boxes[at + farY] - y) * inverseY;
        const inZ = (boxes[at + nearZ] - z) * inverseZ;
        const outZ = (boxes[at + farZ] - z) * inverseZ;
        const crosses =
          +(inX <= outY) &
          +(inX <= outZ) &
          +(inY <= outX) &
          +(inY <= outZ) &
          +(inZ <= outX) &
          +(inZ <= outY);
        const isAhead =
          +(outX > 0) & +(outY > 0) & +(outZ > 0) & +(inX < far) & +(inY < far) & +(inZ < far);
        hits |= (crosses & isAhead) << side;
        const twice = inX + inY + Math.abs(inX - inY);
        lead = twice + 2 * inZ + Math.abs(twice - 2 * inZ) - lead;
      }
      // The nearer child is pushed last, so that it is visited first.
      const nearer = +(lead < 0);
      stack[stackSize] = node + LINKS + 1 - nearer;
      stackSize += (hits >> (1 - nearer)) & 1;
      stack[stackSize] = node + LINKS + nearer;
      stackSize += (hits >> nearer) & 1;
      for (;;) {
        if (stackSize === stackBase) return isHit;
        const link = stack[--stackSize];
        const count = links[link + 2];
        node = links[link];
        if (!count) break;
        for (let at = node; at < node + count; at++) {
          if (
            !(bottom
              ? this.intersectPrimitive(ray, bottom, at)
              : this.intersectInstance(ray, at, stackSize))
          )
            continue;
          if (this.isAnyHit) return true;
          isHit = true;
        }
      }
    }
  }

  private intersectInstance(ray: Ray, leaf: number, stackBase: number): boolean {
    const { local, transform } = this;
    const { instances } = this.world;
    const instance = instances.tree.order[leaf];
    const bottom = this.bottomLevels[instances.groups[instance]];
    const isTransparent = this.isAnyHit && !bottom.material.isSolid;
    if (!(bottom.material.rays & ray.kind) || (isTransparent && this.hitTransparent)) return false;
    transform.setToInstance(instances, instance, ray.hit);
    transform.inverseToPoint(local.origin.copy(ray.origin));
    transform.inverseToVector(local.direction.copy(ray.direction));
    const { far } = ray;
    if (!this.traverse(ray, local, bottom, bottom, stackBase)) return false;
    if (isTransparent) {
      this.hitTransparent = true;
      ray.far = far;
    } else ray.hit.instance = instance;
    return !isTransparent;
  }

  private intersectPrimitive(
    ray: Ray,
    { keys, isStrokes, material }: BottomLevel,
    primitive: number,
  ): boolean {
    const isStill = keys.length === 1;
    if (!isStill) readCorners(keys, primitive, ray.hit, this.corners);
    const corners = isStill ? keys[0] : this.corners;
    const at = isStill ? 9 * primitive : 0;
    const isHit = isStrokes
      ? intersectStroke(ray, this.local, corners, at)
      : intersectTriangle(
          ray,
          this.local,
          corners,
          at,
          ray.kind === RAY.camera && !material.isDoubleSided,
        );
    if (isHit) ray.hit.primitive = primitive;
    return isHit;
  }
}
