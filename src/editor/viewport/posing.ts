// From what a handle has done in the world to a locator's own channels.

import { Matrix4, Quaternion, Vector3 } from 'three';
import { poseFor, unwound, type Reader } from '../../commands/rigging/placing.ts';
import { wholeOf, type Item } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import {
  conjugate,
  eulerFromQuaternion,
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';

/** Nothing, if what it lies in is scaled to nothing. */
export function movedBy(get: Reader, offset: Vector3): number[] | undefined {
  return poseFor(
    get,
    new Matrix4().fromArray(get('freeMatrix')).premultiply(new Matrix4().setPosition(offset))
      .elements,
  )?.pos;
}

/** The channel that a turn goes to: the one that is animated. An imported joint has its keys on `orient`. */
export function rotationChannelOf({ keys, actions }: Item): 'rot' | 'orient' {
  const animated = [keys, ...(actions?.values() ?? [])].flatMap((curves) =>
    [...curves].flatMap(([path, own]) => (own.length ? wholeOf(path) : [])),
  );
  return animated.find((path) => path === 'rot' || path === 'orient') ?? 'rot';
}

const orderOf = (get: Reader): number =>
  ROTATION_ORDERS.indexOf(get<(typeof ROTATION_ORDERS)[number]>('rotOrder'));

/** A turn of the world about the locator's pivot, as one that acts between its `rot` and its `orient`. */
function ownTurn(get: Reader, turn: Quaternion): number[] | undefined {
  const world = new Matrix4().fromArray(get('freeMatrix'));
  const [before, after] = [
    world,
    new Matrix4().makeRotationFromQuaternion(turn).multiply(world),
  ].map(({ elements }) => poseFor(get, elements)?.rot);
  if (!before || !after) return undefined;
  // A mirrored matrix can be taken apart in several ways, so only the change is taken from it.
  const [from, to] = [before, after].map((angles) => quaternionFromEuler(angles, orderOf(get)));
  return known(multiplyQuaternions(to, conjugate(from)));
}

/** Of the values of `rot` that turn it so, this is the nearest to `near`, so that keys do not flip. */
export function turnedBy(
  get: Reader,
  turn: Quaternion,
  near: readonly number[],
): number[] | undefined {
  const own = ownTurn(get, turn);
  if (!own) return undefined;
  const order = orderOf(get);
  const rotation = multiplyQuaternions(own, quaternionFromEuler(get('rot'), order));
  return unwound(known(eulerFromQuaternion(rotation, order)), near, get<string>('rotOrder'));
}

/** The same for `orient`. */
export function orientedBy(
  get: Reader,
  turn: Quaternion,
  near: readonly number[],
): number[] | undefined {
  const own = ownTurn(get, turn);
  if (!own) return undefined;
  const orient = new Quaternion().fromArray(get('orient')).normalize();
  orient.multiply(new Quaternion().fromArray(own));
  const sign = orient.dot(new Quaternion().fromArray(near)) < 0 ? -1 : 1;
  return orient.toArray().map((part) => sign * part);
}
