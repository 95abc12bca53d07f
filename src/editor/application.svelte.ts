// Puts together the parts of the editor that outlast a scene. Each is given the others that it needs.

import type { OpenScene } from '../commands/scene/scene.ts';
import { Session } from '../commands/session.ts';
import { Actions } from './commands/actions.svelte.ts';
import { commandActions } from './commands/command-actions.ts';
import { editorActions, type DialogName } from './commands/editor-actions.ts';
import { Prompts } from './commands/prompts.svelte.ts';
import { Dock } from './dock/dock.svelte.ts';
import { Editor } from './editor.svelte.ts';
import { Notices } from './notices.svelte.ts';
import { savePreferences } from './preferences.ts';
import { Renders } from './render/renders.svelte.ts';
import { Scenes } from './scenes.svelte.ts';
import { Plugins } from './scripting/plugins.svelte.ts';
import { Scripts } from './scripting/scripts.svelte.ts';
import { Transcript } from './scripting/transcript.svelte.ts';
import { SceneStorage } from './storage/scene-storage.svelte.ts';
import type { ViewState } from './view-state.ts';

export class Application {
  /** What is shown over the panels. */
  dialog = $state<DialogName>();
  readonly session = new Session();
  readonly notices = new Notices(this.session);
  readonly dock = new Dock();
  /** The commands that have been run, in all scenes. */
  readonly transcript = new Transcript();
  readonly storage = new SceneStorage(this.notices);
  readonly renders = new Renders(this.notices, this.storage, () => this.dock.show('render'));
  readonly scenes: Scenes = new Scenes(this.session, this.notices, this.storage, (scene, view) =>
    this.createEditor(scene, view),
  );
  readonly scripts = new Scripts(this.session);
  readonly plugins = new Plugins(this.session.log, () => this.scenes.reopen());
  readonly prompts = new Prompts(this.scripts, this.scenes);
  readonly actions = new Actions(this.notices, () => [
    ...editorActions(this.scenes, this.dock, this.prompts, (name) => (this.dialog = name)),
    ...commandActions(this.scenes.editor, this.prompts),
  ]);

  private createEditor(scene: OpenScene, view: ViewState): Editor {
    const { notices, storage } = this;
    scene.runner.watch(this.transcript.watcher());
    scene.runner.watch(notices.watcher(scene.history));
    scene.subscribe(() => savePreferences(this.session));
    notices.scene = scene;
    const editor = new Editor(scene, notices, view, this.plugins.loaded, () =>
      storage.saveViewSoon(),
    );
    this.renders.serve(editor);
    return editor;
  }
}
