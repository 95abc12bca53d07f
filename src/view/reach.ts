// Which channels of the items in a view the time, or a handle, can change.

import { cached } from '../core/arrays.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Override } from '../graph/evaluate/overrides.ts';
import { slotsOf, TIME_SLOT, VERSION_SLOT, type Operation } from '../graph/plan/graph.ts';
import { reachOf } from '../graph/plan/reach.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';

/** A solver's results also change when a worker delivers them. */
const CLOCKS = [TIME_SLOT, VERSION_SLOT];

/** A material's output only names its item. The values reach the card through its binding, and not through its users. */
const passesOn = ({ port, owner }: Operation): boolean =>
  port.type !== 'material' || owner.item.type !== 'material';

/** By root slot: 1 if the time can change it. */
export const reachOfTime = cached(({ plan }: Evaluator) => reachOf(plan, CLOCKS, passesOn));

/** The same for the channels that handles have set. A solver reads the whole scene, so any of them may change it. */
export function reachOfHandles({ plan }: Evaluator, overrides: readonly Override[]): Uint8Array {
  const slots = overrides.flatMap(({ id, path }) => {
    const placed = plan.items.get(id);
    const port = placed?.layout.ports.get(path);
    return placed && port ? slotsOf(placed, port) : [];
  });
  return reachOf(plan, [VERSION_SLOT, ...slots], passesOn);
}

export function reaches(reach: Uint8Array, { evaluator, placed }: DrawnItem, path = ''): boolean {
  const leaves = placed.layout.ports.get(path)?.leaves ?? [];
  return leaves.some(({ index }) => reach[evaluator.plan.root[placed.base + index]]);
}
