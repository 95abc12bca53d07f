// Which channels of the items in a view the time, or a handle, can change.

import { cached } from '../core/arrays.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { TIME_SLOT, VERSION_SLOT, type Operation } from '../graph/plan/graph.ts';
import { reachOf } from '../graph/plan/reach.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';

/** A solver's results also change when a worker delivers them. */
const CLOCKS = [TIME_SLOT, VERSION_SLOT];

/** A material's output only names its item. The values reach the card through its binding, and not through its users. */
const passesOn = ({ port, owner }: Operation): boolean =>
  port.type !== 'material' || owner.item.type !== 'material';

/** By root slot: 1 if the time or one of these slots can change it. */
export const reachOfTimeAnd = ({ plan }: Evaluator, slots: readonly number[]): Uint8Array =>
  reachOf(plan, [...CLOCKS, ...slots], passesOn);

export const reachOfTime = cached((evaluator: Evaluator) => reachOfTimeAnd(evaluator, []));

export function reaches(reach: Uint8Array, { evaluator, placed }: DrawnItem, path = ''): boolean {
  const leaves = placed.layout.ports.get(path)?.leaves ?? [];
  return leaves.some(({ index }) => reach[evaluator.plan.root[placed.base + index]]);
}
