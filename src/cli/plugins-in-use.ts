import { mayRead, type Reader } from '../scene/files/readers.ts';
import { REFERENCE } from '../graph/compose/relations.ts';
import type { SceneDocument } from '../document/types.ts';
import { plugins, type Plugin } from '../core/plugins.ts';
import { typeOf } from '../kit/registry.ts';

/** Those whose code decides what a scene shows: by its node types, its packages, or the loaders of files that it refers to. */
export function pluginsInUse({ items, assets }: SceneDocument): Plugin[] {
  const types = new Set<string>();
  const packages = new Set<string>();
  const referenced = new Set<string>();
  for (const item of items.values()) {
    for (let type = typeOf(item); type; type = type.extends) types.add(type.type);
    for (const name of item.packages ?? []) packages.add(name);
    if (item.type === REFERENCE) for (const path of item.files ?? []) referenced.add(path);
  }
  const isUsed = ({ registry, name }: Plugin['added'][number]): boolean => {
    if (registry.kind === 'node type') return types.has(name);
    if (registry.kind === 'package') return packages.has(name);
    if (registry.kind !== 'loader') return false;
    const reader = registry.entries.get(name) as Reader;
    return [...referenced].some((path) =>
      mayRead(reader, path, assets.get(path) ?? new Uint8Array()),
    );
  };
  return [...plugins.values()]
    .filter(({ added }) => added.some(isUsed))
    .sort((a, b) => (a.digest < b.digest ? -1 : 1));
}
