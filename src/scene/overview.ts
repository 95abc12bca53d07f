// A view of a whole scene, for one that has no camera and for the middle of a turntable.

import { vec, type Vec } from '../core/vec.ts';
import { emptyBox, includeBox, isEmptyBox, type Box } from '../geometry/box.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { boxOfItem } from './drawables/bounds.ts';
import { drawnItemsOf } from './drawables/drawn-item.ts';
import type { LiveScene } from './live-scene.ts';
import { FIELD_OF_VIEW } from './studio.ts';

/** Stands in for a camera. */
export interface View {
  readonly position: readonly number[];
  readonly target: readonly number[];
}

/** From the middle to the eye. */
const BACK = [4, 2.6, 6];
/** How much of the picture the scene may take. */
const FILL = 0.94;
/** A turntable is tried at so many angles within half a turn. */
const SIDES = 16;

/**
 * It holds what is shown at the start and the middle of the range, so that it is the same for every
 * frame and job. With `turns`, it holds that from every side.
 */
export function overviewOf(scene: LiveScene, aspect: number, turns: boolean): View {
  const evaluator = scene.evaluation.fork();
  const all = emptyBox();
  for (const time of overviewTimes(scene)) {
    evaluator.setTime(time);
    includeBox(all, boxOfShown(evaluator));
  }
  return viewOfBox(all, aspect, turns);
}

export function overviewTimes({ range: { start, end } }: LiveScene): number[] {
  return [start, (start + end) / 2];
}

/** Around all that is visible at the evaluator's time. */
export function boxOfShown(evaluator: Evaluator): Box {
  const all = emptyBox();
  for (const item of drawnItemsOf(evaluator).values())
    if (item.isVisible()) includeBox(all, boxOfItem(item));
  return all;
}

export function viewOfBox(all: Box, aspect: number, turns: boolean): View {
  const box = isEmptyBox(all) ? { min: [0, 0, 0], max: [0, 0, 0] } : all;
  const center = vec.scale(vec.add(box.min, box.max), 0.5);
  const back = vec.unit(BACK);
  const right = vec.unit(vec.cross([0, 1, 0], back));
  const up = vec.cross(back, right);
  const reach = Math.tan(FIELD_OF_VIEW / 2) * FILL;
  let distance = 0;
  for (let side = 0; side < (turns ? SIDES : 1); side++) {
    for (const corner of cornersOf(box)) {
      const offset = turnedAboutY(vec.sub(corner, center), (Math.PI * side) / SIDES);
      const across = Math.max(
        Math.abs(vec.dot(offset, right)) / aspect,
        Math.abs(vec.dot(offset, up)),
      );
      distance = Math.max(distance, vec.dot(offset, back) + across / reach);
    }
  }
  return { position: vec.add(center, back, distance || vec.length(BACK)), target: center };
}

const cornersOf = ({ min, max }: Box): Vec[] =>
  Array.from({ length: 8 }, (_, corner) =>
    min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)),
  );

function turnedAboutY([x, y, z]: Vec, angle: number): Vec {
  return [x * Math.cos(angle) + z * Math.sin(angle), y, z * Math.cos(angle) - x * Math.sin(angle)];
}
