// A view of a whole scene, for one that has no camera and for the middle of a turntable.

import { Box3, Matrix4, Vector3 } from 'three';
import { boundsOf } from '../geometry/cloud.ts';
import { boundsOfGeometry } from '../geometry/measure.ts';
import type { LiveScene } from './live-scene.ts';
import { actorsOf, type Actor } from './stage.ts';
import { FIELD_OF_VIEW } from './studio.ts';

/** Stands in for a camera. */
export interface View {
  readonly position: readonly number[];
  readonly target: readonly number[];
}

/** From the middle to the eye. */
const BACK = new Vector3(4, 2.6, 6);
/** How much of the picture the scene may take. */
const FILL = 0.94;
const SIDES = 16;

export const isShown = (actor: Actor): boolean =>
  actor.role === 'points'
    ? actor.read('visible')
    : ['mesh', 'replicator'].includes(actor.role) && actor.read('worldVisible');

export const matrixOf = (actor: Actor): Matrix4 =>
  actor.role === 'points'
    ? new Matrix4()
    : new Matrix4().fromArray(actor.read<number[]>('worldMatrix'));

function boxOf(actor: Actor): Box3 {
  const shape = actor.role === 'mesh' && actor.shape();
  const cloud = actor.role !== 'mesh' && actor.cloud();
  const bounds = shape ? boundsOfGeometry(shape) : cloud && cloud.count && boundsOf(cloud);
  const box = bounds
    ? new Box3(new Vector3(...bounds.min), new Vector3(...bounds.max)).applyMatrix4(matrixOf(actor))
    : new Box3();
  return Number.isFinite(box.min.distanceTo(box.max)) ? box : new Box3();
}

/**
 * It holds what is shown at the start and the middle of the range, so that it is the same for every
 * frame and job. With `turns`, it holds that from every side.
 */
export function overviewOf(scene: LiveScene, aspect: number, turns: boolean): View {
  const [evaluator, { start, end }, box] = [scene.evaluation.fork(), scene.range, new Box3()];
  for (const time of [start, (start + end) / 2]) {
    evaluator.setTime(time);
    for (const actor of actorsOf(evaluator).filter(isShown)) box.union(boxOf(actor));
  }
  const [center, half] = [box.getCenter(new Vector3()), box.getSize(new Vector3()).divideScalar(2)];
  const [reach, up] = [Math.tan(FIELD_OF_VIEW / 2) * FILL, new Vector3(0, 1, 0)];
  const toView = new Matrix4().lookAt(BACK, new Vector3(), up).invert();
  let distance = 0;
  for (let at = 0; at < 8 * (turns ? SIDES : 1); at++) {
    const corner = new Vector3(at & 1 ? 1 : -1, at & 2 ? 1 : -1, at & 4 ? 1 : -1).multiply(half);
    const { x, y, z } = corner
      .applyAxisAngle(up, (Math.PI * (at >> 3)) / SIDES)
      .applyMatrix4(toView);
    distance = Math.max(distance, z + Math.max(Math.abs(x) / aspect, Math.abs(y)) / reach);
  }
  return {
    position: BACK.clone()
      .setLength(distance || BACK.length())
      .add(center)
      .toArray(),
    target: center.toArray(),
  };
}
