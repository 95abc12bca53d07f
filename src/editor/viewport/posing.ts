// From what a handle has done in the world to a locator's own channels.

import { Matrix4, Quaternion, Vector3 } from 'three';
import { poseFor, unwound, type Reader } from '../../commands/placing.ts';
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

/** It turns about its own pivot. Of the angles that do so, these are the nearest to `near`, so that keys do not flip. */
export function turnedBy(
  get: Reader,
  turn: Quaternion,
  near: readonly number[],
): number[] | undefined {
  const world = new Matrix4().fromArray(get('freeMatrix'));
  const [before, after] = [
    world,
    new Matrix4().makeRotationFromQuaternion(turn).multiply(world),
  ].map(({ elements }) => poseFor(get, elements)?.rot);
  if (!before || !after) return undefined;
  const axes = get<(typeof ROTATION_ORDERS)[number]>('rotOrder');
  const order = ROTATION_ORDERS.indexOf(axes);
  // A mirrored matrix can be taken apart in several ways, so only the change is taken from it.
  const [from, to, own] = [before, after, get('rot')].map((angles) =>
    quaternionFromEuler(angles, order),
  );
  const angles = known(
    eulerFromQuaternion(multiplyQuaternions(multiplyQuaternions(to, conjugate(from)), own), order),
  );
  return unwound(angles, near, axes);
}
