// What the compiler's passes hand to each other: the scene as a graph of slots. A slot holds one
// number, one matrix or one reference. It is a constant, an alias of another slot, or the result of
// an operation.

import type { Item } from '../../document/types.ts';
import type { Layout } from '../../kit/layout.ts';
import type { Port } from '../../kit/ports.ts';
import type { Routine } from '../../kit/steps.ts';

export const TIME_SLOT = 0;
export const FPS_SLOT = 1;
/** The slot that holds the scene's version, which changes with each edit. */
export const VERSION_SLOT = 2;
export const NONE = -1;

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  /** The id of the item at fault. */
  readonly item: string;
  readonly channel: string | null;
  readonly message: string;
}

export interface PlacedItem {
  /** The item when the plan was made. Its structure is current; its values and keys may not be. */
  readonly item: Item;
  readonly layout: Layout;
  /** The slot of its first leaf. */
  readonly base: number;
}

export interface Operation {
  readonly routine: Routine;
  readonly owner: PlacedItem;
  /** The channel that it computes, or the first of them. */
  readonly port: Port;
  readonly args: readonly number[];
  readonly results: readonly number[];
  /** How many operations lie on the longest way to it from a constant. */
  depth: number;
  /** Whether time can change its results. */
  timed: boolean;
  /** Whether it is costly, or needs one that is. It then runs only on demand (E5). */
  lazy: boolean;
  /** Whether it is wired from a sample, and so differs from one element to the next. */
  varies: boolean;
  /** The addresses of its flag and, for a kernel, its record. */
  flag: number;
  record: number;
}

/** Where a keyed channel's keys go. */
export interface Curve {
  /** The index of the operation that computes it. */
  readonly operation: number;
  /** The slot for its ends, unless it is plain. */
  readonly ends?: number;
  /** A slot for each segment, if it is a relationship. Those of any other curve are a table in memory. */
  readonly segments?: readonly number[];
}

export interface SlotGraph {
  readonly items: ReadonlyMap<string, PlacedItem>;
  slotCount: number;
  /** By slot: how many numbers it holds, the slot that it repeats, the operation that writes it. */
  readonly width: Uint8Array;
  readonly alias: Int32Array;
  readonly producer: Int32Array;
  readonly operations: Operation[];
  readonly curves: Curve[];
  /** The slots that stand for a sample, with its name. */
  readonly samples: Map<number, string>;
  readonly diagnostics: Diagnostic[];
}

export function slotsOf({ base }: PlacedItem, port: Port): number[] {
  return port.leaves.map((leaf) => base + leaf.index);
}

export function addSlot(graph: SlotGraph, width: number): number {
  graph.width[graph.slotCount] = width;
  return graph.slotCount++;
}

export function addOperation(
  graph: SlotGraph,
  routine: Routine,
  owner: PlacedItem,
  port: Port,
  args: readonly number[],
  results: readonly number[],
): void {
  for (const slot of results) graph.producer[slot] = graph.operations.length;
  graph.operations.push({
    routine,
    owner,
    port,
    args,
    results,
    depth: 0,
    timed: false,
    lazy: false,
    varies: false,
    flag: 0,
    record: 0,
  });
}

export function report(
  graph: SlotGraph,
  severity: Diagnostic['severity'],
  { item }: PlacedItem,
  channel: string | null,
  message: string,
): void {
  graph.diagnostics.push({ severity, item: item.id, channel, message });
}
