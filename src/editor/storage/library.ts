// The scenes that this browser holds, with their earlier versions. A scene is stored as the text of its
// file, so the migrations of the file format serve the database too.

import { Dexie, liveQuery, type Table } from 'dexie';
import { freeName } from '../../scene/files/assets.ts';
import {
  byteCountOf,
  filesToStore,
  keyFilesOf,
  textToStore,
} from '../../scene/files/stored-scene.ts';
import { sourceAmong, type Source } from '../../scene/files/source.ts';
import { InputError } from '../../core/errors.ts';
import { encodeText } from '../../core/text.ts';
import type { Item, SceneDocument } from '../../document/types.ts';
import { digestOfBytes } from '../../core/digest.ts';
import type { ViewState } from '../view-state.ts';
import { FrameStore, isStorageFull } from './frames.ts';
import { isWorthKeeping, outdatedAmong, type Version } from './versions.ts';

/** The file that a scene is saved to. */
export interface DiskFile {
  readonly handle: FileSystemFileHandle;
  /** When the file was changed, as it was last read or written here. */
  readonly modifiedAt: number;
  /** The assets that lie beside it. */
  readonly beside: readonly string[];
}

export interface SceneEntry {
  readonly id: string;
  readonly name: string;
  readonly savedAt: number;
  /** Whether it holds work of the user's, as opposed to a file or example that was only opened. */
  readonly edited: boolean;
  /** Whether it has edits that no file has. */
  readonly isUnsaved?: boolean;
  readonly file?: DiskFile;
  /** How often it had been stored when it was read, and who stores it. */
  readonly revision?: number;
  readonly writer?: string;
}

/** A scene as a closing page leaves it. */
export interface LastEdits {
  /** Without its file, whose handle only the database can hold. */
  readonly entry: SceneEntry;
  readonly text: string;
  readonly itemCount: number;
  /** The library already holds these under the entry's id. */
  readonly files: readonly (readonly [path: string, digest: string])[];
}

interface Content extends Version {
  readonly files: readonly (readonly [path: string, digest: string])[];
}

/** The scene as it is now has this in the place of a version's time. */
const LATEST = 0;
type Key = [scene: string, version: number];

/** As base64, this is half of what local storage has room for. */
const MAX_KEY_BYTES_LEFT = 2e6;

/** Another tab has stored the scene since this one read it. */
export class WriteConflict extends Error {}

export function hasConflict(own: SceneEntry, stored: SceneEntry | undefined): boolean {
  return !!stored && stored.writer !== own.writer && stored.revision !== own.revision;
}

async function filesOf(
  blobs: readonly (readonly [path: string, blob: Blob | undefined])[],
): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const [path, blob] of blobs)
    if (blob) files.set(path, new Uint8Array(await blob.arrayBuffer()));
  return files;
}

export class Library {
  private readonly entries: Table<SceneEntry & { keptAt?: number }, string>;
  private readonly contents: Table<Content, Key>;
  private readonly texts: Table<string, Key>;
  private readonly assets: Table<Blob, [scene: string, digest: string]>;
  private readonly views: Table<ViewState, string>;
  private readonly database: Dexie;
  private readonly known = new WeakMap<Item, string>();
  private saves = 0;

  constructor(name = 'rigwire') {
    this.database = new Dexie(name);
    this.database
      .version(1)
      .stores({ entries: 'id, savedAt', contents: '', texts: '', assets: '', views: '' });
    this.entries = this.database.table('entries');
    this.contents = this.database.table('contents');
    this.texts = this.database.table('texts');
    this.assets = this.database.table('assets');
    this.views = this.database.table('views');
  }

  /** The latest first. */
  list(): Promise<SceneEntry[]> {
    return this.entries.orderBy('savedAt').reverse().toArray();
  }

  find(id: string): Promise<SceneEntry | undefined> {
    return this.entries.get(id);
  }

  /** The latest first. */
  async versionsOf(id: string): Promise<Content[]> {
    return this.contents
      .where(':id')
      .between([id, LATEST], [id, Infinity], false)
      .reverse()
      .toArray();
  }

  /** All of it is stored, or none. With `keepsPrevious`, what it replaces becomes a version for certain. Gives the assets that were stored. */
  async save(
    entry: SceneEntry,
    document: SceneDocument,
    keepsPrevious = false,
  ): Promise<Uint8Array[]> {
    const text = textToStore(document, this.known);
    const assets = filesToStore(document);
    await this.put(entry, text, document.items.size, [...assets], keepsPrevious);
    return [...assets.values()];
  }

  /**
   * A closing page can leave only text, so it embeds its files of keys. If they are too large for that,
   * it only names those that are `stored`. It gives nothing if the rest are still too large.
   */
  lastEditsOf(
    entry: SceneEntry,
    document: SceneDocument,
    stored: ReadonlySet<Uint8Array> = new Set(),
  ): LastEdits | undefined {
    const all = keyFilesOf(document);
    const unstored = new Map([...all].filter(([, bytes]) => !stored.has(bytes)));
    const embedded = [all, unstored].find((files) => byteCountOf(files) <= MAX_KEY_BYTES_LEFT);
    if (!embedded) return undefined;
    const files = filesToStore(document, embedded);
    return {
      entry: { ...entry, file: undefined },
      text: textToStore(document, this.known, embedded),
      itemCount: document.items.size,
      files: [...files].map(([path, bytes]) => [path, digestOfBytes(bytes)]),
    };
  }

  /** Stores what a closing page has left, unless that got here in time. If another tab has since stored the scene, it becomes the copy that `copyOf` describes. */
  async recover(edits: LastEdits, copyOf: (name: string) => Partial<SceneEntry>): Promise<void> {
    const { entry, text, itemCount, files } = edits;
    const stored = await this.find(entry.id);
    const latest = await this.texts.get([entry.id, LATEST]);
    const isOwn = !hasConflict(entry, stored);
    if (stored && (isOwn ? stored.savedAt >= entry.savedAt : latest === text)) return;
    const blobs = await this.assets.bulkGet(files.map(([, digest]) => [entry.id, digest]));
    const assets = await filesOf(files.map(([path], at) => [path, blobs[at]]));
    const place = isOwn ? { file: stored?.file } : copyOf(entry.name);
    await this.put({ ...entry, ...place }, text, itemCount, [...assets], false);
  }

  /** Calls back whenever a scene may have come or gone, in any tab. */
  watch(listener: () => void): void {
    const ids = liveQuery(() => this.entries.toCollection().primaryKeys());
    // Where storage is blocked, saving says so.
    ids.subscribe({ next: listener, error: () => undefined });
  }

  private async put(
    entry: SceneEntry,
    text: string,
    itemCount: number,
    assets: readonly [string, Uint8Array][],
    keepsPrevious: boolean,
  ): Promise<void> {
    const turn = ++this.saves;
    const files = assets.map(([path, bytes]) => [path, digestOfBytes(bytes)] as const);
    const content = { savedAt: entry.savedAt, itemCount, files };
    const write = (): Promise<void> =>
      this.transaction(async () => {
        await this.enter(entry, content, keepsPrevious);
        await Promise.all([
          this.contents.put(content, [entry.id, LATEST]),
          this.texts.put(text, [entry.id, LATEST]),
        ]);
        await this.keepAssets(
          entry.id,
          assets.map(([, bytes]) => bytes),
        );
      });
    await write().catch(async (error) => {
      // Cached frames give way to a scene (S6). A later save must not be overwritten.
      if (!isStorageFull(error)) throw error;
      await new FrameStore().clear();
      if (turn !== this.saves) throw error;
      await write();
    });
  }

  async load(
    id: string,
    version = LATEST,
  ): Promise<{ entry: SceneEntry; source: Source; view?: ViewState }> {
    const { entry, text, view, blobs } = await this.transaction(async () => {
      const [entry, content, text, view] = await Promise.all([
        this.entries.get(id),
        this.contents.get([id, version]),
        this.texts.get([id, version]),
        this.views.get(id),
      ]);
      if (!entry || !content || text === undefined)
        throw new InputError('this browser no longer holds that scene');
      const found = await this.assets.bulkGet(content.files.map(([, digest]) => [id, digest]));
      return {
        entry,
        text,
        view,
        blobs: content.files.map(([path], at) => [path, found[at]] as const),
      };
    });
    const files = await filesOf(blobs);
    const name = freeName('autosave.rigwire.json', files);
    return { entry, source: sourceAmong(name, files.set(name, encodeText(text))), view };
  }

  async saveView(id: string, view: ViewState): Promise<void> {
    await this.views.put(view, id);
  }

  /** With `unlessEdited`, a scene that any tab has edited stays. */
  remove(id: string, unlessEdited = false): Promise<void> {
    return this.transaction(async () => {
      if (unlessEdited && (await this.entries.get(id))?.edited) return;
      for (const table of [this.contents, this.texts, this.assets])
        await table.where(':id').between([id], [id, []]).delete();
      await Promise.all([this.entries.delete(id), this.views.delete(id)]);
    });
  }

  private async enter(entry: SceneEntry, content: Content, keepsPrevious: boolean): Promise<void> {
    const { id, savedAt } = entry;
    const [stored, previous] = await Promise.all([
      this.entries.get(id),
      this.contents.get([id, LATEST]),
    ]);
    if (hasConflict(entry, stored)) throw new WriteConflict();
    const isKept =
      previous &&
      (keepsPrevious || (entry.edited && isWorthKeeping(previous, content, stored?.keptAt)));
    await this.entries.put({
      ...entry,
      revision: (stored?.revision ?? 0) + 1,
      keptAt: isKept ? savedAt : stored?.keptAt,
    });
    if (!isKept) return;
    await this.contents.put(previous, [id, previous.savedAt]);
    await this.texts.put((await this.texts.get([id, LATEST])) as string, [id, previous.savedAt]);
    const outdated = outdatedAmong(await this.versionsOf(id), savedAt).map((version): Key => [
      id,
      version.savedAt,
    ]);
    await Promise.all([this.contents.bulkDelete(outdated), this.texts.bulkDelete(outdated)]);
  }

  /** An asset is written once, and stays while some version needs it. */
  private async keepAssets(id: string, assets: readonly Uint8Array[]): Promise<void> {
    const stored = await this.assets.where(':id').between([id], [id, []]).primaryKeys();
    const fresh = new Map(assets.map((bytes) => [digestOfBytes(bytes), bytes]));
    const spare = stored.filter(([, digest]) => !fresh.delete(digest));
    await Promise.all(
      [...fresh].map(([digest, bytes]) =>
        this.assets.put(new Blob([bytes as BlobPart]), [id, digest]),
      ),
    );
    if (!spare.length) return;
    const needed = new Set(
      (await this.versionsOf(id)).flatMap(({ files }) => files.map(([, digest]) => digest)),
    );
    await this.assets.bulkDelete(spare.filter(([, digest]) => !needed.has(digest)));
  }

  private transaction<T>(work: () => Promise<T>): Promise<T> {
    return this.database.transaction('rw', this.database.tables, work);
  }
}
