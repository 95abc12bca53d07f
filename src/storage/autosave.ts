// Stores a scene after each edit: at once when that is cheap, and less often for a large scene.

import type { Store } from '../document/store.ts';
import type { Library, SceneEntry } from './library.ts';

export type SaveState = 'saved' | 'saving' | 'failed';

/** Writing the text may take about this share of the main thread's time. */
const DUTY = 1 / 8;

export class Autosave {
  private timer?: ReturnType<typeof setTimeout>;
  private writing: Promise<void> = Promise.resolve();
  private cost = 0;
  private readonly stopObserving: () => void;

  constructor(
    private readonly library: Library,
    public entry: SceneEntry,
    private readonly store: Store,
    private readonly onState: (state: SaveState, error?: unknown) => void,
  ) {
    this.stopObserving = store.observe(() => this.update({ edited: true }));
  }

  /** Changes what the list of scenes says of this one, and stores it soon. */
  update(change: Partial<SceneEntry>): void {
    Object.assign(this.entry, change);
    if (this.timer !== undefined) return;
    this.onState('saving');
    this.timer = setTimeout(() => void this.flush(), this.cost / DUTY);
  }

  /** Settles once all edits so far are stored, or have failed to be. */
  flush(): Promise<void> {
    if (this.timer === undefined) return this.writing;
    clearTimeout(this.timer);
    this.timer = undefined;
    const start = performance.now();
    const writing: Promise<void> = this.library
      .save({ ...this.entry, savedAt: Date.now() }, this.store)
      .then(
        () => {
          if (this.timer === undefined && this.writing === writing) this.onState('saved');
        },
        (error) => this.onState('failed', error),
      );
    this.cost = performance.now() - start;
    return (this.writing = writing);
  }

  stop(): Promise<void> {
    this.stopObserving();
    return this.flush();
  }
}
