// An item's references to other items, under other ids.

import { NO_ENTRIES, type Item } from './types.ts';

export function mapValues<A, B>(
  map: ReadonlyMap<string, A>,
  change: (value: A) => B,
): ReadonlyMap<string, B> {
  return map.size ? new Map([...map].map(([key, value]) => [key, change(value)])) : NO_ENTRIES;
}

export function relinked({ links }: Item, idOf: (id: string) => string): Item['links'] {
  return mapValues(links, (sources) =>
    sources.map(({ item, channel }) => ({ item: idOf(item), channel })),
  );
}

/** `pathOf` gives the new path of an asset, and any other value as it is. */
export function renamed(
  item: Item,
  idOf: (id: string) => string,
  pathOf: (value: unknown) => unknown,
): Item {
  const result = {
    ...item,
    id: idOf(item.id),
    links: relinked(item, idOf),
    values: mapValues(item.values, pathOf),
  };
  for (const field of ['parent', 'assembly', 'source'] as const) {
    const id = item[field];
    if (id !== undefined) result[field] = idOf(id);
  }
  if (item.actions)
    result.actions = new Map([...item.actions].map(([id, curves]) => [idOf(id), curves]));
  if (item.files) result.files = item.files.map((path) => pathOf(path) as string);
  if (item.base) result.base = renamed(item.base, idOf, pathOf);
  return result;
}
