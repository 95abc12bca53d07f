// All that a change of some constants can reach, channel by channel (E2).

import type { Plan } from './compile.ts';
import type { Operation } from './graph.ts';

/** By root slot: 1 if it is one of the sources, or is computed from one by operations that pass a change on. */
export function reachOf(
  plan: Plan,
  sources: readonly number[],
  passesOn: (operation: Operation) => boolean,
): Uint8Array {
  const { root, schedule, slotCount } = plan;
  const reach = new Uint8Array(slotCount);
  const isReached = (slot: number): boolean => reach[root[slot]] === 1;
  for (const slot of sources) reach[slot] = 1;
  for (const operation of schedule) {
    if (!operation.args.some(isReached) || !passesOn(operation)) continue;
    for (const slot of operation.results) reach[slot] = 1;
  }
  return reach;
}
