// Which scene is open, and how it is kept. Opening another never overwrites the one before.

import { checkValues } from '../commands/readers.ts';
import { Session } from '../commands/session.ts';
import { sourceAmong, stemOf, type Source } from '../commands/source.ts';
import { messageOf } from '../document/errors.ts';
import { emptyDocument } from '../document/types.ts';
import { plugins } from '../kit/plugins.ts';
import { loadTypes } from '../kit/registry.ts';
import { sceneFrom } from '../scene/open.ts';
import { OpenScene, type SceneOptions } from '../scene/scene.ts';
import type { Bundle } from '../script/bundle.ts';
import { Autosave, randomId, type SaveState } from '../storage/autosave.ts';
import { isStorageFull } from '../storage/frames.ts';
import { isOvertaken, Library, type SceneEntry } from '../storage/library.ts';
import type { Version } from '../storage/versions.ts';
import { actionsOf } from './commands/actions.ts';
import { Asking } from './commands/asking.svelte.ts';
import { Disk } from './disk.svelte.ts';
import { Dock } from './dock/dock.svelte.ts';
import { draft } from './drafts.svelte.ts';
import { Editor, type ViewState } from './editor.svelte.ts';
import { EXAMPLES, type Example } from './examples.ts';
import { locale, named, t } from './locale.svelte.ts';
import { Notices } from './notices.svelte.ts';
import { keepPreferences, restorePreferences } from './preferences.ts';
import { Renders } from './render/renders.svelte.ts';
import { Transcript } from './scripting/transcript.svelte.ts';
import { Workshop } from './scripting/workshop.svelte.ts';

const VIEW_DELAY = 300;

export class Desk {
  editor = $state.raw() as Editor;
  name = $state('');
  saveState = $state<SaveState>('saved');
  /** Why the browser does not store the scene, while it does not. */
  saveFailure = $state<string>();
  /** What is shown over the panels. */
  dialog = $state<'palette' | 'gallery' | 'versions' | 'sharing' | 'shortcuts' | 'tour'>();
  readonly dock = new Dock();
  readonly disk = new Disk(this);
  /** By id. Plug-ins add theirs, and come and go with the editor. */
  readonly actions = $derived.by(() => (void this.editor, actionsOf(this)));
  readonly session = new Session();
  readonly notices = new Notices(this.session);
  readonly workshop = new Workshop(this.session, () => this.reopen());
  readonly asking = new Asking(this);
  readonly renders = new Renders(this);
  /** The commands that have been run, in all scenes. */
  readonly commands = new Transcript();
  private readonly library = new Library();
  private autosave?: Autosave;
  private isExample = false;
  private viewTimer?: ReturnType<typeof setTimeout>;
  private readonly options: SceneOptions = { session: this.session };

  /** Opens what `rigwire open` was given, or else this tab's last scene, or else an example. */
  async start(): Promise<void> {
    const [stored, offer, offered] = await Promise.all([
      this.storedScenes(),
      fetchJson<{ id: string; name: string } | null>('offer.json', null),
      fetchJson<Bundle[]>('plugins.json', []),
      restorePreferences(this.session),
    ]);
    await this.workshop.start(offered);
    if (plugins.size) await locale.adopt(this.session.preferences);
    const isKept = (wanted: unknown): boolean => stored.some(({ id }) => id === wanted);
    if (await this.openLink()) return;
    if (offer && !isKept(offer.id) && !isKept(history.state?.scene)) {
      await this.notices.attempt(async () => {
        const bytes = new Uint8Array(await (await fetch('offer.rigwire.zip')).arrayBuffer());
        await this.open(sourceAmong(offer.name, new Map([[offer.name, bytes]])), offer);
      });
    } else {
      const wanted: unknown = history.state?.scene ?? offer?.id;
      const last = stored.find(({ id }) => id === wanted) ?? stored.at(0);
      if (last) await this.notices.attempt(() => this.openStored(last));
    }
    if (!this.editor) await this.openExample(EXAMPLES[0]);
  }

  /** Opens the scene that the address holds, if it holds one, as a new scene. Says whether it did. */
  async openLink(): Promise<boolean> {
    const { hash, pathname, search } = location;
    if (!/[#&]scene=/.test(hash)) return false;
    history.replaceState(history.state, '', pathname + search);
    return this.notices.attempt(async () => {
      const { source, name } = (await import('../formats/html/link.ts')).readLink(hash);
      await this.open(source, { name: name || t('Untitled') });
    });
  }

  /** Starts an action, and shows why if it fails. */
  act(id: string): void {
    draft.commit();
    void this.notices.attempt(async () => this.actions.get(id)?.run());
  }

  async storedScenes(): Promise<SceneEntry[]> {
    return this.library.list().catch((error) => {
      this.noteState('failed', error);
      return [];
    });
  }

  get currentId(): string | undefined {
    return this.autosave?.entry.id;
  }

  /** Whether the open scene is an example that has not been edited. */
  get showsExample(): boolean {
    return this.isExample && !this.autosave?.entry.edited;
  }

  async openEmpty(): Promise<void> {
    this.notices.list = [];
    await this.show(new OpenScene(emptyDocument(), this.options), { name: t('Untitled') });
  }

  async open(source: Source, entry: Partial<SceneEntry> = {}): Promise<void> {
    const scene = await sceneFrom(source, this.options);
    await this.show(scene, { name: stemOf(source.name), ...entry });
  }

  async openExample(example: Example): Promise<void> {
    const scene = await sceneFrom(await example.load(), this.options);
    await this.show(scene, { name: named(example.name) }, {}, true);
    this.editor.playback.play();
  }

  async openStored({ id }: SceneEntry): Promise<void> {
    const { entry, source, view } = await this.library.load(id);
    await this.show(
      await sceneFrom(source, this.options),
      { ...entry, writer: undefined },
      (view ?? {}) as ViewState,
    );
  }

  /** Shows what another tab has since made of this scene. */
  async catchUp(): Promise<void> {
    const { autosave } = this;
    const stored = autosave && (await this.library.find(autosave.entry.id).catch(() => undefined));
    if (!stored?.edited || autosave !== this.autosave || this.saveState !== 'saved') return;
    if (!isOvertaken(autosave!.entry, stored)) return;
    await this.openStored(stored);
    this.notices.show('done', t('This is the scene as another tab has left it.'));
  }

  async versions(): Promise<Version[]> {
    await this.autosave?.flush();
    return this.library.versionsOf(this.currentId ?? '');
  }

  /** The scene as it was until now becomes a version in its turn. A copy leaves the scene alone. */
  async restore({ savedAt }: Version, copyName?: string): Promise<void> {
    const { source } = await this.library.load(this.currentId ?? '', savedAt);
    const entry = copyName === undefined ? this.autosave?.entry : { name: copyName };
    const scene = await sceneFrom(source, this.options);
    await this.show(scene, { ...entry, edited: true, isUnsaved: true }, { ...this.editor.view });
    this.describe({}, true);
  }

  /** Changes what the list of scenes says of this one. With `isVersion`, what is stored so far becomes an earlier version. */
  describe(change: Partial<SceneEntry>, isVersion = false): void {
    this.autosave?.update(change, isVersion);
  }

  forget({ id }: SceneEntry): Promise<void> {
    return this.library.remove(id);
  }

  rename(name: string): void {
    this.name = name.trim() || this.name;
    this.describe({ name: this.name });
  }

  flush(): void {
    void this.autosave?.flush();
  }

  /** The same scene with its history, for when node types have come or gone. */
  private async reopen(): Promise<void> {
    const { scene: old, view } = this.editor;
    await Promise.all([
      loadTypes(old.store.items.values()),
      locale.adopt(this.session.preferences),
    ]);
    for (const item of old.store.items.values()) checkValues(item);
    const scene = old.sibling(old.store.snapshot());
    scene.history.reset(old.history.state);
    Object.assign(scene.selection, old.selection);
    await this.show(
      scene,
      { ...this.autosave?.entry, isUnsaved: this.disk.isUnsaved },
      { ...view, time: old.time },
      this.showsExample,
    );
  }

  private async show(
    scene: OpenScene,
    given: Partial<SceneEntry>,
    view: ViewState = {},
    isExample = false,
  ): Promise<void> {
    const entry = { id: randomId(), name: '', savedAt: 0, edited: false, ...given };
    const isAtRisk =
      this.saveState === 'failed' &&
      entry.id !== this.currentId &&
      this.editor &&
      this.disk.isUnsaved;
    if (isAtRisk && !confirm(t('“%1” is neither stored nor saved. Discard it?', this.name))) return;
    await this.close(entry.id);
    this.name = entry.name;
    if (this.saveState !== 'failed') this.saveState = 'saved';
    scene.runner.watch(this.commands.watcher());
    scene.subscribe(() => keepPreferences(this.session));
    this.editor = new Editor(scene, this.notices, view, this.workshop.loaded, () => {
      clearTimeout(this.viewTimer);
      const store = (): unknown =>
        this.library.saveView(autosave.entry.id, view).catch(() => undefined);
      this.viewTimer = setTimeout(store, VIEW_DELAY);
    });
    this.renders.serve(this.editor);
    this.disk.adopt(entry.file, entry.isUnsaved);
    const autosave = new Autosave(this.library, entry, scene.store, {
      onState: (state, error) => this.noteState(state, error),
      onFork: (id) => this.noteFork(id),
    });
    this.autosave = autosave;
    this.isExample = isExample;
    if (!isExample && !entry.savedAt) this.describe({});
    history.replaceState({ scene: entry.id }, '');
  }

  private noteState(state: SaveState, error?: unknown): void {
    if (state === 'saving' && this.saveState === 'failed') return;
    this.saveState = state;
    this.saveFailure =
      state !== 'failed'
        ? undefined
        : isStorageFull(error)
          ? t('its storage is full')
          : messageOf(error);
  }

  private noteFork(id: string): string {
    const old = this.name;
    this.name = t('%1 (copy)', old);
    this.disk.file = undefined;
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

  /** A scene that was only looked at is not kept. */
  private async close(nextId: string): Promise<void> {
    if (!this.autosave) return;
    const { entry } = this.autosave;
    if (this.session.recording?.isOn)
      this.notices.show(
        'warning',
        t('Recording has stopped, because a macro belongs to one scene.'),
      );
    this.session.recording?.stop();
    this.editor.close();
    await this.autosave.stop();
    if (entry.edited || entry.id === nextId) return;
    clearTimeout(this.viewTimer);
    await this.library.remove(entry.id, true).catch(() => undefined);
  }
}

async function fetchJson<T>(file: string, otherwise: T): Promise<T> {
  return fetch(file)
    .then((response) => response.json())
    .catch(() => otherwise);
}
