// Links that cross an assembly's border without passing through one of its channels. At every level that such a link
// passes, it is a wire between the cards that stand for its two ends.

import { formatAddress } from '../../document/address.ts';
import type { Store } from '../../document/store.ts';
import type { Address } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import {
  edgeId,
  endsInside,
  socketOffset,
  stubOffset,
  type Card,
  type Stub,
  type Wire,
} from './card.ts';

/** Where a wire is attached: a card, and a stub on it unless the card has the channel itself. */
interface End {
  readonly card: string;
  readonly stub?: Stub;
}

export interface Crossing {
  readonly from: Address;
  readonly to: Address;
  readonly source: End;
  readonly target: End;
  readonly rank?: number;
}

/** A member of an assembly that a damaged file lacks lies at the top. */
export function levelOf({ items }: Store, id: string): string | undefined {
  const assembly = items.get(id)?.assembly;
  return assembly !== undefined && items.has(assembly) ? assembly : undefined;
}

/** Those that are drawn inside the assembly `level`, or at the top. */
export function crossingsAt(store: Store, level: string | undefined): Crossing[] {
  const inputs = edgeId('Inputs', level);
  const outputs = edgeId('Outputs', level);

  /** The item at this level that is, or holds, another. There is none for what lies outside. */
  function holderOf(id: string): string | undefined {
    let at: string | undefined = id;
    while (at !== undefined && levelOf(store, at) !== level) at = levelOf(store, at);
    return at;
  }

  const crossings: Crossing[] = [];
  for (const item of store.items.values()) {
    if (!item.links.size) continue;
    const reader = holderOf(item.id);
    for (const [channel, sources] of item.links) {
      const isInner = endsInside(item, channel);
      const isOwnTarget = item.id === (isInner ? level : reader);
      sources.forEach((from, at) => {
        const driver = holderOf(from.item);
        const isOwnSource = from.item === driver || from.item === level;
        const isOutside = driver === undefined && reader === undefined && !isOwnTarget;
        const isDeeper = driver !== undefined && driver === reader;
        if ((isOwnSource && isOwnTarget) || isOutside || isDeeper) return;
        if (!store.items.has(from.item)) return;
        const to = { item: item.id, channel };
        crossings.push({
          from,
          to,
          source: { card: driver ?? inputs, stub: isOwnSource ? undefined : stubFor(from, true) },
          target: { card: reader ?? outputs, stub: isOwnTarget ? undefined : stubFor(to, false) },
          rank: sources.length > 1 ? at + 1 : undefined,
        });
      });
    }
  }
  return crossings;
}

function stubFor(address: Address, isSource: boolean): Stub {
  return { key: `${isSource ? 'from' : 'to'} ${formatAddress(address)}`, address, isSource };
}

/** By card, and each once. */
export function stubsOf(crossings: readonly Crossing[]): Map<string, Stub[]> {
  const found = new Map<string, Map<string, Stub>>();
  for (const { card, stub } of crossings.flatMap(({ source, target }) => [source, target]))
    if (stub) found.set(card, (found.get(card) ?? new Map()).set(stub.key, stub));
  const inOrder = (stubs: Map<string, Stub>): Stub[] =>
    [...stubs.values()].sort((a, b) => Number(b.isSource) - Number(a.isSource));
  return new Map([...found].map(([card, stubs]) => [card, inOrder(stubs)]));
}

export function wireOf(
  store: Store,
  { from, to, source: first, target: last, rank }: Crossing,
  cards: ReadonlyMap<string, Card>,
): Wire | undefined {
  const source = cards.get(first.card);
  const target = cards.get(last.card);
  if (!source || !target) return undefined;
  const driver = store.find(from.item);
  const reader = store.find(to.item);
  return {
    from,
    to,
    source,
    target,
    start: first.stub ? stubOffset(source, first.stub) : socketOffset(source, from.channel),
    end: last.stub ? stubOffset(target, last.stub) : socketOffset(target, to.channel),
    port: layoutOf(driver).ports.get(from.channel),
    toPort: layoutOf(reader).ports.get(to.channel),
    rank,
    via: [],
    isCrossing: true,
  };
}
