// The open document. Items are immutable and immer makes each new version; the table that holds
// them is updated in place, so an edit costs the same in a scene of any size.

import type { Draft } from 'immer';
import { InputError, quote } from '../core/errors.ts';
import { checkItemCount } from '../core/limits.ts';
import { Multimap } from '../core/multimap.ts';
import { emptyItem, inOrder, type Item, type SceneDocument, type Settings } from './types.ts';

/** One replaced record. Swapping `before` and `after` gives the change that undoes it. */
export type Change =
  | { kind: 'item'; key: string; before: Item | undefined; after: Item | undefined }
  | { kind: 'asset'; key: string; before: Uint8Array | undefined; after: Uint8Array | undefined }
  | { kind: 'settings'; key: ''; before: Settings; after: Settings };

export function inverse(change: Change): Change {
  return { ...change, before: change.after, after: change.before } as Change;
}

export class Store implements SceneDocument {
  /** Makes the next version of an item. `drafts.ts` supplies it. */
  static revise: (item: Item, recipe: (item: Draft<Item>) => void) => Item;

  private readonly itemTable = new Map<string, Item>();
  private readonly assetTable: Map<string, Uint8Array>;
  private currentSettings: Settings;
  private readonly named = new Multimap();
  private readonly children = new Multimap();
  private readonly readers = new Multimap();
  private readonly members = new Multimap();
  private readonly instances = new Multimap();
  /** By assembly and source. */
  private readonly counterparts = new Multimap();
  private readonly lastSuffix = new Map<string, number>();
  private readonly observers = new Set<(change: Change) => void>();
  private nextOrder = 0;

  constructor(document: SceneDocument) {
    this.currentSettings = document.settings;
    this.assetTable = new Map(document.assets);
    for (const item of document.items.values()) this.writeItem(item.id, undefined, item);
  }

  get items(): ReadonlyMap<string, Item> {
    return this.itemTable;
  }

  get assets(): ReadonlyMap<string, Uint8Array> {
    return this.assetTable;
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  /** The document as it is now. Later edits do not reach it. */
  snapshot(): SceneDocument {
    return { settings: this.settings, items: new Map(this.items), assets: new Map(this.assets) };
  }

  /** Calls back for each change, as it is applied. Returns the function that stops it. */
  observe(observer: (change: Change) => void): () => void {
    this.observers.add(observer);
    return () => this.observers.delete(observer);
  }

  /** Finds an item by id, or else by unique name. */
  find(reference: string): Item {
    const item = this.items.get(reference);
    if (item) return item;
    const ids = [...this.named.get(reference)];
    if (ids.length === 1) return this.find(ids[0]);
    if (ids.length === 0) {
      // An accent is one character on some systems, and two on others.
      const spellings = [reference.normalize('NFC'), reference.normalize('NFD')];
      const other = spellings.find((text) => this.items.has(text) || this.named.has(text));
      if (other !== undefined) return this.find(other);
      throw new InputError(`there is no item ${quote(reference)}`);
    }
    const examples = ids.slice(0, 5).map(quote).join(', ');
    throw new InputError(
      `${ids.length} items are named ${quote(reference)}; use an id: ${examples}`,
    );
  }

  childIds(id: string): Iterable<string> {
    return this.children.get(id);
  }

  childrenOf(id: string | undefined): Item[] {
    if (id !== undefined) return inOrder([...this.childIds(id)].map((child) => this.find(child)));
    return inOrder([...this.items.values()].filter((item) => item.parent === undefined));
  }

  /** The items that have a link from this one. */
  readerIds(id: string): Iterable<string> {
    return this.readers.get(id);
  }

  /** Whether any item, itself included, has a link from it or is its child. */
  isRead(id: string): boolean {
    return this.readers.has(id) || this.children.has(id);
  }

  memberIds(assembly: string): Iterable<string> {
    return this.members.get(assembly);
  }

  instanceIds(source: string): Iterable<string> {
    return this.instances.get(source);
  }

  /** The member of an assembly that is an instance of `source`. */
  counterpart(assembly: string, source: string): string | undefined {
    const [id] = this.counterparts.get(JSON.stringify([assembly, source]));
    return id;
  }

  /** `wanted` if no item answers to it, and otherwise `wanted_2`, `wanted_3` and so on. */
  freeId(wanted: string, reserved?: ReadonlySet<string>): string {
    const taken = (id: string): boolean => this.items.has(id) || this.named.has(id);
    if (!taken(wanted)) return wanted;
    for (let suffix = this.lastSuffix.get(wanted) ?? 2; ; suffix++) {
      const id = `${wanted}_${suffix}`;
      if (taken(id) || reserved?.has(id)) continue;
      this.lastSuffix.set(wanted, suffix);
      return id;
    }
  }

  /** Adds an item after all the others. Its id must be free. */
  add(id: string, type: string, name: string, content?: Partial<Item>): void {
    checkItemCount(this.items.size + 1);
    const item = emptyItem(id, type, name, this.nextOrder);
    const after = content ? { ...item, ...content, id, name, order: item.order } : item;
    this.apply({ kind: 'item', key: id, before: undefined, after });
  }

  edit(id: string, recipe: (item: Draft<Item>) => void): void {
    const before = this.find(id);
    const after = Store.revise(before, recipe);
    if (after !== before) this.apply({ kind: 'item', key: before.id, before, after });
  }

  /** Puts another version of an item in its place. */
  replace(after: Item): void {
    this.apply({ kind: 'item', key: after.id, before: this.items.get(after.id), after });
  }

  remove(id: string): void {
    this.apply({ kind: 'item', key: id, before: this.find(id), after: undefined });
  }

  setAsset(path: string, bytes: Uint8Array): void {
    this.apply({ kind: 'asset', key: path, before: this.assets.get(path), after: bytes });
  }

  setSettings(after: Settings): void {
    this.apply({ kind: 'settings', key: '', before: this.settings, after });
  }

  apply(change: Change): void {
    if (change.kind === 'item') this.writeItem(change.key, change.before, change.after);
    else if (change.kind === 'settings') this.currentSettings = change.after;
    else if (change.after) this.assetTable.set(change.key, change.after);
    else this.assetTable.delete(change.key);
    for (const observer of this.observers) observer(change);
  }

  private writeItem(id: string, before: Item | undefined, after: Item | undefined): void {
    if (before) this.index('delete', before, after);
    if (after) {
      this.index('add', after, before);
      this.itemTable.set(id, after);
      this.nextOrder = Math.max(this.nextOrder, after.order + 1);
    } else {
      this.itemTable.delete(id);
      // A number has come free, and the same commands must give the same ids again.
      this.lastSuffix.clear();
    }
  }

  /** Enters in the indexes, or takes out of them, whatever `item` does not share with `other`. */
  private index(action: 'add' | 'delete', item: Item, other: Item | undefined): void {
    const { id, name, parent, links, assembly, source } = item;
    if (assembly !== other?.assembly || source !== other?.source) {
      if (assembly !== undefined) this.members[action](assembly, id);
      if (source !== undefined) this.instances[action](source, id);
      if (assembly !== undefined && source !== undefined) {
        this.counterparts[action](JSON.stringify([assembly, source]), id);
      }
    }
    if (name !== other?.name && name !== id) this.named[action](name, id);
    if (parent !== other?.parent && parent !== undefined) this.children[action](parent, id);
    if (links === other?.links) return;
    for (const sources of links.values()) {
      for (const source of sources) this.readers[action](source.item, id);
    }
  }
}
