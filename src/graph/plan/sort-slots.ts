// Orders the slots so that each comes after those it needs. The links that form a loop are reported
// and cut, which leaves their inputs at their constants and the rest of the scene whole (E6).

import { formatAddress } from '../../document/address.ts';
import { NONE, report, type PlacedItem, type SlotGraph } from './graph.ts';
import { slotNames } from './slot-names.ts';

const NAMES_IN_A_MESSAGE = 12;

export function sortSlots(graph: SlotGraph): Int32Array {
  const { order, loops } = stronglyConnected(graph);
  if (!loops.length) return order;
  const nameOf = slotNames(graph);
  for (const loop of loops) cut(graph, loop, nameOf);
  return stronglyConnected(graph).order;
}

function cut(graph: SlotGraph, loop: number[], nameOf: ReturnType<typeof slotNames>): void {
  const names = [...new Set(loop.map((slot) => formatAddress(nameOf(slot))))];
  const more = names.length > NAMES_IN_A_MESSAGE ? `, … (${names.length} channels)` : '';
  const message = `its link is ignored, being part of a loop: ${names.slice(0, NAMES_IN_A_MESSAGE).join(', ')}${more}`;
  for (const slot of loop) {
    if (graph.alias[slot] === NONE) continue;
    const { item, channel } = nameOf(slot);
    const placed = graph.items.get(item) as PlacedItem;
    if (placed.layout.ports.get(channel)?.role === 'output') continue;
    graph.alias[slot] = NONE;
    report(graph, 'error', placed, channel, message);
  }
}

/** Tarjan's algorithm, with its own stack so that depth is no limit (E9). */
function stronglyConnected(graph: SlotGraph): { order: Int32Array; loops: number[][] } {
  const { slotCount, alias, producer, operations } = graph;
  const array = (): Int32Array => new Int32Array(slotCount);
  const [order, found, lowest, cursor, path, open] = [0, 0, 0, 0, 0, 0].map(array);
  const SORTED = slotCount + 1;
  const loops: number[][] = [];
  let visited = 0;
  let sorted = 0;
  let pathLength = 0;
  let openLength = 0;

  const nextNeed = (slot: number): number => {
    const position = cursor[slot]++;
    if (producer[slot] === NONE) return position === 0 ? alias[slot] : NONE;
    const { args } = operations[producer[slot]];
    return position < args.length ? args[position] : NONE;
  };
  const enter = (slot: number): void => {
    found[slot] = lowest[slot] = ++visited;
    path[pathLength++] = open[openLength++] = slot;
  };
  const close = (slot: number): void => {
    const first = sorted;
    do found[(order[sorted++] = open[--openLength])] = SORTED;
    while (open[openLength] !== slot);
    if (sorted - first > 1 || alias[slot] === slot) loops.push([...order.subarray(first, sorted)]);
  };

  for (let start = 0; start < slotCount; start++) {
    if (found[start]) continue;
    // Most slots are constants, or repeat one that has its place already.
    if (producer[start] === NONE && (alias[start] === NONE || found[alias[start]] === SORTED)) {
      found[(order[sorted++] = start)] = SORTED;
      continue;
    }
    enter(start);
    while (pathLength) {
      const slot = path[pathLength - 1];
      const need = nextNeed(slot);
      if (need !== NONE) {
        if (found[need]) lowest[slot] = Math.min(lowest[slot], found[need]);
        else enter(need);
        continue;
      }
      pathLength--;
      if (lowest[slot] === found[slot]) close(slot);
      else lowest[path[pathLength - 1]] = Math.min(lowest[path[pathLength - 1]], lowest[slot]);
    }
  }
  return { order, loops };
}
