// Plays a scene in an application's own three.js scene. It has no commands, and reads only Rigwire's own files.

import type { Object3D } from 'three';
import type { ViewOptions } from '../scene-view.ts';
import { openPlayer, type Player } from './live-player.ts';

export type { Player };

export interface PlayerOptions extends ViewOptions {
  /** Hears of files that are missing, and of a worker that fails. The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /**
   * With `true`, simulations run in a worker, so that a heavy one does not stall the page. For a plug-in's nodes,
   * give a function that starts a worker of your own, which imports the plug-in and `rigwire/worker`.
   */
  readonly worker?: boolean | (() => Worker);
}

const builtInWorker = async (): Promise<Worker> =>
  (await import('./start-worker.ts')).startWorker();

/** Opens a `.rigwire.zip` or `.rigwire.json` file, by its URL or as bytes, and plays it under `parent`. */
export async function playScene(
  file: string | URL | Uint8Array | ArrayBuffer,
  parent: Object3D,
  options: PlayerOptions = {},
): Promise<Player> {
  const { onWarning = console.warn, worker } = options;
  const startWorker = worker === true ? builtInWorker : worker || undefined;
  const player = await openPlayer(file, options, onWarning, startWorker);
  parent.add(player.object);
  return player;
}
