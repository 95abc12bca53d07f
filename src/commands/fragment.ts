// Some of a scene's items as a document of their own: a copy, or a preset.

import { mirrors, standalone } from '../compose/inherit.ts';
import { quote, type Warn } from '../document/errors.ts';
import type { Store } from '../document/store.ts';
import { inOrder, type Item, type SceneDocument } from '../document/types.ts';
import { withMembers } from './editing.ts';

export interface Destination {
  /** Whether an item that is left behind will be there to refer to. */
  has(id: string): boolean;
  readonly warn: Warn;
}

export function withChildren(store: Store, ids: Iterable<string>): Set<string> {
  const found = new Set(ids);
  for (const id of found) for (const child of store.childIds(id)) found.add(child);
  return found;
}

/** Members come with their assemblies. What an item inherits comes with it, unless its source will be there. */
export function fragmentOf(
  store: Store,
  chosen: Iterable<string>,
  { has, warn }: Destination,
): SceneDocument {
  const ids = withMembers(store, chosen);
  const isThere = (id: string): boolean => ids.has(id) || has(id);
  const standsAlone = (item: Item): boolean => {
    const isBound = mirrors(store, item) || item.origin !== undefined;
    if (isBound)
      return !ids.has(item.assembly ?? '') || standsAlone(store.find(item.assembly as string));
    return item.source !== undefined && !isThere(item.source);
  };

  const items = new Map<string, Item>();
  const leftOut = new Set<string>();
  // A set's loop also visits what is added to it: the actions that these items have keys in.
  for (const id of ids) {
    const found = store.find(id);
    const item = standsAlone(found) ? standalone(store, found) : found;
    const keeps = (other: string): boolean =>
      isThere(other) || !leftOut.add(store.items.get(other)?.name ?? other);
    const links = [...item.links].flatMap(([path, sources]) => {
      const kept = sources.filter((source) => keeps(source.item));
      return kept.length || !sources.length ? [[path, kept] as const] : [];
    });
    for (const action of item.actions?.keys() ?? [])
      if (!has(action) && store.items.has(action)) ids.add(action);
    items.set(id, {
      ...item,
      links: new Map(links),
      parent: item.parent !== undefined && keeps(item.parent) ? item.parent : undefined,
      assembly: ids.has(item.assembly ?? '') ? item.assembly : undefined,
    });
  }
  if (leftOut.size)
    warn(
      `links and parents that lead outside are left out: ${[...leftOut].slice(0, 12).map(quote).join(', ')}`,
    );
  return {
    settings: store.settings,
    assets: store.assets,
    items: new Map(inOrder(items.values()).map((item) => [item.id, item])),
  };
}
