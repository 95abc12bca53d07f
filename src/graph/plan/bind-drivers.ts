// Decides what drives each input: a link, else keys, else a stored constant, else what it follows.

import { attributeSample } from '../../kit/attribute-samples.ts';
import { formatAddress } from '../../document/address.ts';
import type { Address } from '../../document/types.ts';
import { conversionFor, linkFault, numberConversion } from '../../kit/conversions.ts';
import type { Conversion } from '../../kit/conversions.ts';
import { isWritable, keyPorts, widthOf, type Port } from '../../kit/ports.ts';
import type { HostRoutine } from '../../kit/steps.ts';
import { addCurve } from './curves.ts';
import { addOperation, addSlot, FPS_SLOT, NONE, report, slotsOf, TIME_SLOT } from './graph.ts';
import { VERSION_SLOT, type PlacedItem, type SlotGraph } from './graph.ts';

export const GATHER: HostRoutine = {
  name: 'gather',
  run: (args) => [args.filter((arg) => arg !== null)],
};

export function bindDrivers(graph: SlotGraph): void {
  for (const placed of graph.items.values()) {
    // Each of these leaves alone the slots that an earlier one has taken.
    if (placed.item.links.size) bindLinks(graph, placed);
    if (placed.item.keys.size) bindKeys(graph, placed);
    bindFollowers(graph, placed);
  }
}

function bindLinks(graph: SlotGraph, placed: PlacedItem): void {
  for (const [path, sources] of placed.item.links) {
    const port = placed.layout.ports.get(path);
    if (!port) continue;
    if (sources.length > 1 && (!port.spec.ordered || port.spec.single)) {
      report(graph, 'warning', placed, path, 'it takes one link, and uses the first of these');
    }
    if (port.spec.ordered) {
      const entries = (port.spec.single ? sources.slice(0, 1) : sources).flatMap((source) => {
        const [from] = follow(graph, placed, port, source) ?? [];
        if (from === undefined) return [];
        const entry = addSlot(graph, widthOf(port.type));
        graph.alias[entry] = from;
        return entry;
      });
      addOperation(graph, GATHER, placed, port, entries, slotsOf(placed, port));
      continue;
    }
    const from = follow(graph, placed, port, sources[0]);
    // A link to a component wins over a link to its whole channel.
    if (from && port !== port.whole) graph.alias[placed.base + port.index] = NONE;
    if (from) drive(graph, placed, port, from);
  }
}

/** The slots that a link delivers, converted for its target; nothing if the link is broken. */
function follow(
  graph: SlotGraph,
  target: PlacedItem,
  to: Port,
  source: Address,
): number[] | undefined {
  const placed = graph.items.get(source.item);
  const from = placed?.layout.ports.get(source.channel);
  const fault = from ? linkFault(from, to) : `there is no such ${placed ? 'channel' : 'item'}`;
  if (placed && from && !fault) {
    return convert(graph, target, to, slotsOf(placed, from), conversionFor(from, to) ?? 'direct');
  }
  const message = `the link from ${formatAddress(source)} has no effect: ${fault}`;
  report(graph, 'warning', target, to.path, message);
  return undefined;
}

function convert(
  graph: SlotGraph,
  owner: PlacedItem,
  to: Port,
  slots: number[],
  conversion: Conversion,
): number[] {
  if (conversion === 'direct') return slots;
  const results = to.leaves.map((leaf) => addSlot(graph, widthOf(leaf.type)));
  addOperation(graph, conversion, owner, to, slots, results);
  return results;
}

function drive(graph: SlotGraph, placed: PlacedItem, port: Port, sources: number[]): void {
  for (let part = 0; part < port.leaves.length; part++) {
    const slot = placed.base + port.index + part;
    if (graph.alias[slot] === NONE) graph.alias[slot] = sources[part] ?? sources[0];
  }
}

function bindKeys(graph: SlotGraph, placed: PlacedItem): void {
  for (const [path, keys] of placed.item.keys) {
    const port = placed.layout.ports.get(path);
    if (!port || !isWritable(port) || keyPorts(port)[0] !== port) continue;
    if (slotsOf(placed, port).every((slot) => graph.alias[slot] !== NONE)) continue;
    const results = addCurve(graph, placed, port, keys);
    drive(graph, placed, port, convert(graph, placed, port, results, numberConversion(port)));
  }
}

function bindFollowers(graph: SlotGraph, placed: PlacedItem): void {
  const { item, layout } = placed;
  for (const port of layout.followers) {
    const { follows } = port.spec;
    if (isWritable(port) && item.values.has(port.path)) continue;
    if (follows === 'time') drive(graph, placed, port, [TIME_SLOT]);
    else if (follows === 'fps') drive(graph, placed, port, [FPS_SLOT]);
    else if (follows === 'scene') drive(graph, placed, port, [VERSION_SLOT]);
    else if (typeof follows === 'string' && follows.startsWith('sample:')) {
      for (const { index, path } of port.leaves) {
        if (graph.alias[placed.base + index] !== NONE) continue;
        graph.samples.set(
          placed.base + index,
          follows.slice('sample:'.length) + path.slice(port.path.length),
        );
      }
    } else if (typeof follows === 'string' && follows.startsWith('attribute:')) {
      const [input, part] = follows.slice('attribute:'.length).split('.');
      const name = String(item.values.get(input) ?? layout.ports.get(input)?.spec.initial ?? '');
      port.leaves.forEach(({ index }, at) =>
        graph.samples.set(placed.base + index, attributeSample(name, part ?? 'XYZW'[at])),
      );
    } else if (typeof follows === 'string' && follows.startsWith('own:')) {
      const from = layout.ports.get(follows.slice('own:'.length));
      if (from) drive(graph, placed, port, slotsOf(placed, from));
    } else if (typeof follows === 'object' && item.parent !== undefined) {
      const parent = graph.items.get(item.parent);
      const from = parent?.layout.ports.get(follows.parent);
      if (parent && from?.type === port.type) drive(graph, placed, port, slotsOf(parent, from));
    }
  }
}
