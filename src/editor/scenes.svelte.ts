// Which scene is open, and the ways to open another. That never overwrites the one before.

import { tick } from 'svelte';
import { sceneFrom } from '../commands/scene/open.ts';
import { OpenScene, type SceneOptions } from '../commands/scene/scene.ts';
import type { Session } from '../commands/session.ts';
import { emptyDocument } from '../document/types.ts';
import { loadTypes } from '../kit/registry.ts';
import { checkValues } from '../scene/files/readers.ts';
import { sourceAmong, stemOf, type Source } from '../scene/files/source.ts';
import { draft } from './drafts.svelte.ts';
import type { Editor } from './editor.svelte.ts';
import type { Example } from './examples.ts';
import { mainFiles, OWN_FILE, SIDE_FILE, type Files } from './files.ts';
import { importFiles } from './importing.ts';
import { locale, named, t } from './locale.svelte.ts';
import type { Notices } from './notices.svelte.ts';
import { randomId } from './storage/autosave.ts';
import type { SceneEntry } from './storage/library.ts';
import type { SceneStorage } from './storage/scene-storage.svelte.ts';
import type { Version } from './storage/versions.ts';
import type { ViewState } from './view-state.ts';

/** For deformers. The simulation's worker has threads of its own, so the page takes half of the cores. */
const THREADS = crossOriginIsolated ? Math.min(Math.ceil(navigator.hardwareConcurrency / 2), 4) : 1;

export class Scenes {
  /** There is one from when the first scene has opened, which is before any panel is shown. */
  editor = $state.raw() as Editor;
  private isExample = false;

  constructor(
    private readonly session: Session,
    readonly notices: Notices,
    readonly storage: SceneStorage,
    private readonly createEditor: (scene: OpenScene, view: ViewState) => Editor,
  ) {}

  async openEmpty(): Promise<void> {
    await this.show(new OpenScene(emptyDocument(), this.options), { name: t('Untitled') });
  }

  async open(source: Source, entry: Partial<SceneEntry> = {}): Promise<void> {
    await this.show(await this.read(source), { name: stemOf(source.name), ...entry });
  }

  async openExample(example: Example): Promise<void> {
    await this.show(await this.read(await example.load()), { name: named(example.name) }, {}, true);
    this.editor.playback.play();
  }

  async openStored({ id }: SceneEntry): Promise<void> {
    const { entry, source, view = {} } = await this.storage.library.load(id);
    await this.show(await this.read(source), { ...entry, writer: undefined }, view);
  }

  /** Opens the first of some files, and imports the others. */
  async openFiles(files: Files): Promise<void> {
    const [first, ...others] = mainFiles(files);
    if (first && (await this.notices.attempt(() => this.open(sourceAmong(first, files)))))
      await importFiles(this.editor, files, others);
  }

  /**
   * A dropped scene of Rigwire's own is opened. Anything else joins the scene that is open, unless
   * that is an example which the user has not touched.
   */
  receiveDrop(files: Files): Promise<void> {
    const names = mainFiles(files);
    const replaces = this.showsExample || OWN_FILE.test(names[0] ?? '');
    const isModel = names.some((name) => !SIDE_FILE.test(name));
    return replaces && isModel ? this.openFiles(files) : importFiles(this.editor, files);
  }

  /** Shows what another tab has since made of this scene. */
  async catchUp(): Promise<void> {
    const newer = await this.storage.newerEntry();
    if (!newer) return;
    await this.openStored(newer);
    this.notices.show('done', t('This is the scene as another tab has left it.'));
  }

  /** The scene as it was until now becomes a version in its turn. A copy leaves the scene alone. */
  async restore({ savedAt }: Version, copyName?: string): Promise<void> {
    const { storage } = this;
    const { source } = await storage.library.load(storage.entry?.id ?? '', savedAt);
    const entry = copyName === undefined ? storage.entry : { name: copyName };
    const scene = await this.read(source);
    await this.show(scene, { ...entry, edited: true, isUnsaved: true }, { ...this.editor.view });
    storage.update({}, true);
  }

  /** The same scene with its history, for when node types have come or gone. */
  async reopen(): Promise<void> {
    const { scene: old, view } = this.editor;
    await Promise.all([
      loadTypes(old.store.items.values()),
      locale.adopt(this.session.preferences),
    ]);
    for (const item of old.store.items.values()) checkValues(item);
    const scene = new OpenScene(old.store.snapshot(), this.options);
    scene.history.reset(old.history.state);
    Object.assign(scene.selection, old.selection);
    this.session.recording?.moveTo(scene);
    const { entry, isUnsaved } = this.storage;
    await this.show(scene, { ...entry, isUnsaved }, { ...view, time: old.time }, this.showsExample);
  }

  /** Whether the open scene is an example that has not been edited. */
  private get showsExample(): boolean {
    return this.isExample && !this.storage.entry?.edited;
  }

  private get options(): SceneOptions {
    return { session: this.session, threads: THREADS };
  }

  private read(source: Source): Promise<OpenScene> {
    return this.notices.reading(() => sceneFrom(source, this.options));
  }

  private async show(
    scene: OpenScene,
    given: Partial<SceneEntry>,
    view: ViewState = {},
    isExample = false,
  ): Promise<void> {
    const { storage, notices } = this;
    const entry = { id: randomId(), name: '', savedAt: 0, edited: false, ...given };
    draft.commit();
    if (this.editor && entry.id !== storage.entry?.id) {
      const wouldBeLost = storage.isAtRisk && storage.isUnsaved;
      if (wouldBeLost && !confirm(t('“%1” is neither stored nor saved. Discard it?', storage.name)))
        return scene.dispose();
      notices.leaveScene();
    }
    const { recording } = this.session;
    if (recording?.isOn && !recording.follows(scene)) {
      recording.stop();
      notices.show('warning', t('Recording has stopped, because a macro belongs to one scene.'));
    }
    this.editor?.close();
    await storage.detach(entry.id);
    const previous = this.editor?.scene;
    this.editor = this.createEditor(scene, view);
    // By then the panels have let go of it.
    void tick().then(() => previous?.dispose());
    this.isExample = isExample;
    storage.attach(this.editor, entry, view);
    if (!isExample && !entry.savedAt) storage.update();
  }
}
