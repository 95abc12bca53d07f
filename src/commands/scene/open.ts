// The ways to get a scene.

import { SCENE_SANDBOX } from '../run/options.ts';
import type { Scene } from '../../scene/public.ts';
import { isMacro, readScene } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import { InputError } from '../../core/errors.ts';
import { emptyDocument } from '../../document/types.ts';
import { node, openSource, sourceOf } from '../../scene/files/locations.ts';
import { OpenScene, sessionFor, type SceneOptions } from './scene.ts';

export function createScene(options?: SceneOptions): Scene {
  return new OpenScene(emptyDocument(), options);
}

/** Opens any format that Rigwire reads, from a path (in Node), a URL, or the file's bytes. */
export async function openScene(
  file: string | URL | Uint8Array | ArrayBuffer,
  options?: SceneOptions,
): Promise<Scene> {
  return sceneFrom(await sourceOf(file), options);
}

/** @internal */
export async function sceneFrom(source: Source, options: SceneOptions = {}): Promise<OpenScene> {
  const session = sessionFor(options);
  if (!isMacro(source))
    return new OpenScene(await readScene(source, session.warn), { ...options, session });
  const scene = new OpenScene(emptyDocument(), { ...options, session });
  try {
    await scene.perform(source, { sandbox: SCENE_SANDBOX });
  } catch (error) {
    scene.dispose();
    throw error;
  }
  scene.history.reset();
  return scene;
}

/** Loads a plug-in by its path, in Node, so that its failures carry its name. Do so before opening scenes that use it. */
export async function loadPlugin(file: string | URL): Promise<void> {
  if (!node) throw new InputError('in a page, import the plug-in');
  await (await import('../script/node-modules.ts')).installFile(await openSource(file));
}
