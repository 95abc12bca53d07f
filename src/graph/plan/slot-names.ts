// The way back from a slot to the channel that it belongs to, for messages and for printing.

import type { Address } from '../../document/types.ts';
import { FPS_SLOT, TIME_SLOT, VERSION_SLOT, type SlotGraph } from './graph.ts';

export function slotNames(graph: Readonly<SlotGraph>): (slot: number) => Address {
  const names = new Array<Address | undefined>(graph.slotCount);
  names[TIME_SLOT] = { item: '(scene)', channel: 'time' };
  names[FPS_SLOT] = { item: '(scene)', channel: 'fps' };
  names[VERSION_SLOT] = { item: '(scene)', channel: 'version' };
  for (const { item, layout, base } of graph.items.values()) {
    for (const { index, path } of layout.leaves) {
      names[base + index] = { item: item.id, channel: path };
    }
  }
  // The slots that links and keys add take the name of the channel that they feed.
  for (const { owner, port, results } of graph.operations) {
    results.forEach((slot, part) => {
      names[slot] ??= { item: owner.item.id, channel: (port.leaves[part] ?? port).path };
    });
  }
  for (const { owner, port, args } of graph.operations) {
    for (const slot of args) names[slot] ??= { item: owner.item.id, channel: port.path };
  }
  return (slot) => names[slot] as Address;
}
