// All that a channel's value can come from, channel by channel (E2).

import type { Address } from '../../document/types.ts';
import type { Plan } from './compile.ts';
import { NONE, slotsOf, TIME_SLOT, VERSION_SLOT, type PlacedItem } from './graph.ts';
import { slotNames } from './slot-names.ts';

export interface Upstream {
  /** The ids of the items on the way, with the channel's own first. */
  readonly items: ReadonlySet<string>;
  /** The channels by which time comes in: keyed ones, and those that follow it. */
  readonly clocks: readonly Address[];
  has(channel: Address): boolean;
}

/** Finds what one channel depends on, or without a path, what any of the item's channels do. */
export function traceUpstream(plan: Plan, start: PlacedItem, path?: string): Upstream {
  const nameOf = slotNames(plan);
  const every = ({ base, layout }: PlacedItem): number[] =>
    layout.leaves.map(({ index }) => base + index);
  const slotsAt = ({ item, channel }: Address): number[] => {
    const placed = plan.items.get(item);
    const port = placed?.layout.ports.get(channel);
    return placed && port ? slotsOf(placed, port) : [];
  };
  const slots = new Set(
    path === undefined ? every(start) : slotsAt({ item: start.item.id, channel: path }),
  );
  const items = new Set([start.item.id]);
  const clocks = [] as Address[];
  for (const slot of slots) {
    const name = nameOf(slot);
    const placed = plan.items.get(name.item) as PlacedItem;
    const sources =
      plan.alias[slot] !== NONE
        ? [plan.alias[slot]]
        : placed.layout.ports.get(name.channel)?.spec.follows === 'item'
          ? every(placed)
          : (plan.operations[plan.producer[slot]]?.args ?? []);
    items.add(name.item);
    if (sources.includes(TIME_SLOT)) clocks.push(name);
    for (const source of sources) if (source > VERSION_SLOT) slots.add(source);
  }
  return { items, clocks, has: (channel) => slotsAt(channel).some((slot) => slots.has(slot)) };
}
