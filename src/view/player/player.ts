// Plays a scene in an application's own three.js scene. It has no commands, and reads only Rigwire's own files.

import '../../formats/rigwire/readers.ts';
import { Group, type Object3D } from 'three';
import type { Scene } from '../../scene/public.ts';
import { readScene } from '../../scene/files/readers.ts';
import { lateTypes } from '../../kit/registry.ts';
import { LiveScene } from '../../scene/live-scene.ts';
import { sourceOf } from '../../scene/files/locations.ts';
import { LiveView, type SceneView, type ViewOptions } from '../scene-view.ts';
import { fetchTypes } from './late-types.ts';

/** In seconds. After a longer gap between two pictures the scene goes on from where it was, so a simulation never has to catch up. */
const LONGEST_STEP = 0.25;

export interface Player
  extends SceneView, Pick<Scene, 'time' | 'range' | 'setTime' | 'channel' | 'diagnostics'> {
  /** While it is on, each picture that is rendered moves the time on, round and round the range. */
  isPlaying: boolean;
}

export interface PlayerOptions extends ViewOptions {
  /** Hears of files that are missing. The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

/** @internal */
export class LivePlayer implements Player {
  readonly object = new Group();
  readonly view: LiveView;
  /** When the last picture was rendered, while it plays. */
  private shownAt?: number;
  private plays = true;

  constructor(
    readonly scene: LiveScene,
    options: ViewOptions,
  ) {
    scene.setTime(scene.range.start);
    this.view = new LiveView(scene, options);
    this.view.update();
    this.object.add(this.view.object).updateMatrixWorld = (force) => {
      this.tick();
      Group.prototype.updateMatrixWorld.call(this.object, force);
    };
  }

  get isPlaying(): boolean {
    return this.plays;
  }

  set isPlaying(isPlaying: boolean) {
    this.plays = isPlaying;
    this.shownAt = undefined;
  }

  get time(): number {
    return this.scene.time;
  }

  get range(): Player['range'] {
    return this.scene.range;
  }

  readonly setTime: Player['setTime'] = (seconds) => {
    this.scene.setTime(seconds);
    this.shownAt = undefined;
  };
  readonly channel: Player['channel'] = (address) => this.scene.channel(address);
  readonly diagnostics: Player['diagnostics'] = () => this.scene.diagnostics();
  readonly objectOf: Player['objectOf'] = (item) => this.view.objectOf(item);

  dispose(): void {
    this.isPlaying = false;
    this.view.dispose();
    this.scene.dispose();
    this.object.removeFromParent();
  }

  private tick(): void {
    if (!this.plays) return;
    const before = this.shownAt;
    const { start, end } = this.range;
    this.shownAt = performance.now() / 1000;
    if (before === undefined) return;
    const time = this.time + Math.min(this.shownAt - before, LONGEST_STEP);
    this.scene.setTime(time > end ? start + ((time - start) % (end - start) || 0) : time);
  }
}

/** Opens a `.rigwire.zip` or `.rigwire.json` file, by its URL or as bytes, and plays it under `parent`. */
export async function playScene(
  file: string | URL | Uint8Array | ArrayBuffer,
  parent: Object3D,
  options: PlayerOptions = {},
): Promise<Player> {
  const { onWarning = console.warn } = options;
  lateTypes.fetch = fetchTypes;
  const player = new LivePlayer(
    new LiveScene(await readScene(await sourceOf(file), onWarning), onWarning),
    options,
  );
  parent.add(player.object);
  return player;
}
