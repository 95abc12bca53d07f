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
import { Autosave, type SaveState } from '../storage/autosave.ts';
import { Library, type SceneEntry } from '../storage/library.ts';
import { Asking } from './commands/asking.svelte.ts';
import type { DRAWERS } from './commands/view-commands.ts';
import { Editor, type ViewState } from './editor.svelte.ts';
import { EXAMPLES, type Example } from './examples.ts';
import { locale, named, t } from './locale.svelte.ts';
import { Notices } from './notices.svelte.ts';
import { keepPreferences, restorePreferences } from './preferences.ts';
import { Transcript } from './scripting/transcript.svelte.ts';
import { Workshop } from './scripting/workshop.svelte.ts';

const VIEW_DELAY = 300;

export class Desk {
  editor = $state.raw() as Editor;
  name = $state('');
  saveState = $state<SaveState>('saved');
  /** What is shown beside the schematic. */
  drawer = $state<(typeof DRAWERS)[number]>('none');
  readonly session = new Session();
  readonly notices = new Notices(this.session);
  readonly workshop = new Workshop(this.session, () => this.reopen());
  readonly asking = new Asking(this);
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

  async storedScenes(): Promise<SceneEntry[]> {
    return this.library.list().catch(() => []);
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

  async openStored(entry: SceneEntry): Promise<void> {
    const { source, view } = await this.library.load(entry.id);
    await this.show(await sceneFrom(source, this.options), entry, (view ?? {}) as ViewState);
  }

  forget({ id }: SceneEntry): Promise<void> {
    return this.library.remove(id);
  }

  rename(name: string): void {
    this.name = name.trim() || this.name;
    this.autosave?.update({ name: this.name });
  }

  flush(): void {
    void this.autosave?.flush();
  }

  /** The same scene with its history, for when node types have come or gone. */
  private async reopen(): Promise<void> {
    const { scene: old, view, panel } = this.editor;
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
      this.autosave?.entry ?? {},
      { ...view, time: old.time },
      this.showsExample,
    );
    this.editor.panel = panel;
  }

  private async show(
    scene: OpenScene,
    given: Partial<SceneEntry>,
    view: ViewState = {},
    isExample = false,
  ): Promise<void> {
    const entry = { id: randomId(), name: '', savedAt: 0, edited: false, ...given };
    await this.close(entry.id);
    this.name = entry.name;
    this.saveState = 'saved';
    scene.runner.watch(this.commands.watcher());
    scene.subscribe(() => keepPreferences(this.session));
    this.editor = new Editor(scene, this.notices, view, this.workshop.loaded, () => {
      clearTimeout(this.viewTimer);
      const store = (): unknown => this.library.saveView(entry.id, view).catch(() => undefined);
      this.viewTimer = setTimeout(store, VIEW_DELAY);
    });
    this.autosave = new Autosave(this.library, entry, scene.store, (state, error) => {
      if (state === 'failed' && this.saveState !== 'failed') {
        this.notices.show(
          'warning',
          t(
            'This browser cannot store the scene (%1). Use Save to keep your work.',
            messageOf(error),
          ),
        );
      }
      if (state !== 'saving' || this.saveState !== 'failed') this.saveState = state;
    });
    this.isExample = isExample;
    if (!isExample) this.autosave.update({});
    history.replaceState({ scene: entry.id }, '');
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
    await this.library.remove(entry.id).catch(() => undefined);
  }
}

function randomId(): string {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((word) => word.toString(36)).join('-');
}

async function fetchJson<T>(file: string, otherwise: T): Promise<T> {
  return fetch(file)
    .then((response) => response.json())
    .catch(() => otherwise);
}
