// Stores a scene after each edit: at once when that is cheap, and a moment later for a large scene.

import { assetsInUse } from '../../scene/files/assets.ts';
import type { Store } from '../../document/store.ts';
import { dropLastEdits, leaveLastEdits } from './last-edits.ts';
import { WriteConflict, type Library, type SceneEntry } from './library.ts';

export type SaveState = 'saved' | 'saving' | 'failed';

export interface AutosaveHost {
  onState(state: SaveState, error?: unknown): void;
  /** Another tab has stored this scene. The edits here go on as a new one, whose name this gives. */
  onFork(id: string): string;
}

/** Writing the text may take about this share of the main thread's time. */
const DUTY = 1 / 50;
/** In milliseconds: the longest that an edit waits to be stored. */
const MAX_DELAY = 500;

export function randomId(): string {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((word) => word.toString(36)).join('-');
}

export class Autosave {
  entry: SceneEntry;
  private timer?: ReturnType<typeof setTimeout>;
  private writing: Promise<void> = Promise.resolve();
  private cost = 0;
  private keepsPrevious = false;
  /** The assets that the library is known to hold. */
  private storedAssets: ReadonlySet<Uint8Array>;
  private readonly stopObserving: () => void;

  constructor(
    private readonly library: Pick<Library, 'save' | 'lastEditsOf'>,
    entry: SceneEntry,
    private readonly store: Store,
    private readonly host: AutosaveHost,
  ) {
    this.entry = { ...entry, writer: entry.writer ?? randomId() };
    this.storedAssets = new Set(entry.revision ? assetsInUse(store).values() : []);
    this.stopObserving = store.observe(() => this.update({ edited: true, isUnsaved: true }));
  }

  /** Changes what the list of scenes says of this one, and stores it soon. */
  update(change: Partial<SceneEntry>, keepsPrevious = false): void {
    Object.assign(this.entry, change);
    this.keepsPrevious ||= keepsPrevious;
    if (this.timer !== undefined) return;
    this.host.onState('saving');
    this.timer = setTimeout(() => void this.flush(), Math.min(this.cost / DUTY, MAX_DELAY));
  }

  /** Settles once all edits so far are stored, or have failed to be. */
  flush(): Promise<void> {
    if (this.timer === undefined) return this.writing;
    clearTimeout(this.timer);
    this.timer = undefined;
    const start = performance.now();
    const { id } = this.entry;
    const { keepsPrevious } = this;
    this.keepsPrevious = false;
    // Versions are told apart by their times.
    Object.assign(this.entry, { savedAt: Math.max(Date.now(), this.entry.savedAt + 1) });
    const writing: Promise<void> = this.library
      .save({ ...this.entry }, this.store, keepsPrevious)
      .then(
        (assets) => {
          this.storedAssets = new Set(assets);
          if (this.timer !== undefined || this.writing !== writing) return;
          dropLastEdits(id);
          this.host.onState('saved');
        },
        (error) => {
          if (error instanceof WriteConflict) return id === this.entry.id ? this.fork() : undefined;
          this.keepsPrevious ||= keepsPrevious;
          this.host.onState('failed', error);
        },
      );
    this.cost = performance.now() - start;
    return (this.writing = writing);
  }

  /** For a page that is closing. Says whether all edits so far will be there when it opens again. */
  leave(): boolean {
    void this.flush();
    const assets = [...assetsInUse(this.store).values()];
    if (!assets.every((bytes) => this.storedAssets.has(bytes))) return false;
    try {
      const edits = this.library.lastEditsOf(this.entry, this.store, this.storedAssets);
      return edits !== undefined && leaveLastEdits(edits);
    } catch {
      // A scene that is too large to be written.
      return false;
    }
  }

  stop(): Promise<void> {
    this.stopObserving();
    return this.flush();
  }

  private fork(): Promise<void> {
    dropLastEdits(this.entry.id);
    const id = randomId();
    this.update({ id, name: this.host.onFork(id), edited: true, file: undefined });
    return this.flush();
  }
}
