// The scenes that this browser holds. A scene is stored as the text of its file, so the migrations
// of the file format serve the database too.

import { Dexie, type Table } from 'dexie';
import { assetsInUse, freeName } from '../commands/assets.ts';
import { sourceAmong, type Source } from '../commands/source.ts';
import { encodeText } from '../document/text.ts';
import type { SceneDocument } from '../document/types.ts';
import { writeDocument } from '../document/write.ts';
import { FrameStore, isStorageFull } from './frames.ts';

export interface SceneEntry {
  readonly id: string;
  readonly name: string;
  readonly savedAt: number;
  /** Whether it holds work of the user's, as opposed to a file or example that was only opened. */
  readonly edited: boolean;
}

export class Library {
  private readonly entries: Table<SceneEntry, string>;
  private readonly texts: Table<{ id: string; text: string }, string>;
  private readonly assets: Table<{ scene: string; path: string; blob: Blob }, [string, string]>;
  private readonly views: Table<{ id: string; view: unknown }, string>;
  private readonly database: Dexie;
  private saves = 0;

  constructor(name = 'rigwire') {
    this.database = new Dexie(name);
    this.database
      .version(1)
      .stores({ entries: 'id, savedAt', texts: 'id', assets: '[scene+path], scene', views: 'id' });
    this.entries = this.database.table('entries');
    this.texts = this.database.table('texts');
    this.assets = this.database.table('assets');
    this.views = this.database.table('views');
  }

  /** The latest first. */
  list(): Promise<SceneEntry[]> {
    return this.entries.orderBy('savedAt').reverse().toArray();
  }

  /** All of it is stored, or none. An asset that is there already is not written again. */
  save(entry: SceneEntry, document: SceneDocument): Promise<void> {
    const [text, assets] = [writeDocument(document), assetsInUse(document)];
    const turn = ++this.saves;
    return this.write(entry, text, assets).catch(async (error) => {
      // Cached frames give way to a scene (S6). A later save must not be overwritten.
      if (!isStorageFull(error)) throw error;
      await new FrameStore().clear();
      if (turn !== this.saves) throw error;
      await this.write(entry, text, assets);
    });
  }

  private write(entry: SceneEntry, text: string, assets: Map<string, Uint8Array>): Promise<void> {
    const { id } = entry;
    const fresh = new Map(assets);
    return this.transaction(async () => {
      await Promise.all([this.entries.put(entry), this.texts.put({ id, text })]);
      const stored = await this.assets.where({ scene: id }).primaryKeys();
      await this.assets.bulkDelete(stored.filter(([, path]) => !fresh.delete(path)));
      await this.assets.bulkPut(
        [...fresh].map(([path, bytes]) => ({
          scene: id,
          path,
          blob: new Blob([bytes as BlobPart]),
        })),
      );
    });
  }

  async load(id: string): Promise<{ source: Source; view: unknown }> {
    const [scene, assets, saved] = await this.transaction(() =>
      Promise.all([
        this.texts.get(id),
        this.assets.where({ scene: id }).toArray(),
        this.views.get(id),
      ]),
    );
    const files = new Map<string, Uint8Array>();
    for (const { path, blob } of assets) files.set(path, new Uint8Array(await blob.arrayBuffer()));
    const name = freeName('autosave.rigwire.json', files);
    files.set(name, encodeText(scene?.text ?? ''));
    return { source: sourceAmong(name, files), view: saved?.view };
  }

  async saveView(id: string, view: unknown): Promise<void> {
    await this.views.put({ id, view });
  }

  remove(id: string): Promise<void> {
    return this.transaction(async () => {
      await this.assets.where({ scene: id }).delete();
      await Promise.all([this.entries, this.texts, this.views].map((table) => table.delete(id)));
    });
  }

  private transaction<T>(work: () => Promise<T>): Promise<T> {
    return this.database.transaction('rw', this.database.tables, work);
  }
}
