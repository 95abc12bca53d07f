// Taking items out of a scene, and making instances stand alone.

import { castDraft } from 'immer';
import { mirrors, standalone } from '../graph/compose/inherit.ts';
import { ACTION } from '../graph/compose/layers.ts';
import { filtered } from '../graph/compose/inherit.ts';
import type { Store } from '../document/store.ts';
import { wholeOf } from '../document/types.ts';
import { clearChannels, removeLinks, withInstances, withMembers } from './editing.ts';

/** The items, with their members, take in what they inherit, layer by layer, and follow their sources no longer. */
export function flatten(store: Store, ids: Iterable<string>): void {
  const items = [...withMembers(store, ids)].map((id) => standalone(store, store.find(id)));
  for (const item of items) {
    if (item.type === 'reference') {
      const values = new Map([...item.values].filter(([path]) => path !== 'file'));
      store.replace({ ...item, type: 'assembly', values, files: undefined });
    } else if (item !== store.find(item.id)) store.replace(item);
  }
}

/** It leaves no link, parent or keys that name them, and their instances stay as they look. */
export function erase(store: Store, doomed: ReadonlySet<string>): void {
  const others = (idsOf: (id: string) => Iterable<string>): Set<string> =>
    new Set([...doomed].flatMap((id) => [...idsOf(id)]).filter((id) => !doomed.has(id)));
  const orphans = [...others((id) => store.instanceIds(id))];
  flatten(
    store,
    orphans.filter((id) => !mirrors(store, store.find(id))),
  );

  for (const id of others((id) => store.readerIds(id)))
    removeLinks(store, id, (source) => doomed.has(source.item));
  for (const id of others((id) => store.childIds(id)))
    store.edit(id, (draft) => (draft.parent = undefined));
  const actions = [...doomed].filter((id) => store.find(id).type === ACTION);
  for (const item of actions.length ? [...store.items.values()] : []) {
    if (item.actions)
      store.edit(item.id, (draft) => actions.forEach((action) => draft.actions?.delete(action)));
  }
  for (const id of doomed) store.remove(id);
}

/** Takes channels off an item and its instances, with their data and every link from them. */
export function dropChannels(store: Store, id: string, names: readonly string[]): void {
  const matches = (path: string): boolean => names.includes(wholeOf(path));
  for (const own of withInstances(store, id)) {
    for (const reader of [...store.readerIds(own)]) {
      removeLinks(store, reader, (source) => source.item === own && matches(source.channel));
    }
    clearChannels(store, own, matches);
    const { userChannels, controls } = store.find(own);
    if (controls)
      store.replace({ ...store.find(own), controls: filtered(controls, (path) => !matches(path)) });
    const kept = userChannels.filter(({ name }) => !matches(name));
    if (kept.length < userChannels.length)
      store.edit(own, (draft) => (draft.userChannels = castDraft(kept)));
  }
}
