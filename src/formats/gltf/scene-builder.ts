// Collects the items and assets of an import, in the shape of a scene file.

import { assetPath } from '../../commands/assets.ts';
import type { ItemFile } from '../../document/schema.ts';
import { requireType } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';
import { Omissions } from './io.ts';

export class SceneBuilder {
  readonly items: ItemFile[] = [];
  readonly assets = new Map<string, Uint8Array>();
  readonly omissions = new Omissions();
  private readonly ids = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  /** `reserved` holds the names of the file's nodes, which nothing else may take. */
  constructor(private readonly reserved: ReadonlySet<string>) {}

  /** An item under a made-up name, which gives way to any other. */
  add(type: string, wanted: string): ItemFile {
    let id = wanted;
    while (this.ids.has(id) || this.reserved.has(id)) {
      const suffix = (this.lastSuffix.get(wanted) ?? 1) + 1;
      this.lastSuffix.set(wanted, suffix);
      id = `${wanted}_${suffix}`;
    }
    return this.push({ id, type });
  }

  /** An item that keeps its name, even if another has it too. */
  addNamed(type: string, name: string): ItemFile {
    if (!this.ids.has(name)) return this.push({ id: name, type });
    return Object.assign(this.add(type, name), { name });
  }

  /** Defaults are left out. */
  set(item: ItemFile, values: Record<string, unknown>): void {
    const { ports } = requireType(item.type).layout;
    for (const [name, value] of Object.entries(values)) {
      if (value === undefined || sameValue(value, ports.get(name)?.initial)) continue;
      (item.values ??= {})[name] = value;
    }
  }

  link(item: ItemFile, channel: string, sources: string[]): void {
    (item.links ??= {})[channel] = sources;
  }

  addAsset(name: string, bytes: Uint8Array): string {
    const path = assetPath(name, bytes);
    this.assets.set(path, bytes);
    return path;
  }

  private push(item: ItemFile): ItemFile {
    this.ids.add(item.id);
    this.items.push(item);
    return item;
  }
}
