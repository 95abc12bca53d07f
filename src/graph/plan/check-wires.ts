// A pass that reports each wire whose input cannot use all that it carries: a field where one value is
// needed, a sample that the elements lack, or a change over time where one moment is read. It goes by
// the nodes' declarations, so it covers new types and plug-ins too.

import { isFeature } from '../../kit/features.ts';
import type { Layout } from '../../kit/layout.ts';
import type { Port } from '../../kit/ports.ts';
import { drawnAs } from '../../kit/item-traits.ts';
import { locator } from '../../kit/locator.ts';
import { typeOf } from '../../kit/registry.ts';
import { isHost } from '../../kit/steps.ts';
import { GATHER } from './bind-drivers.ts';
import { isArithmetic, slotVaries } from './fields.ts';
import { report, slotsOf, TIME_SLOT } from './graph.ts';
import type { Operation, PlacedItem, SlotGraph } from './graph.ts';

const NO_FIELD =
  "it cannot vary between particles or across a surface, so it takes one default sample's value";

export function checkWires(
  graph: SlotGraph,
  schedule: readonly Operation[],
  root: Int32Array,
): void {
  const wired: PlacedItem[] = [];
  for (const placed of graph.items.values()) {
    const { links, keys } = placed.item;
    if (links.size) wired.push(placed);
    if (links.size) checkTimes(graph, placed, links.keys(), root);
    if (keys.size) checkTimes(graph, placed, keys.keys(), root);
  }
  if (!graph.samples.size) return;
  checkFields(graph, schedule, root);
  checkSamples(graph, wired, schedule, root);
}

function checkTimes(
  graph: SlotGraph,
  placed: PlacedItem,
  paths: Iterable<string>,
  root: Int32Array,
): void {
  for (const path of paths) {
    const port = placed.layout.ports.get(path);
    if (!port?.spec.readOnce) continue;
    const sources = slotsOf(placed, port).map((slot) => root[slot]);
    if (sources.some((slot) => slot === TIME_SLOT || graph.operations[graph.producer[slot]]?.timed))
      report(graph, 'warning', placed, path, port.spec.readOnce);
  }
}

function checkFields(graph: SlotGraph, schedule: readonly Operation[], root: Int32Array): void {
  const varies = (slot: number): boolean => slotVaries(graph, root[slot]);
  const fed = new Map<PlacedItem, Set<Port>>();
  const feed = (placed: PlacedItem, port: Port): void => {
    if (!port.spec.mayVary && !port.spec.internal)
      fed.set(placed, (fed.get(placed) ?? new Set<Port>()).add(port));
  };
  const look = (placed: PlacedItem, port?: Port): void => {
    for (const { index, whole } of port && port.role !== 'output' ? port.leaves : []) {
      const slot = placed.base + index;
      if (root[slot] !== slot && varies(slot)) feed(placed, whole);
    }
  };
  for (const placed of graph.items.values()) {
    const { item, layout } = placed;
    if (item.links.size) for (const path of item.links.keys()) look(placed, layout.ports.get(path));
    if (item.parent !== undefined) for (const port of layout.followers) look(placed, port);
  }
  // The links of an ordered input, and a number on its way to a text, lie behind the input's own slot.
  const texts = new Set<Port>();
  for (const { routine, owner, port, args } of schedule) {
    if (!isHost(routine) || port.role === 'output' || !args.some(varies)) continue;
    feed(owner, port.whole);
    if (routine !== GATHER) texts.add(port.whole);
  }

  let read: Set<string | undefined> | undefined;
  for (const [placed, ports] of fed) {
    const kind = drawnAs(placed.item);
    const isEmptyLocator =
      typeOf(placed.item) === locator && !(read ??= readItemsIn(graph)).has(placed.item.id);
    const isShown = isEmptyLocator || (kind !== undefined && kind !== 'locator');
    const single = singleValuedIn(placed.layout);
    for (const port of ports) {
      if (single.has(port) || texts.has(port) || (isShown && port.role === 'input'))
        report(graph, 'warning', placed, port.path, NO_FIELD);
    }
  }
}

/** The ids of the items that another is linked from or lies under. */
function readItemsIn({ items }: SlotGraph): Set<string | undefined> {
  const read = new Set<string | undefined>();
  for (const { item } of items.values()) {
    read.add(item.parent);
    for (const sources of item.links.values()) for (const source of sources) read.add(source.item);
  }
  return read;
}

const singleValued = new WeakMap<Layout, Set<Port>>();

/** The channels that lead to a plain function, or that only the scene reads. The rest are arithmetic throughout. */
function singleValuedIn(layout: Layout): Set<Port> {
  const known = singleValued.get(layout);
  if (known) return known;
  const { channels, steps } = layout;
  const computedFrom = new Set([
    ...steps.flatMap(({ reads }) => reads.map(({ whole }) => whole.path)),
    ...channels.map(({ spec }) => spec.keyedBy),
  ]);
  const single = new Set(
    channels.filter(({ path, role }) =>
      role === 'input' ? !computedFrom.has(path) : path === 'worldVisible',
    ),
  );
  for (const { routine, reads } of steps)
    if (!isArithmetic(routine)) for (const { whole } of reads) single.add(whole);
  // The loop also visits the channels that it adds.
  for (const port of single) {
    for (const { reads, writes } of steps)
      if (writes.some(({ whole }) => whole === port))
        for (const { whole } of reads) single.add(whole);
  }
  singleValued.set(layout, single);
  return single;
}

/** What runs a field for each of its elements, and the built-in samples that those lack. */
const CONSUMERS = [
  {
    element: 'a particle',
    takes: ({ item }: PlacedItem, { spec }: Port) => spec.mayVary && typeOf(item)?.filter,
    // Its place serves as any kind of coordinate.
    lacks: (name: string) => !isFeature(name) && !/^(uvw|objectPos|restPos)$/.test(name),
  },
  {
    element: "a mesh's point",
    takes: (_: PlacedItem, { spec }: Port) => spec.isField,
    lacks: (name: string) =>
      isFeature(name)
        ? !/^(pos|id|random)$/.test(name)
        : /^(view|lit:|facing|incidence|isBack)/.test(name),
  },
];

function checkSamples(
  graph: SlotGraph,
  wired: PlacedItem[],
  schedule: readonly Operation[],
  root: Int32Array,
): void {
  // An attribute or a user channel may have any name, so only the built-in samples count.
  const builtIn = [...graph.samples].filter(([, name]) => !name.startsWith('attribute:'));
  const samples = new Map(builtIn.map(([slot, name]) => [slot, name.split('.')[0]]));
  for (const { item, base, layout } of graph.items.values()) {
    if (!item.userChannels.length) continue;
    for (const { index, role } of layout.leaves) if (role === 'user') samples.delete(base + index);
  }
  for (const { element, takes, lacks } of CONSUMERS) {
    // By slot: a lacking sample that it is computed from.
    const lacking = new Map([...samples].filter(([, name]) => lacks(name)));
    if (!lacking.size) continue;
    const lackIn = (slots: readonly number[]): string | undefined =>
      slots.map((slot) => lacking.get(root[slot])).find(Boolean);
    for (const { varies, args, results } of schedule) {
      const name = varies && lackIn(args);
      if (name) for (const slot of results) lacking.set(slot, name);
    }
    for (const placed of wired) {
      for (const path of placed.item.links.keys()) {
        const port = placed.layout.ports.get(path);
        const name = port && takes(placed, port) && lackIn(slotsOf(placed, port));
        if (!name) continue;
        const message = `it is computed from ${name.replace(':', ' ')}, which ${element} does not have, so a default stands in for that`;
        report(graph, 'warning', placed, path, message);
      }
    }
  }
}
