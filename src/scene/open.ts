// The ways to get a scene.

import { isMacro, readScene } from '../commands/readers.ts';
import { sourceAmong, type Source } from '../commands/source.ts';
import { emptyDocument } from '../document/types.ts';
import { openSource } from './locations.ts';
import { OpenScene, type Scene, type SceneOptions } from './scene.ts';

export function createScene(options?: SceneOptions): Scene {
  return new OpenScene(emptyDocument(), options);
}

/** Opens any format that Rigwire reads, from a path (in Node), a URL, or the file's bytes. */
export async function openScene(
  file: string | URL | Uint8Array | ArrayBuffer,
  options?: SceneOptions,
): Promise<Scene> {
  if (typeof file === 'string' || file instanceof URL) {
    return sceneFrom(await openSource(file), options);
  }
  const name = 'the given bytes';
  return sceneFrom(sourceAmong(name, new Map([[name, new Uint8Array(file)]])), options);
}

/** @internal */
export async function sceneFrom(source: Source, options: SceneOptions = {}): Promise<OpenScene> {
  if (!isMacro(source)) {
    return new OpenScene(await readScene(source, options.onWarning ?? console.warn), options);
  }
  const scene = new OpenScene(emptyDocument(), options);
  await scene.perform(source, { save: undefined });
  scene.history.reset();
  return scene;
}
