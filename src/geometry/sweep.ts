// Where a moving point first meets a moving surface. The move is taken into the surface's own space,
// where the surface stands still.

import { Matrix3, Matrix4 } from 'three';
import { portable } from '../core/portable.ts';
import type { Vec } from '../core/vec.ts';
import { rayWalk } from './ray-walk.ts';
import { treeOfSurface, type FlatTree } from './search-tree.ts';
import type { Surface } from './surface.ts';
import { writeNormal } from './triangle-normal.ts';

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

/** How a surface moves, as plain data. */
export interface SurfaceMove {
  /** Its matrices before and after, and their inverses. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly toBefore: Float64Array;
  readonly toAfter: Float64Array;
  /** Three by three. */
  readonly normalMatrix: Float64Array;
  /** At least how long a unit of its own space is in the world. */
  readonly scale: number;
}

export function moveOf(before: Surface | null, after: Surface): SurfaceMove {
  const from = new Matrix4().fromArray((before ?? after).matrix);
  const to = new Matrix4().fromArray(after.matrix);
  return {
    before: new Float64Array(from.elements),
    after: new Float64Array(to.elements),
    toBefore: new Float64Array(from.clone().invert().elements),
    toAfter: new Float64Array(to.clone().invert().elements),
    normalMatrix: new Float64Array(new Matrix3().getNormalMatrix(to).elements),
    scale: to.getMaxScaleOnAxis(),
  };
}

/** The test itself, for any thread. Set `from` and `to`, call `cast`, and read the parts of a `Contact`. */
export const sweeper = portable(
  (walk, normalOf, leastSkin) => {
    const vector = (): Float64Array => new Float64Array(3);
    const [from, to, end, faceNormal, point, normal, shift] = Array.from({ length: 7 }, vector);
    const share = new Float64Array(1);
    const { origin, direction, reach, hit } = walk;

    function transform(m: Float64Array, given: Float64Array, into: Float64Array): void {
      const x = given[0];
      const y = given[1];
      const z = given[2];
      const w = 1 / (m[3] * x + m[7] * y + m[11] * z + m[15]);
      for (let axis = 0; axis < 3; axis++)
        into[axis] = (m[axis] * x + m[4 + axis] * y + m[8 + axis] * z + m[12 + axis]) * w;
    }

    /** Takes the face's normal to the world, on the side that the ray came from. */
    function turnNormal(m: Float64Array): void {
      let along = 0;
      for (let axis = 0; axis < 3; axis++) along += faceNormal[axis] * direction[axis];
      const side = along > 0 ? -1 : 1;
      const x = faceNormal[0] * side;
      const y = faceNormal[1] * side;
      const z = faceNormal[2] * side;
      let square = 0;
      for (let axis = 0; axis < 3; axis++) {
        normal[axis] = m[axis] * x + m[3 + axis] * y + m[6 + axis] * z;
        square += normal[axis] * normal[axis];
      }
      for (let axis = 0; axis < 3; axis++) normal[axis] *= 1 / (Math.sqrt(square) || 1);
    }

    /** Says whether there is a contact. `isRest` is for the rest of a move, after one. */
    function cast(
      tree: FlatTree,
      move: SurfaceMove,
      isRest: boolean,
      mayStartOnIt: boolean,
    ): boolean {
      const { boxes } = tree;
      transform(isRest ? move.toAfter : move.toBefore, from, origin);
      transform(move.toAfter, to, end);
      const room = (10 * leastSkin) / move.scale;
      let square = 0;
      for (let axis = 0; axis < 3; axis++) {
        const low = boxes[axis] - room;
        const high = boxes[3 + axis] + room;
        if (origin[axis] < low && end[axis] < low) return false;
        if (origin[axis] > high && end[axis] > high) return false;
        direction[axis] = end[axis] - origin[axis];
        square += direction[axis] * direction[axis];
      }
      const distance = Math.sqrt(square);
      if (!(distance > 0 && distance < Infinity)) return false;

      const farthest = Math.max(Math.abs(to[0]), Math.abs(to[1]), Math.abs(to[2]));
      const skin = leastSkin * Math.max(1, farthest / 10);
      const margin = skin / move.scale / 10;
      for (let axis = 0; axis < 3; axis++) direction[axis] *= 1 / distance;
      reach[0] = mayStartOnIt ? margin : 0;
      reach[1] = distance + margin;
      const triangle = walk.nearest(tree);
      if (triangle < 0) return false;

      normalOf(tree, triangle, faceNormal);
      turnNormal(move.normalMatrix);
      transform(move.before, hit, shift);
      transform(move.after, hit, point);
      for (let axis = 0; axis < 3; axis++) {
        shift[axis] = point[axis] - shift[axis];
        point[axis] += normal[axis] * skin;
      }
      share[0] = Math.min(hit[3] / distance, 1);
      return true;
    }

    return { from, to, cast, share, point, normal, shift };
  },
  rayWalk,
  writeNormal,
  SKIN,
);

class Sweep {
  constructor(
    private readonly tree: FlatTree,
    private readonly move: SurfaceMove,
  ) {}

  /** With `mayStartOnIt`, a point that starts on the surface, as one emitted from it does, makes no contact there. */
  first(from: Vec, to: Vec, mayStartOnIt: boolean): Contact | undefined {
    return this.cast(from, to, false, mayStartOnIt);
  }

  /** For the rest of a move, after a contact. */
  next(from: Vec, to: Vec): Contact | undefined {
    return this.cast(from, to, true, false);
  }

  private cast(from: Vec, to: Vec, isRest: boolean, mayStartOnIt: boolean): Contact | undefined {
    for (let axis = 0; axis < 3; axis++) {
      sweeper.from[axis] = from[axis];
      sweeper.to[axis] = to[axis];
    }
    if (!sweeper.cast(this.tree, this.move, isRest, mayStartOnIt)) return undefined;
    const { share, shift, point, normal } = sweeper;
    return { share: share[0], shift: [...shift], point: [...point], normal: [...normal] };
  }
}

/**
 * A test for points that collide with a moving surface: `first(from, to, mayStartOnIt)` gives a `Contact`, and
 * `next(from, to)` one after that. Nothing, if `after` has no triangles.
 */
export function sweepOf(before: Surface | null, after: Surface): Sweep | undefined {
  const tree = treeOfSurface(after);
  return tree && new Sweep(tree, moveOf(before, after));
}
