// How many instances there are once nesting is multiplied out, and the limits on that.

import { cached } from '../../core/arrays.ts';
import { checkLimit } from '../../core/limits.ts';
import { MAX_INSTANCES } from '../../geometry/instances.ts';
import type { InstancesDrawable, Piece } from './drawable.ts';
import { MAX_NESTING } from './prototypes.ts';

/** Each way from an item through nested prototypes to a mesh is a draw call of its own. */
const MAX_NESTED_MESHES = 10_000;

export const nestedIn = (pieces: readonly Piece[]): InstancesDrawable[] =>
  pieces.flatMap(({ drawable }) => (drawable.kind === 'instances' ? drawable : []));

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** An instance that is inside another counts once for each copy of that. */
export const totalInstancesOf = cached((drawable: InstancesDrawable): number => {
  const inner = drawable.prototypes.map((pieces) => sum(nestedIn(pieces).map(totalInstancesOf)));
  if (!inner.some(Boolean)) return drawable.count();
  return sum(drawable.counts().map((count, prototype) => count * (1 + inner[prototype])));
});

const depthOf = cached((drawable: InstancesDrawable): number =>
  nestedIn(drawable.prototypes.flat()).reduce(
    (most, inner) => Math.max(most, 1 + depthOf(inner)),
    1,
  ),
);

const meshCountOf = cached(({ prototypes }: InstancesDrawable): number =>
  sum(
    prototypes.flat().map(({ drawable }) => (drawable.kind === 'mesh' ? 1 : meshCountOf(drawable))),
  ),
);

/** Throws if nesting multiplies the instances past a limit. Without nesting, it asks for no particles. */
export function checkNesting(drawable: InstancesDrawable): void {
  const nested = nestedIn(drawable.prototypes.flat());
  if (!nested.length) return;
  checkLimit(depthOf(drawable), MAX_NESTING, 'its instances nest % deep');
  checkLimit(
    sum(nested.map(meshCountOf)),
    MAX_NESTED_MESHES,
    'its nested prototypes hold % meshes',
  );
  checkLimit(totalInstancesOf(drawable), MAX_INSTANCES, 'it would draw % instances');
}
