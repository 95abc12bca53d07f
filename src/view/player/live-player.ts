// A scene, its view and its clock: the player, apart from where its file and its worker come from.

import '../../formats/rigwire/readers.ts';
import { Group } from 'three';
import type { Warn } from '../../core/errors.ts';
import { lateTypes } from '../../kit/registry.ts';
import { sourceOf } from '../../scene/files/locations.ts';
import { readScene } from '../../scene/files/readers.ts';
import { LiveScene } from '../../scene/live-scene.ts';
import type { Scene } from '../../scene/public.ts';
import { LiveView, type SceneView, type ViewOptions } from '../scene-view.ts';
import { fetchParts } from './late-parts.ts';
import { fetchTypes } from './late-types.ts';
import type { WorkerSimulations } from './worker-simulations.ts';

/** In seconds. After a longer gap between two pictures the scene goes on from where it was, so a simulation never has to catch up. */
const LONGEST_STEP = 0.25;

export interface Player
  extends SceneView, Pick<Scene, 'time' | 'range' | 'setTime' | 'channel' | 'diagnostics'> {
  /** While it is on, each picture that is rendered moves the time on, round and round the range. */
  isPlaying: boolean;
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
    readonly simulations?: WorkerSimulations,
  ) {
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
    this.simulations?.close();
    this.view.dispose();
    this.scene.dispose();
    this.object.removeFromParent();
  }

  private tick(): void {
    if (!this.plays) return;
    const before = this.shownAt;
    const { start, end } = this.scene.store.settings;
    this.shownAt = performance.now() / 1000;
    if (before === undefined) return;
    const step = Math.min(this.shownAt - before, LONGEST_STEP);
    const time = this.time + (this.simulations?.pace(step) ?? step);
    this.scene.setTime(time > end ? start + ((time - start) % (end - start) || 0) : time);
  }
}

/** @internal With `startWorker`, a scene that simulates does so in the worker that this gives. */
export async function openPlayer(
  file: string | URL | Uint8Array | ArrayBuffer,
  options: ViewOptions,
  warn: Warn,
  startWorker?: () => Worker | Promise<Worker>,
): Promise<LivePlayer> {
  lateTypes.fetch = fetchTypes;
  const scene = new LiveScene(await readScene(await sourceOf(file), warn), warn);
  scene.setTime(scene.range.start);
  await fetchParts(scene.evaluation.evaluator);
  const simulations =
    startWorker && scene.evaluation.evaluator.hasHistory
      ? await (await import('./worker-simulations.ts')).simulateIn(startWorker, scene)
      : undefined;
  const player = new LivePlayer(scene, options, simulations);
  // So the first picture is whole.
  await simulations?.settled();
  if (simulations) simulations.onChange = () => player.isPlaying || options.onLoad?.();
  return player;
}
