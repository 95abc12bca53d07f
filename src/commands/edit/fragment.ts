// Some of a scene's items as a document of their own: a copy, or a preset.

import { mirrors, standalone } from '../../graph/compose/inherit.ts';
import { ACTION } from '../../graph/compose/layers.ts';
import { formatAddress } from '../../document/address.ts';
import { quote, type Warn } from '../../core/errors.ts';
import { Store } from '../../document/store.ts';
import { inOrder, type Item, type SceneDocument } from '../../document/types.ts';
import { inherits, withMembers } from '../../graph/compose/relations.ts';
import { makeIndependent } from './independence.ts';
import { warnOfAll } from '../../core/listing.ts';

export interface Destination {
  /** Whether an item that is left behind will be there to refer to, and have that channel. */
  has(id: string, channel?: string): boolean;
  readonly warn: Warn;
}

/** A link or a parent that could not come along, because it leads to an item that stays behind. */
export interface Cut {
  readonly item: string;
  /** Nothing, for a parent. */
  readonly link?: { readonly from: string; readonly to: string };
  /** The name of the item that stays behind. */
  readonly other: string;
}

export interface Fragment extends SceneDocument {
  readonly cuts: readonly Cut[];
}

/** `ids` has the ids that the items were given where they arrived. */
export function warnOfCuts(
  warn: Warn,
  cuts: readonly Cut[],
  ids?: ReadonlyMap<string, string>,
): void {
  const texts = cuts.map(({ item: old, link, other }) => {
    const item = ids?.get(old) ?? old;
    return link
      ? `the link from ${quote(other)} (${link.from}) to ${formatAddress({ item, channel: link.to })}`
      : `the parent ${quote(other)} of ${quote(item)}`;
  });
  warnOfAll(warn, 'links and parents that lead outside are left out:', texts);
}

/** Members come with their assemblies. What an item inherits comes with it, unless its source will be there. */
export function fragmentOf(
  original: Store,
  chosen: Iterable<string>,
  { has, warn }: Destination,
): Fragment {
  const ids = withMembers(original, chosen);
  const isThere = (id: string, channel?: string): boolean => ids.has(id) || has(id, channel);
  const losesSource = (item: Item): boolean => {
    const isBound = mirrors(original, item) || item.origin !== undefined;
    if (isBound) return !ids.has(item.assembly ?? '');
    return item.source !== undefined && !isThere(item.source);
  };
  const freed = [...ids].filter((id) => losesSource(original.find(id)));
  const store = freed.length ? new Store(original) : original;
  makeIndependent({ store, warn }, freed, ids);

  const items = new Map<string, Item>();
  const cuts: Cut[] = [];
  const nameOf = (id: string): string => store.items.get(id)?.name ?? id;
  // A set's loop also visits what is added to it: the actions that these items have keys in.
  for (const id of ids) {
    const found = store.find(id);
    const item = found.type === ACTION && losesSource(found) ? standalone(store, found) : found;
    const links = [...item.links].flatMap(([path, sources]) => {
      const kept = sources.filter((source) => isThere(source.item, source.channel));
      for (const { item: other, channel } of sources.filter((source) => !kept.includes(source)))
        cuts.push({ item: id, link: { from: channel, to: path }, other: nameOf(other) });
      return kept.length || inherits(item) ? [[path, kept] as const] : [];
    });
    const losesParent = item.parent !== undefined && !isThere(item.parent);
    if (losesParent) cuts.push({ item: id, other: nameOf(item.parent) });
    for (const action of item.actions?.keys() ?? [])
      if (!has(action) && store.items.has(action)) ids.add(action);
    items.set(id, {
      ...item,
      links: new Map(links),
      parent: losesParent ? undefined : item.parent,
      assembly: ids.has(item.assembly ?? '') ? item.assembly : undefined,
    });
  }
  return {
    settings: store.settings,
    assets: store.assets,
    items: new Map(inOrder(items.values()).map((item) => [item.id, item])),
    cuts,
  };
}
