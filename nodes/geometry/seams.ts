// An imported model is cut open along its seams, where two points share one place. This keeps an
// operation on some of its points from pulling such a pair apart.

import { edgesOf, gather, placesOf } from 'rigwire/kit';
import type { Geometry } from 'rigwire/kit';

/** Whether faces run along each edge as often one way as the other, with points at one place taken as one. */
function isClosed({ points, polygons }: Geometry): boolean {
  const corners = gather(placesOf(points).numbers, 1, polygons.corners);
  const { count, owner, next, leaving } = edgesOf({ ...polygons, corners });
  const balance = new Int32Array(count);
  corners.forEach((place, corner) => {
    if (polygons.kinds?.[owner[corner]]) return;
    balance[leaving[corner]] += Math.sign(corners[next[corner]] - place);
  });
  return !balance.some(Boolean);
}

/** Operates on the marked points. If that would tear a closed mesh, all points at their places go with them. */
export function withoutTearing(
  source: Geometry,
  marks: Uint8Array,
  operate: (marks: Uint8Array) => Geometry,
): Geometry {
  const result = operate(marks);
  const { numbers, firsts } = placesOf(source.points);
  if (firsts.length === marks.length) return result;
  const reached = new Uint8Array(firsts.length);
  marks.forEach((mark, point) => (reached[numbers[point]] |= mark));
  const widened = gather(reached, 1, numbers);
  const isSplit = widened.some((mark, point) => mark !== marks[point]);
  return isSplit && !isClosed(result) && isClosed(source) ? operate(widened) : result;
}
