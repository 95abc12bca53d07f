// Where a moving point first meets a moving surface. The move is taken into the surface's own space,
// where the surface stands still.

import { Box3, DoubleSide, Matrix3, Matrix4, Ray, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import type { Vec } from '../core/vec.ts';
import { searchTreeOf } from './search-tree.ts';
import type { Surface } from './surface.ts';
import { trianglesOf } from './triangles.ts';

/** Where a moving point meets a surface: in the world, with the surface where it is at the end of the move. */
export interface Contact {
  /** How much of the move lies before it. */
  readonly share: number;
  /** Just off the surface, on the side that the move came from. The normal points that way too. */
  readonly point: Vec;
  readonly normal: Vec;
  /** How far that point of the surface has itself moved. */
  readonly shift: Vec;
}

/** How far a contact is kept off the surface: more than f32 rounds away within 10 m of the origin. */
const SKIN = 1e-4;

class Sweep {
  private readonly poses: Matrix4[];
  private readonly inverses: Matrix4[];
  private readonly normalMatrix: Matrix3;
  private readonly box: Box3;
  private readonly ray = new Ray();
  private readonly end = new Vector3();
  /** At least how long a unit of its own space is in the world. */
  private readonly scale: number;

  constructor(
    private readonly bvh: MeshBVH,
    matrices: Vec[],
  ) {
    this.poses = matrices.map((matrix) => new Matrix4().fromArray(matrix));
    this.inverses = this.poses.map((pose) => pose.clone().invert());
    this.normalMatrix = new Matrix3().getNormalMatrix(this.poses[1]);
    this.scale = this.poses[1].getMaxScaleOnAxis();
    this.box = bvh.getBoundingBox(new Box3()).expandByScalar((10 * SKIN) / this.scale);
  }

  /** With `mayStartOnIt`, a point that starts on the surface, as one emitted from it does, makes no contact there. */
  first(from: Vec, to: Vec, mayStartOnIt: boolean): Contact | undefined {
    return this.cast(from, this.inverses[0], to, mayStartOnIt);
  }

  /** For the rest of a move, after a contact. */
  next(from: Vec, to: Vec): Contact | undefined {
    return this.cast(from, this.inverses[1], to, false);
  }

  private cast(from: Vec, inverse: Matrix4, to: Vec, mayStartOnIt: boolean): Contact | undefined {
    const { ray, end, poses } = this;
    const { min, max } = this.box;
    const start = ray.origin.fromArray(from).applyMatrix4(inverse);
    end.fromArray(to).applyMatrix4(this.inverses[1]);
    const isAway =
      Math.max(start.x, end.x) < min.x ||
      Math.max(start.y, end.y) < min.y ||
      Math.max(start.z, end.z) < min.z ||
      Math.min(start.x, end.x) > max.x ||
      Math.min(start.y, end.y) > max.y ||
      Math.min(start.z, end.z) > max.z;
    const distance = isAway ? 0 : start.distanceTo(end);
    if (!distance) return undefined;

    const skin =
      SKIN * Math.max(1, Math.abs(to[0]) / 10, Math.abs(to[1]) / 10, Math.abs(to[2]) / 10);
    const margin = skin / this.scale / 10;
    ray.direction.subVectors(end, start).divideScalar(distance);
    const hit = this.bvh.raycastFirst(
      ray,
      DoubleSide,
      mayStartOnIt ? margin : 0,
      distance + margin,
    );
    if (!hit?.face) return undefined;
    const normal = hit.face.normal.multiplyScalar(hit.face.normal.dot(ray.direction) > 0 ? -1 : 1);
    normal.applyNormalMatrix(this.normalMatrix);
    const [before, after] = poses.map((pose) => hit.point.clone().applyMatrix4(pose));
    return {
      share: Math.min(hit.distance / distance, 1),
      shift: before.subVectors(after, before).toArray(),
      point: after.addScaledVector(normal, skin).toArray(),
      normal: normal.toArray(),
    };
  }
}

/**
 * A test for points that collide with a moving surface: `first(from, to, mayStartOnIt)` gives a `Contact`, and
 * `next(from, to)` one after that. Nothing, if `after` has no triangles.
 */
export function sweepOf(before: Surface | null, after: Surface): Sweep | undefined {
  const triangles = trianglesOf(after.geometry);
  return triangles.count
    ? new Sweep(searchTreeOf(triangles), [(before ?? after).matrix, after.matrix])
    : undefined;
}
