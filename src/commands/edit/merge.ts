// Adds one document to another, giving new ids and asset paths to whatever would collide.

import { instanceAround } from '../../graph/compose/inherit.ts';
import { formatAddress } from '../../document/address.ts';
import { quote, type Warn } from '../../core/errors.ts';
import { checkItemCount } from '../../core/limits.ts';
import { mapValues, renamed } from '../../document/rename.ts';
import type { Store } from '../../document/store.ts';
import {
  DEFAULT_SETTINGS,
  inOrder,
  type Item,
  type Place,
  type SceneDocument,
} from '../../document/types.ts';
import { assetPath, assetsInUse } from '../../scene/files/assets.ts';
import { warnOfAll } from '../../core/listing.ts';
import { layoutOf } from '../../kit/registry.ts';
import { isHeard } from '../../kit/item-traits.ts';

/** The gap between the nodes that were in the schematic and those that arrive. */
const SCHEMATIC_GAP = 400;

export interface Insertion {
  /** How far the nodes that are in no assembly move. */
  readonly shift: readonly [number, number];
  /** The assembly that those go into. */
  readonly assembly?: string;
  /** Whether an item whose id is taken is named anew too. */
  readonly renames?: boolean;
}

export function mergeDocument(store: Store, document: SceneDocument, warn?: Warn): void {
  mergeRange(store, document);
  const ids = addItems(store, document, { shift: [0, verticalOffset(store, document)] });
  if (!warn) return;
  warnOfFrameRate(store, document, warn);
  warnOfMissingItems(document, ids, warn);
}

/** Keys lie at times, which no frame rate changes. What counts frames does change. */
export function warnOfFrameRate(
  store: Store,
  { settings, items }: SceneDocument,
  warn: Warn,
): void {
  if (settings.fps === store.settings.fps) return;
  const clocks = [...items.values()]
    .flatMap(({ links }) => [...links.values()].flat())
    .flatMap(({ item, channel }) => (channel === 'frame' && items.get(item)) || [])
    .filter((item) => layoutOf(item).followers.some(({ spec }) => spec.follows === 'fps'));
  warnOfAll(
    warn,
    `it was made at ${settings.fps} frames a second, and here these count ${store.settings.fps}:`,
    [...new Set(clocks)].map(({ name }) => quote(name)),
  );
}

/** A link, parent or source that the file lacks leads nowhere, or to whichever item has that id here. */
function warnOfMissingItems(
  { items }: SceneDocument,
  ids: ReadonlyMap<string, string>,
  warn: Warn,
): void {
  const ends = [...items.values()].flatMap((item) => {
    const id = ids.get(item.id) as string;
    const links = [...item.links].flatMap(([channel, sources]) =>
      sources
        .filter((source) => !items.has(source.item))
        .map(
          (source) =>
            `the link to ${formatAddress({ item: id, channel })} from ${formatAddress(source)}`,
        ),
    );
    const others = (['parent', 'source'] as const).flatMap((field) => {
      const other = item[field];
      return other === undefined || items.has(other)
        ? []
        : `the ${field} ${quote(other)} of ${quote(item.name)}`;
    });
    return [...links, ...others];
  });
  warnOfAll(warn, 'these lead to items that the file does not have:', ends);
}

/** Gives the new id of each. */
export function addItems(
  store: Store,
  document: SceneDocument,
  { shift, assembly, renames }: Insertion,
): Map<string, string> {
  checkItemCount(store.items.size + document.items.size);
  const paths = new Map<unknown, string>();
  for (const [path, bytes] of assetsInUse(document)) {
    const present = store.assets.get(path);
    const collides =
      present && present !== bytes && assetPath(path, present) !== assetPath(path, bytes);
    const kept = collides ? assetPath(path, bytes) : path;
    if (!store.assets.has(kept)) store.setAsset(kept, bytes);
    if (collides) paths.set(path, kept);
  }

  const taken = new Set(document.items.keys());
  const ids = new Map<string, string>();
  const idOf = (id: string): string => {
    const item = document.items.get(id);
    if (!item || ids.has(id)) return ids.get(id) ?? id;
    // A member that is named after its assembly stays so.
    const outer = item.assembly;
    const moved =
      outer !== undefined && id.startsWith(`${outer}/`) ? idOf(outer) + id.slice(outer.length) : id;
    const free = store.freeId(moved !== id && taken.has(moved) ? id : moved, taken);
    ids.set(id, free);
    taken.add(free);
    return free;
  };
  for (const id of document.items.keys()) idOf(id);

  for (const item of inOrder(document.items.values())) {
    const copy = renamed(item, idOf, (value) => paths.get(value) ?? value);
    // The members of an instance follow its source's, even if one of those is copied along with it.
    const { source } = instanceAround(document, item);
    const keepsSource = source !== undefined && !document.items.has(source);
    const isOuter = item.assembly === undefined;
    const name =
      !renames || copy.id === item.id
        ? item.name
        : item.name === item.id
          ? copy.id
          : store.freeId(item.name, taken);
    store.add(copy.id, item.type, name, {
      ...copy,
      ...(keepsSource && { source: item.source }),
      ...(isOuter && assembly !== undefined && { assembly }),
      ...(item.workspaces && {
        workspaces: mapValues(item.workspaces, ([x, y]): Place => [x + shift[0], y + shift[1]]),
      }),
      position:
        item.position && isOuter
          ? [item.position[0] + shift[0], item.position[1] + shift[1]]
          : item.position,
    });
  }
  return ids;
}

/** An untouched scene takes the other's settings. Any other only grows, to cover animation and sound. */
function mergeRange(store: Store, { settings, items }: SceneDocument): void {
  const { start, end, fps } = store.settings;
  const untouched = JSON.stringify(store.settings) === JSON.stringify(DEFAULT_SETTINGS);
  if (untouched && !store.items.size) return store.setSettings(settings);
  if (![...items.values()].some((item) => item.keys.size || item.actions || isHeard(item))) return;
  store.setSettings({
    start: Math.min(start, settings.start),
    end: Math.max(end, settings.end),
    fps,
  });
}

function verticalOffset(existing: SceneDocument, arriving: SceneDocument): number {
  const tops = ({ items }: SceneDocument): number[] =>
    [...items.values()].flatMap(({ position, assembly }: Item) =>
      assembly === undefined ? (position?.[1] ?? []) : [],
    );
  const lowest = tops(existing).reduce((a, b) => Math.max(a, b), -Infinity);
  const highest = tops(arriving).reduce((a, b) => Math.min(a, b), Infinity);
  return Number.isFinite(lowest - highest) ? lowest + SCHEMATIC_GAP - highest : 0;
}
