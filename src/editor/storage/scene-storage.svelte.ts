// Where the open scene is kept: its entry in the browser's library, and its file on the disk.

import type { Step } from '../../commands/history.ts';
import { messageOf } from '../../core/errors.ts';
import { Deferred } from '../deferred.ts';
import { t } from '../locale.svelte.ts';
import type { Notices } from '../notices.svelte.ts';
import type { ReactiveScene } from '../reactive-scene.svelte.ts';
import type { ViewState } from '../view-state.ts';
import { Autosave, randomId, type SaveState } from './autosave.ts';
import { isStorageFull } from './frames.ts';
import { dropLastEdits, listLastEdits } from './last-edits.ts';
import { hasConflict, Library, type DiskFile, type SceneEntry } from './library.ts';
import type { Version } from './versions.ts';

const VIEW_DELAY = 300;

export class SceneStorage {
  readonly library = new Library();
  name = $state('');
  /** It is `deleted` when something else has taken the scene out of the browser. */
  state = $state<SaveState | 'deleted'>('saved');
  /** Why the browser does not store the scene, while it does not. */
  failure = $state<string>();
  /** Whether the browser has refused persistent storage, and so may delete every scene when it needs room. */
  isEvictable = $state(false);
  file = $state.raw<DiskFile>();
  /** The last undo step that a file has. With `null`, no file is known to match any step. */
  savedStep = $state.raw<Step | null>();
  private source = $state.raw<ReactiveScene>();
  private autosave?: Autosave;
  private viewSaving?: Deferred;
  private hasAskedToPersist = false;

  constructor(private readonly notices: Notices) {}

  get entry(): SceneEntry | undefined {
    return this.autosave?.entry;
  }

  /** Whether the scene has edits that no file has. */
  get isUnsaved(): boolean {
    return this.savedStep !== this.source?.history.past?.step;
  }

  /** Whether this tab has the only copy in the browser. */
  get isAtRisk(): boolean {
    return this.state === 'failed' || this.state === 'deleted';
  }

  /** Stores what closing pages have left, and watches for what other tabs do. */
  async start(): Promise<void> {
    const copyOf = (name: string): Partial<SceneEntry> => ({
      id: randomId(),
      name: t('%1 (copy)', name),
    });
    for (const edits of listLastEdits()) {
      await this.notices.attempt(async () => {
        await this.library.recover(edits, copyOf);
        dropLastEdits(edits.entry.id);
      });
    }
    this.library.watch(() => void this.checkStored());
  }

  /** From now on, each edit of this scene is stored. */
  attach(source: ReactiveScene, entry: SceneEntry, view: ViewState): void {
    this.source = source;
    this.name = entry.name;
    this.file = entry.file;
    this.savedStep = entry.isUnsaved ? null : source.history.past?.step;
    if (this.state !== 'failed') this.setState('saved');
    const autosave = new Autosave(this.library, entry, source.authored, {
      onState: (state, error) => this.onAutosave(state, error),
      onFork: (id) => this.fork(id),
    });
    this.autosave = autosave;
    this.viewSaving = new Deferred(
      () => this.library.saveView(autosave.entry.id, view).catch(() => undefined),
      VIEW_DELAY,
    );
    history.replaceState({ scene: entry.id }, '');
  }

  /** A scene that was only looked at is not kept, unless it is the next one too. */
  async detach(nextId: string): Promise<void> {
    if (!this.autosave) return;
    const { entry } = this.autosave;
    await this.autosave.stop();
    if (entry.edited || entry.id === nextId) return;
    this.viewSaving?.dispose();
    await this.library.remove(entry.id, true).catch(() => undefined);
  }

  list(): Promise<SceneEntry[]> {
    return this.library.list().catch((error) => {
      this.setState('failed', error);
      return [];
    });
  }

  async versions(): Promise<Version[]> {
    await this.autosave?.flush();
    return this.library.versionsOf(this.entry?.id ?? '');
  }

  /** Stores the scene with this change to its entry. With `isVersion`, what is stored so far becomes an earlier version. */
  update(change: Partial<SceneEntry> = {}, isVersion = false): void {
    this.autosave?.update(change, isVersion);
  }

  rename(name: string): void {
    this.name = name.trim() || this.name;
    this.update({ name: this.name });
  }

  saveViewSoon(): void {
    this.viewSaving?.postpone();
  }

  flush(): void {
    void this.autosave?.flush();
  }

  /** For a page that is closing. Says whether nothing would be lost. */
  leave(): boolean {
    const { state } = this;
    if (state === 'saving' && this.autosave?.leave()) return true;
    this.flush();
    return state === 'saved' || (state !== 'deleted' && !this.isUnsaved);
  }

  /** The scene's entry, if another tab has since stored edits to it. */
  async newerEntry(): Promise<SceneEntry | undefined> {
    const stored = await this.checkStored();
    return stored?.edited && this.entry && hasConflict(this.entry, stored) ? stored : undefined;
  }

  /** The library's entry for the scene, while nothing waits to be stored. It notes a scene that has been deleted. */
  private async checkStored(): Promise<SceneEntry | undefined> {
    const { entry } = this;
    const savedAt = entry?.savedAt;
    const isAtRest = (): boolean =>
      this.state === 'saved' && this.entry === entry && entry?.savedAt === savedAt;
    if (!entry || !savedAt || !isAtRest()) return undefined;
    const stored = await this.library.find(entry.id).catch(() => null);
    if (stored === null || !isAtRest()) return undefined;
    if (!stored && entry.edited) this.setState('deleted');
    // Another tab drops a scene that it has only looked at.
    else if (!stored) this.update();
    return stored;
  }

  private setState(state: SceneStorage['state'], error?: unknown): void {
    if (state === 'saving' && this.state === 'failed') return;
    this.state = state;
    if (state !== 'failed') this.failure = undefined;
    else this.failure = isStorageFull(error) ? t('its storage is full') : messageOf(error);
  }

  private onAutosave(state: SaveState, error?: unknown): void {
    this.setState(state, error);
    // Some browsers put the question to the user, so it waits until there is work to keep.
    if (state === 'saved' && this.entry?.edited) void this.askToPersist();
  }

  private async askToPersist(): Promise<void> {
    if (this.hasAskedToPersist) return;
    this.hasAskedToPersist = true;
    this.isEvictable = !(await navigator.storage?.persist?.().catch(() => false));
  }

  private fork(id: string): string {
    const old = this.name;
    this.name = t('%1 (copy)', old);
    this.file = undefined;
    history.replaceState({ scene: id }, '');
    this.notices.show(
      'warning',
      t(
        'Another tab has changed “%1”. Your work here goes on as “%2”, and both are under Open.',
        old,
        this.name,
      ),
    );
    return this.name;
  }
}
