// Taking items out of a scene, and making instances stand alone.

import type { Draft } from 'immer';
import { mirrors, standalone } from './inherit.ts';
import { ACTION } from './layers.ts';
import type { Store } from '../../document/store.ts';
import type { Address, Item } from '../../document/types.ts';
import { REFERENCE, withMembers } from './relations.ts';

/** The items, with their members, take in what they inherit, layer by layer, and follow their sources no longer. */
export function flatten(store: Store, ids: Iterable<string>): void {
  const items = [...withMembers(store, ids)].map((id) => standalone(store, store.find(id)));
  for (const item of items) {
    if (item.type === REFERENCE) {
      const values = new Map([...item.values].filter(([path]) => path !== 'file'));
      store.replace({ ...item, type: 'assembly', values, files: undefined });
    } else if (item !== store.find(item.id)) store.replace(item);
  }
}

/** It leaves no link, parent or keys that name them, and their instances stay as they look. */
export function erase(store: Store, deleted: ReadonlySet<string>): void {
  const others = (idsOf: (id: string) => Iterable<string>): Set<string> =>
    new Set([...deleted].flatMap((id) => [...idsOf(id)]).filter((id) => !deleted.has(id)));
  const orphans = [...others((id) => store.instanceIds(id))];
  flatten(
    store,
    orphans.filter((id) => !mirrors(store, store.find(id))),
  );

  for (const id of others((id) => store.readerIds(id)))
    removeLinks(store, id, (source) => deleted.has(source.item));
  for (const id of others((id) => store.childIds(id)))
    store.edit(id, (draft) => (draft.parent = undefined));
  const actions = [...deleted].filter((id) => store.find(id).type === ACTION);
  for (const item of actions.length ? [...store.items.values()] : []) {
    if (item.actions)
      store.edit(item.id, (draft) => actions.forEach((action) => draft.actions?.delete(action)));
  }
  for (const id of deleted) store.remove(id);
}

export function unlink({ links, routes }: Draft<Item>, path: string): void {
  links.delete(path);
  routes?.delete(path);
}

export function removeLinks(
  store: Store,
  id: string,
  matches: (source: Address, path: string) => boolean,
): void {
  const { links } = store.find(id);
  store.edit(id, (draft) => {
    for (const [path, sources] of links) {
      const kept = sources.filter((source) => !matches(source, path));
      if (kept.length === sources.length) continue;
      if (kept.length) draft.links.set(path, kept);
      else unlink(draft, path);
    }
  });
}
