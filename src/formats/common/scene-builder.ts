// Collects the items and assets of an import, in the shape of a scene file.

import { assetPath } from '../../scene/files/assets.ts';
import type { ReadResult } from '../../scene/files/readers.ts';
import type { Warn } from '../../core/errors.ts';
import { checkItemCount } from '../../core/limits.ts';
import { FORMAT_VERSION, type ItemFile, type SceneFile } from '../../document/schema.ts';
import { checkGeometry, type Geometry } from '../../geometry/geometry.ts';
import { encodeMesh } from '../../geometry/mesh-file.ts';
import { requireType } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';
import { Omissions } from './omissions.ts';

export class SceneBuilder {
  readonly items: ItemFile[] = [];
  readonly assets = new Map<string, Uint8Array>();
  readonly omissions = new Omissions();
  private readonly ids = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  /** `reserved` holds the names of the file's nodes, which nothing else may take. */
  constructor(private readonly reserved: ReadonlySet<string> = new Set()) {}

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

  /** Gives the channel that it comes out of. */
  addGeometry(name: string, geometry: Geometry): string {
    const item = this.add('storedGeometry', `${name} geometry`);
    const bytes = encodeMesh(checkGeometry(geometry));
    this.set(item, { file: this.addAsset(`${name.replace(/[\\/]/g, ' ')}.mesh`, bytes) });
    return `${item.id}:geometry`;
  }

  /** `materials` has an output channel for each of the geometry's material tags. */
  wireMesh(item: ItemFile, geometry: string, materials: readonly string[]): void {
    this.link(item, 'geometry', [geometry]);
    if (new Set(materials).size > 1) this.link(item, 'partMaterials', [...materials]);
    else if (materials.length) this.link(item, 'material', materials.slice(0, 1));
  }

  finish(warn: Warn, range: Pick<SceneFile, 'start' | 'end' | 'fps'> = {}): ReadResult {
    this.omissions.messages().forEach((message) => warn(message));
    const scene: SceneFile = {
      format: 'rigwire',
      version: FORMAT_VERSION,
      ...range,
      items: this.items,
    };
    return { scene, assets: this.assets };
  }

  private push(item: ItemFile): ItemFile {
    checkItemCount(this.items.length + 1);
    this.ids.add(item.id);
    this.items.push(item);
    return item;
  }
}
