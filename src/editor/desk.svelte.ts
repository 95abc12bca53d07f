// Which scene is open, and how it is kept. Opening another never overwrites the one before.

import { tick } from 'svelte';
import { checkValues } from '../scene/files/readers.ts';
import { Session } from '../commands/session.ts';
import { sourceAmong, stemOf, type Source } from '../scene/files/source.ts';
import { emptyDocument } from '../document/types.ts';
import { plugins } from '../core/plugins.ts';
import { loadTypes } from '../kit/registry.ts';
import { sceneFrom } from '../commands/scene/open.ts';
import { OpenScene, type SceneOptions } from '../commands/scene/scene.ts';
import type { Bundle } from '../commands/script/bundle.ts';
import { Autosave, randomId, type SaveState } from './storage/autosave.ts';
import { dropLastEdits, listLastEdits } from './storage/last-edits.ts';
import { isOvertaken, Library, type SceneEntry } from './storage/library.ts';
import type { Version } from './storage/versions.ts';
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
import { Safekeeping } from './safekeeping.svelte.ts';
import { Transcript } from './scripting/transcript.svelte.ts';
import { Workshop } from './scripting/workshop.svelte.ts';

const VIEW_DELAY = 300;

export class Desk {
  editor = $state.raw() as Editor;
  name = $state('');
  readonly safekeeping = new Safekeeping();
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
    this.session.save = this.asking.options().save;
    const [stored, offer, offered] = await Promise.all([
      this.recoverLastEdits().then(() => this.storedScenes()),
      fetchJson<{ id: string; name: string } | null>('offer.json', null),
      fetchJson<Bundle[]>('plugins.json', []),
      restorePreferences(this.session),
    ]);
    await this.workshop.start(offered);
    this.library.watch(() => void this.checkStored());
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
      this.safekeeping.note('failed', error);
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
    await this.show(new OpenScene(emptyDocument(), this.options), { name: t('Untitled') });
  }

  async open(source: Source, entry: Partial<SceneEntry> = {}): Promise<void> {
    const scene = await this.read(source);
    await this.show(scene, { name: stemOf(source.name), ...entry });
  }

  async openExample(example: Example): Promise<void> {
    const scene = await this.read(await example.load());
    await this.show(scene, { name: named(example.name) }, {}, true);
    this.editor.playback.play();
  }

  async openStored({ id }: SceneEntry): Promise<void> {
    const { entry, source, view } = await this.library.load(id);
    await this.show(
      await this.read(source),
      { ...entry, writer: undefined },
      (view ?? {}) as ViewState,
    );
  }

  /** Shows what another tab has since made of this scene. */
  async catchUp(): Promise<void> {
    const stored = await this.checkStored();
    if (!stored?.edited || !this.autosave || !isOvertaken(this.autosave.entry, stored)) return;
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
    const scene = await this.read(source);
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

  /** Keeps all that is on screen, for a page that is closing. Says whether nothing would be lost. */
  leave(): boolean {
    draft.commit();
    const { state } = this.safekeeping;
    if (state === 'saving' && this.autosave?.leave()) return true;
    this.flush();
    return state === 'saved' || (state !== 'deleted' && !this.disk.isUnsaved);
  }

  private async recoverLastEdits(): Promise<void> {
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
  }

  /** The library's entry for the open scene, while nothing waits to be stored. It notes a scene that has been deleted. */
  private async checkStored(): Promise<SceneEntry | undefined> {
    const { autosave, safekeeping } = this;
    const savedAt = autosave?.entry.savedAt;
    const isAtRest = (): boolean =>
      safekeeping.state === 'saved' && this.autosave?.entry.savedAt === savedAt;
    if (!autosave || !savedAt || !isAtRest()) return undefined;
    const stored = await this.library.find(autosave.entry.id).catch(() => null);
    if (stored === null || autosave !== this.autosave || !isAtRest()) return undefined;
    if (!stored && autosave.entry.edited) safekeeping.note('deleted');
    // Another tab drops a scene that it has only looked at.
    else if (!stored) this.describe({});
    return stored;
  }

  private read(source: Source): Promise<OpenScene> {
    return this.notices.reading(() => sceneFrom(source, this.options));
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
    this.session.recording?.moveTo(scene.runner.context);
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
    draft.commit();
    const { safekeeping } = this;
    const isAtRisk =
      safekeeping.isAtRisk && entry.id !== this.currentId && this.editor && this.disk.isUnsaved;
    if (isAtRisk && !confirm(t('“%1” is neither stored nor saved. Discard it?', this.name)))
      return scene.dispose();
    if (this.editor && entry.id !== this.currentId) this.notices.leaveScene();
    const { recording } = this.session;
    if (recording?.isOn && !recording.follows(scene.runner)) {
      recording.stop();
      this.notices.show(
        'warning',
        t('Recording has stopped, because a macro belongs to one scene.'),
      );
    }
    await this.close(entry.id);
    const previous = this.editor?.scene;
    this.name = entry.name;
    if (safekeeping.state !== 'failed') safekeeping.note('saved');
    scene.runner.watch(this.commands.watcher());
    scene.runner.watch(this.notices.watcher(scene.history));
    scene.subscribe(() => keepPreferences(this.session));
    this.editor = new Editor(scene, this.notices, view, this.workshop.loaded, () => {
      clearTimeout(this.viewTimer);
      const store = (): unknown =>
        this.library.saveView(autosave.entry.id, view).catch(() => undefined);
      this.viewTimer = setTimeout(store, VIEW_DELAY);
    });
    // By then the panels have let go of it.
    void tick().then(() => previous?.dispose());
    this.renders.serve(this.editor);
    this.notices.serve(this.editor);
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
    this.safekeeping.note(state, error);
    if (state === 'saved' && this.autosave?.entry.edited) void this.safekeeping.askToPersist();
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
