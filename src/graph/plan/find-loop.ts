// Finds the loop that an edit has closed, without compiling (E6). It searches upstream and downstream
// in turns and stops when either side runs out, so extending a long chain costs next to nothing.

import { formatAddress } from '../../document/address.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { conversionFor } from '../../kit/conversions.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';

interface Leaf {
  readonly item: Item;
  readonly port: Port;
}

const nameOf = ({ item, port }: Leaf): string =>
  formatAddress({ item: item.id, channel: port.path });

/** The channels of a loop through this port, in the order that values flow; or nothing. */
export function findLoop(store: Store, item: Item, port: Port): string[] | undefined {
  if (!store.isRead(item.id)) return undefined;
  for (const leaf of port.leaves) {
    const start = { item, port: leaf };
    const searches = [search(start, store, upstream), search(start, store, downstream)];
    for (let turn = 0; ; turn = 1 - turn) {
      const { done, value } = searches[turn].next();
      if (value) return turn ? value.reverse() : value;
      if (done) break;
    }
  }
  return undefined;
}

/** Yields after each edge. Returns the way from `start` back to itself, last leaf first. */
function* search(
  start: Leaf,
  store: Store,
  neighbours: (store: Store, leaf: Leaf) => Iterable<Leaf>,
): Generator<undefined, string[] | undefined> {
  const goal = nameOf(start);
  const cameFrom = new Map<string, string>();
  const queue = [start];
  for (const leaf of queue) {
    for (const next of neighbours(store, leaf)) {
      const name = nameOf(next);
      if (name === goal) {
        const way = [goal, nameOf(leaf)];
        while (way[way.length - 1] !== goal) way.push(cameFrom.get(way[way.length - 1]) ?? goal);
        return way;
      }
      if (!cameFrom.has(name)) {
        cameFrom.set(name, nameOf(leaf));
        queue.push(next);
      }
      yield;
    }
  }
  return undefined;
}

function upstream(store: Store, { item, port }: Leaf): Leaf[] {
  if (port.role === 'output') {
    const step = layoutOf(item).steps.find(({ writes }) => writes.includes(port));
    return step?.reads.map((read) => ({ item, port: read })) ?? [];
  }
  const driver = layoutOf(item).ports.get(port.spec.keyedBy ?? '');
  if (driver && !item.links.has(port.path)) return [{ item, port: driver }];
  const target = item.links.has(port.path) ? port : port.whole;
  const { follows } = port.spec;
  const inherited = typeof follows === 'object' && item.parent !== undefined;
  const sources =
    item.links.get(target.path) ??
    (inherited ? [{ item: item.parent, channel: follows.parent }] : []);

  return sources.flatMap((source) => {
    const other = store.items.get(source.item);
    const from = other && layoutOf(other).ports.get(source.channel);
    const conversion = from && conversionFor(from, target);
    if (!other || !from || !conversion) return [];
    const matching = from.leaves[port.index - target.index] ?? from.leaves[0];
    const ports = conversion === 'direct' ? [matching] : from.leaves;
    return ports.map((leaf) => ({ item: other, port: leaf }));
  });
}

/** The leaves among some of an item's channels that take their value from `leaf`. */
function fed(
  store: Store,
  leaf: Leaf,
  item: Item,
  candidates: readonly (Port | undefined)[],
): Leaf[] {
  const isSource = (source: Leaf): boolean =>
    source.item === leaf.item && source.port === leaf.port;
  return candidates
    .flatMap((candidate) => candidate?.leaves.map((port) => ({ item, port })) ?? [])
    .filter((other) => upstream(store, other).some(isSource));
}

function* downstream(store: Store, leaf: Leaf): Generator<Leaf> {
  const { item, port } = leaf;
  for (const { reads, writes } of layoutOf(item).steps) {
    if (reads.includes(port)) for (const write of writes) yield { item, port: write };
  }
  yield* fed(
    store,
    leaf,
    item,
    layoutOf(item).channels.filter(({ spec }) => spec.keyedBy === port.path),
  );
  for (const id of store.readerIds(item.id)) {
    const reader = store.find(id);
    const { ports } = layoutOf(reader);
    yield* fed(
      store,
      leaf,
      reader,
      [...reader.links.keys()].map((path) => ports.get(path)),
    );
  }
  if (port.role !== 'output') return;
  for (const id of store.childIds(item.id)) {
    const child = store.find(id);
    yield* fed(store, leaf, child, layoutOf(child).followers);
  }
}
