// Where a moving point first meets a moving surface. The move is taken into the surface's own space,
// where the surface stands still.

import { Box3, DoubleSide, Matrix3, Matrix4, Ray, Vector3 } from 'three';
import type { MeshBVH } from 'three-mesh-bvh';
import { searchTreeOf } from './search-tree.ts';
import type { Surface } from './surface.ts';
import { trianglesOf } from './triangles.ts';

type Triple = readonly number[];

/** In the world, with the surface where it is at the end. */
export interface Contact {
  /** How much of the move lies before it. */
  readonly share: number;
  /** A hair off the surface, on the side that the move came from. The normal points that way too. */
  readonly point: Triple;
  readonly normal: Triple;
  /** How far that point of the surface has itself moved. */
  readonly shift: Triple;
}

/** More than f32 can lose within 10 m of the origin. Further out, it grows. */
const SKIN = 1e-4;

class Sweep {
  private readonly poses: Matrix4[];
  private readonly inverses: Matrix4[];
  private readonly turner: Matrix3;
  private readonly box: Box3;
  private readonly ray = new Ray();
  private readonly end = new Vector3();
  /** At least how long a unit of its own space is in the world. */
  private readonly scale: number;

  constructor(
    private readonly bvh: MeshBVH,
    matrices: Triple[],
  ) {
    this.poses = matrices.map((matrix) => new Matrix4().fromArray(matrix));
    this.inverses = this.poses.map((pose) => pose.clone().invert());
    this.turner = new Matrix3().getNormalMatrix(this.poses[1]);
    this.scale = this.poses[1].getMaxScaleOnAxis();
    this.box = bvh.getBoundingBox(new Box3()).expandByScalar((10 * SKIN) / this.scale);
  }

  /** A point that `mayStartOnIt`, as one emitted from it does, is let go. */
  first(from: Triple, to: Triple, mayStartOnIt: boolean): Contact | undefined {
    return this.cast(from, this.inverses[0], to, mayStartOnIt);
  }

  /** For the rest of a move, after a contact. */
  next(from: Triple, to: Triple): Contact | undefined {
    return this.cast(from, this.inverses[1], to, false);
  }

  private cast(
    from: Triple,
    inverse: Matrix4,
    to: Triple,
    mayStartOnIt: boolean,
  ): Contact | undefined {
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
    normal.applyNormalMatrix(this.turner);
    const [before, after] = poses.map((pose) => hit.point.clone().applyMatrix4(pose));
    return {
      share: Math.min(hit.distance / distance, 1),
      shift: before.subVectors(after, before).toArray(),
      point: after.addScaledVector(normal, skin).toArray(),
      normal: normal.toArray(),
    };
  }
}

/** The shape is taken from `after`. Gives nothing if it has no triangles. */
export function sweepOf(before: Surface | null, after: Surface): Sweep | undefined {
  const triangles = trianglesOf(after.geometry);
  return triangles.count
    ? new Sweep(searchTreeOf(triangles), [(before ?? after).matrix, after.matrix])
    : undefined;
}
