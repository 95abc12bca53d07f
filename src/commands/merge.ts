// Adds one document to another, giving new ids and asset paths to whatever would collide.

import type { Store } from '../document/store.ts';
import { DEFAULT_SETTINGS, inOrder, type Item, type SceneDocument } from '../document/types.ts';
import { assetPath, assetsInUse } from './assets.ts';

/** The gap between the nodes that were in the schematic and those that arrive. */
const SCHEMATIC_GAP = 400;

export function mergeDocument(store: Store, document: SceneDocument): void {
  mergeRange(store, document);

  const paths = new Map<unknown, string>();
  for (const [path, bytes] of assetsInUse(document)) {
    const present = store.assets.get(path);
    const collides = present && assetPath(path, present) !== assetPath(path, bytes);
    const kept = collides ? assetPath(path, bytes) : path;
    if (!store.assets.has(kept)) store.setAsset(kept, bytes);
    if (collides) paths.set(path, kept);
  }

  const taken = new Set(document.items.keys());
  const ids = new Map<string, string>();
  for (const id of document.items.keys()) {
    const free = store.freeId(id, taken);
    ids.set(id, free);
    taken.add(free);
  }

  const renamed = (id: string): string => ids.get(id) ?? id;
  const drop = verticalOffset(store, document);
  for (const item of inOrder(document.items.values())) {
    store.add(renamed(item.id), item.type, item.name, {
      ...item,
      parent: item.parent === undefined ? undefined : renamed(item.parent),
      position: item.position && [item.position[0], item.position[1] + drop],
      values: mapValues(item.values, (value) => paths.get(value) ?? value),
      links: mapValues(item.links, (sources) =>
        sources.map(({ item: id, channel }) => ({ item: renamed(id), channel })),
      ),
    });
  }
}

function mapValues<T>(
  map: ReadonlyMap<string, T>,
  change: (value: T) => T,
): ReadonlyMap<string, T> {
  return map.size ? new Map([...map].map(([key, value]) => [key, change(value)])) : map;
}

/** An untouched scene takes the other's settings. Any other only grows, to cover animation. */
function mergeRange(store: Store, { settings, items }: SceneDocument): void {
  const { start, end, fps } = store.settings;
  const untouched = JSON.stringify(store.settings) === JSON.stringify(DEFAULT_SETTINGS);
  if (untouched && !store.items.size) return store.setSettings(settings);
  if (![...items.values()].some((item) => item.keys.size)) return;
  store.setSettings({
    start: Math.min(start, settings.start),
    end: Math.max(end, settings.end),
    fps,
  });
}

function verticalOffset(existing: SceneDocument, arriving: SceneDocument): number {
  const tops = ({ items }: SceneDocument): number[] =>
    [...items.values()].flatMap(({ position }: Item) => position?.[1] ?? []);
  const lowest = tops(existing).reduce((a, b) => Math.max(a, b), -Infinity);
  const highest = tops(arriving).reduce((a, b) => Math.min(a, b), Infinity);
  return Number.isFinite(lowest - highest) ? lowest + SCHEMATIC_GAP - highest : 0;
}
