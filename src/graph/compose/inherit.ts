// What an item takes from another: an instance from its source, and a referenced item from its file.

import { mapValues, relinked } from '../../document/rename.ts';
import type { Store } from '../../document/store.ts';
import { NO_ENTRIES, wholeOf, type Curves, type Item } from '../../document/types.ts';

type Table<T> = ReadonlyMap<string, T>;

/** As much of a store as it takes to work out what an item inherits. */
export interface Lookup extends Pick<Store, 'counterpart'> {
  readonly items: Pick<Store['items'], 'get'>;
}

export function merged<T>(
  under: Table<T> | undefined,
  over: Table<T> | undefined,
): Table<T> | undefined {
  return under?.size && over?.size
    ? new Map([...under, ...over])
    : over?.size
      ? over
      : (under ?? over);
}

export function filtered<T>(table: Table<T>, keeps: (path: string, entry: T) => boolean): Table<T> {
  const kept = [...table].filter(([path, entry]) => keeps(path, entry));
  return kept.length < table.size ? new Map(kept) : table;
}

/** `item`, with whatever it leaves unset taken from `from`. A value sets its whole channel. */
export function inherit(item: Item, from: Item, idOf: (id: string) => string = (id) => id): Item {
  const own = [...item.keys.keys(), ...item.links.keys()];
  const isUnset = (path: string): boolean =>
    !item.values.has(wholeOf(path)) &&
    !own.some((other) => other === path || other === wholeOf(path) || wholeOf(other) === path);
  const lists = <T>(under: Table<T>, over: Table<T>): Table<T> =>
    merged(filtered(under, isUnset), over) ?? NO_ENTRIES;
  const ownChannels = item.userChannels.filter(
    ({ name }) => !from.userChannels.some((other) => other.name === name),
  );

  let { actions } = item;
  for (const [id, curves] of from.actions ?? []) {
    actions = new Map<string, Curves>(actions).set(
      id,
      lists(curves, actions?.get(id) ?? NO_ENTRIES),
    );
  }
  return {
    ...item,
    type: from.type,
    userChannels: ownChannels.length ? [...from.userChannels, ...ownChannels] : from.userChannels,
    packages: item.packages
      ? [...new Set([...(from.packages ?? []), ...item.packages])]
      : from.packages,
    tags: merged(from.tags, item.tags),
    routes: merged(from.routes, item.routes),
    bypassed: item.bypassed ?? from.bypassed,
    setup: merged(from.setup, item.setup),
    values: merged(from.values, item.values) ?? NO_ENTRIES,
    keys: lists(from.keys, item.keys),
    links: lists(relinked(from, idOf), item.links),
    actions,
  };
}

/** Whether an item is there because the definition of its assembly has one like it. */
export function mirrors(store: Pick<Lookup, 'items'>, { assembly, source }: Item): boolean {
  return (
    source !== undefined &&
    assembly !== undefined &&
    store.items.get(assembly)?.source !== undefined
  );
}

/** The instance of an assembly that a member belongs to. For any other item, it is that item. */
export function instanceAround(store: Pick<Lookup, 'items'>, item: Item): Item {
  while (mirrors(store, item)) item = store.items.get(item.assembly as string) as Item;
  return item;
}

/** A referenced item's overrides, laid over the item in its own file. */
export function withBase(item: Item): Item {
  const { base } = item;
  if (!base) return item;
  return {
    ...inherit(item, base),
    parent: item.parent ?? base.parent,
    position: item.position ?? base.position,
  };
}

/** An instance over its source. Links within the source's assembly lead to the instance's own members. */
export function withSource(store: Lookup, item: Item, source: Item): Item {
  const root = instanceAround(store, item);
  const idOf = (id: string): string => {
    const way: string[] = [];
    for (let at: string | undefined = id; at !== root.source; at = store.items.get(at)?.assembly) {
      if (at === undefined) return id;
      way.push(at);
    }
    return way.reduceRight(
      (assembly, member) => store.counterpart(assembly, member) ?? id,
      root.id,
    );
  };
  const result = inherit(item, source, idOf);
  if (root === item) return result;
  const parent = item.parent ?? (source.parent === undefined ? undefined : idOf(source.parent));
  return { ...result, parent, position: item.position ?? source.position };
}

/** The item with all that it inherits copied into it, layer by layer, so that it depends on no other. */
export function standalone(store: Store, item: Item): Item {
  const source = item.source === undefined ? undefined : store.items.get(item.source);
  const whole = source
    ? withSource(store, withBase(item), standalone(store, source))
    : withBase(item);
  if (whole === item && item.origin === undefined) return item;
  const actions = whole.actions && mapValues(whole.actions, (curves) => filtered(curves, isFilled));
  return {
    ...withoutBlanks(whole),
    actions,
    source: undefined,
    origin: undefined,
    base: undefined,
  };
}

const isFilled = (_: string, list: { readonly length: number }): boolean => list.length > 0;

export function withoutBlanks(item: Item): Item {
  return { ...item, keys: filtered(item.keys, isFilled), links: filtered(item.links, isFilled) };
}
