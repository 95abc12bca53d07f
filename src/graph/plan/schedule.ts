// Puts the operations in an order that is quick to run: by depth, and within one depth by kind, so
// that one call runs a long row of independent nodes.

import { isHost, type Routine } from '../../kit/steps.ts';
import { NONE, TIME_SLOT, type Operation, type SlotGraph } from './graph.ts';

/** A link copies nothing: both of its ends read the same memory. */
export function collapseAliases({ alias, slotCount }: SlotGraph, order: Int32Array): Int32Array {
  const root = new Int32Array(slotCount);
  for (let at = 0; at < slotCount; at++) {
    const slot = order[at];
    root[slot] = alias[slot] === NONE ? slot : root[alias[slot]];
  }
  return root;
}

export function scheduleOperations(
  graph: SlotGraph,
  order: Int32Array,
  root: Int32Array,
): Operation[] {
  const { producer, operations } = graph;
  for (let at = 0; at < order.length; at++) {
    const slot = order[at];
    if (producer[slot] === NONE) continue;
    const operation = operations[producer[slot]];
    operation.lazy = isHost(operation.routine);
    for (const arg of operation.args) {
      if (root[arg] === TIME_SLOT) operation.timed = true;
      if (producer[root[arg]] === NONE) continue;
      const earlier = operations[producer[root[arg]]];
      operation.depth = Math.max(operation.depth, earlier.depth + 1);
      operation.timed ||= earlier.timed;
      operation.lazy ||= earlier.lazy;
    }
  }

  const kinds = new Map<Routine, number>();
  for (const { routine } of operations) if (!kinds.has(routine)) kinds.set(routine, kinds.size);
  const byKind = sortBy(operations, ({ routine }) => kinds.get(routine) ?? 0);
  const byDepth = sortBy(byKind, ({ depth }) => depth);
  // An operation that time cannot change never reads one that it can, nor an eager one a lazy one.
  return sortBy(byDepth, ({ lazy, timed }) => (lazy ? 2 : Number(timed)));
}

/** A stable counting sort by a small whole number. */
function sortBy(operations: Operation[], keyOf: (operation: Operation) => number): Operation[] {
  const keys = new Int32Array(operations.length);
  const starts = new Int32Array(operations.length + 4);
  operations.forEach((operation, index) => starts[(keys[index] = keyOf(operation)) + 1]++);
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = operations.slice();
  operations.forEach((operation, index) => (sorted[starts[keys[index]]++] = operation));
  return sorted;
}
