// First pass: a slot for each leaf of each item, and an operation for each of its node's steps.

import type { Item } from '../../document/types.ts';
import type { Layout } from '../../kit/layout.ts';
import { layoutOf } from '../../kit/registry.ts';
import {
  addOperation,
  FPS_SLOT,
  NONE,
  VERSION_SLOT,
  type PlacedItem,
  type SlotGraph,
} from './graph.ts';

/** The most slots that one link or one keyed channel can add: a rotation's curve with ends. */
const SLOTS_FOR_A_DRIVER = 6;

export function declareSlots(source: ReadonlyMap<string, Item>): SlotGraph {
  const items = new Map<string, PlacedItem>();
  let slotCount = VERSION_SLOT + 1;
  let drivers = 0;
  for (const item of source.values()) {
    const layout = layoutOf(item);
    items.set(item.id, { item, layout, base: slotCount });
    slotCount += layout.leaves.length;
    drivers += driverCount(item, layout);
  }

  const capacity = slotCount + SLOTS_FOR_A_DRIVER * drivers;
  const graph: SlotGraph = {
    items,
    slotCount,
    width: new Uint8Array(capacity).fill(1, 0, FPS_SLOT + 1),
    alias: new Int32Array(capacity).fill(NONE),
    producer: new Int32Array(capacity).fill(NONE),
    operations: [],
    curves: [],
    samples: new Map(),
    diagnostics: [],
  };
  for (const placed of items.values()) declare(graph, placed);
  return graph;
}

function driverCount({ keys, links }: Item, { ports }: Layout): number {
  let count = 0;
  if (keys.size)
    for (const [path, own] of keys) count += ports.get(path)?.spec.keyedBy ? own.length : 1;
  if (links.size) for (const sources of links.values()) count += sources.length;
  return count;
}

function declare(graph: SlotGraph, placed: PlacedItem): void {
  const { layout, base } = placed;
  for (const leaf of layout.leaves) graph.width[base + leaf.index] = leaf.width;
  for (const { routine, reads, writes, specialize } of layout.steps) {
    if (specialize) continue;
    const args = reads.map((leaf) => base + leaf.index);
    const results = writes.map((leaf) => base + leaf.index);
    addOperation(graph, routine, placed, writes[0]?.whole ?? layout.channels[0], args, results);
  }
}
