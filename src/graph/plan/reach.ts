// All that a change of some constants can reach, channel by channel (E2).

import type { Plan } from './compile.ts';

/** By root slot: 1 if it is one of the sources, or is computed from one. */
export function reachOf(plan: Plan, sources: readonly number[]): Uint8Array {
  const { root, schedule, slotCount } = plan;
  const reach = new Uint8Array(slotCount);
  const isReached = (slot: number): boolean => reach[root[slot]] === 1;
  for (const slot of sources) reach[slot] = 1;
  for (const { args, results } of schedule)
    if (args.some(isReached)) for (const slot of results) reach[slot] = 1;
  return reach;
}
