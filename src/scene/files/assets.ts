// The files that a scene carries with it.

import type { Item, SceneDocument } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { baseName, stemOf } from './source.ts';
import type { Store } from '../../document/store.ts';

/**
 * Where a file is kept within a scene. The name is safe on every system and ends in a hash of the
 * bytes, so scenes can share a folder without overwriting each other's assets.
 */
export function assetPath(name: string, bytes: Uint8Array): string {
  let low = 0x811c9dc5;
  let high = bytes.length;
  for (let at = 0; at < bytes.length; at++) {
    low = Math.imul(low ^ bytes[at], 0x01000193);
    high = Math.imul(high ^ (low >>> 13), 0x85ebca6b);
  }
  const hash = [low, high].map((word) => (word >>> 0).toString(36).padStart(7, '0')).join('');
  const stem = stemOf(name).replace(/[^\p{L}\p{N}]+/gu, '-');
  const extension = /\.[a-z\d]{1,8}$/i.exec(baseName(name))?.[0].toLowerCase() ?? '';
  return `assets/${[...stem].slice(0, 40).join('')}-${hash}${extension}`;
}

/** Takes a file into a scene, and gives its path there. */
export function addAsset(store: Store, name: string, bytes: Uint8Array): string {
  const path = assetPath(name, bytes);
  if (!store.assets.has(path)) store.setAsset(path, bytes);
  return path;
}

/** The channels of an item that name a file, with that file. */
export function fileValues(item: Item): [channel: string, path: string][] {
  const { ports } = layoutOf(item);
  return [...item.values].flatMap(([channel, value]): [string, string][] =>
    ports.get(channel)?.type === 'file' && value ? [[channel, value as string]] : [],
  );
}

/** The assets that some value names. The values of placeholders count, whatever their type. */
export function assetsInUse({ items, assets }: SceneDocument): Map<string, Uint8Array> {
  const used = new Map<string, Uint8Array>();
  for (const item of assets.size ? items.values() : []) {
    for (const value of [...item.values.values(), ...(item.files ?? [])]) {
      const bytes = typeof value === 'string' && assets.get(value);
      if (bytes) used.set(value, bytes);
    }
  }
  return used;
}

/** The files of referenced scenes. They belong to those scenes, so saving this one does not replace them. */
export function referencedFiles({ items }: SceneDocument): Set<string> {
  return new Set([...items.values()].flatMap(({ files }) => files ?? []));
}

/** A name for a scene's own file that none of its assets has. */
export function freeName(name: string, assets: ReadonlyMap<string, unknown>): string {
  while (assets.has(name)) name = `_${name}`;
  return name;
}
