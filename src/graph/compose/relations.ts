// How items are related through assemblies, instances and references.

import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { mirrors } from './inherit.ts';

export const REFERENCE = 'reference';

export const inherits = ({ source, origin }: Item): boolean =>
  source !== undefined || origin !== undefined;

/** Whether an assembly's members are decided elsewhere: by its definition, or by its file. */
export const isLinkedAssembly = (item: Item): boolean => inherits(item) || item.type === REFERENCE;

/** Whether an instance, or an item of a reference, has anything set on it here. */
export const isOverridden = (item: Item): boolean =>
  [item.values, item.keys, item.links, item.setup, item.actions, item.edits, item.tags].some(
    (table) => table?.size,
  ) ||
  item.userChannels.length > 0 ||
  item.parent !== undefined;

/** Whether something would be lost with it: what is set on it or on the members that follow it, or a use of them. */
export function isNeeded(store: Store, item: Item): boolean {
  if (isOverridden(item) || store.isRead(item.id)) return true;
  const isPlacedByHand = (other: Item): boolean =>
    other.origin === undefined && !mirrors(store, other);
  return [...store.instanceIds(item.id)]
    .map((id) => store.find(id))
    .some((instance) => isPlacedByHand(instance) || isNeeded(store, instance));
}

/** The nearest assembly, from this one outward, that can take a new item. */
export function openLevel(store: Store, id: string | undefined): string | undefined {
  let assembly = id === undefined ? undefined : store.items.get(id);
  while (assembly && isLinkedAssembly(assembly))
    assembly = store.items.get(assembly.assembly ?? '');
  return assembly?.id;
}

/** The items, and all that is within those that are assemblies. */
export function withMembers(store: Store, ids: Iterable<string>): Set<string> {
  const found = new Set(ids);
  for (const id of found) for (const member of store.memberIds(id)) found.add(member);
  return found;
}

export function withChildren(store: Store, ids: Iterable<string>): Set<string> {
  const found = new Set(ids);
  for (const id of found) for (const child of store.childIds(id)) found.add(child);
  return found;
}

/** The item or items, their instances, and theirs. */
export function withInstances(store: Store, ids: string | Iterable<string>): Set<string> {
  const found = new Set(typeof ids === 'string' ? [ids] : ids);
  for (const own of found) for (const instance of store.instanceIds(own)) found.add(instance);
  return found;
}

/** The items in an order in which each instance comes after its source. */
export function sourcesFirst(store: Store, ids: Iterable<string>): string[] {
  const depthOf = (id: string): number => {
    const source = store.items.get(id)?.source;
    return source === undefined ? 0 : 1 + depthOf(source);
  };
  return [...ids].sort((a, b) => depthOf(a) - depthOf(b));
}

/** The items that are not within another of them. */
export function outermostOf(store: Store, items: readonly Item[]): Item[] {
  const members = withMembers(
    store,
    items.flatMap(({ id }) => [...store.memberIds(id)]),
  );
  return items.filter(({ id }) => !members.has(id));
}
