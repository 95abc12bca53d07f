// The middle of chosen elements, which they are turned and scaled about.

import { convertMarks, type Element } from './marks.ts';
import type { Surface } from './surface.ts';
import { vec, type Vec } from '../core/vec.ts';

type Marked = Surface & { readonly marks?: Uint8Array };

/** Visits each point of the marked elements, at its place in the world. */
export function eachMarkedPoint(
  surfaces: readonly Marked[],
  type: Element,
  visit: (place: Vec) => void,
): void {
  for (const { geometry, matrix, marks } of surfaces) {
    if (!marks) continue;
    convertMarks(geometry, marks, type, 'point').forEach((mark, point) => {
      if (mark) visit(vec.point(matrix, vec.at(geometry.points, point)));
    });
  }
}

/** The mean of those points; nothing, if none is marked. */
export function middleOf(surfaces: readonly Marked[], type: Element): Vec | undefined {
  let sum: Vec = [0, 0, 0];
  let count = 0;
  eachMarkedPoint(surfaces, type, (place) => {
    sum = vec.add(sum, place);
    count++;
  });
  return count ? vec.scale(sum, 1 / count) : undefined;
}
