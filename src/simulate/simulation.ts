// One simulation at any time. It goes on from the latest frame that it has, live or cached, and
// starts again only if there is none.

import type { Item } from '../document/types.ts';
import { Services, type SceneVersion } from '../graph/evaluate/version.ts';
import { blendFrames } from '../geometry/blend.ts';
import { copyCloud, EMPTY_CLOUD, type Cloud } from '../geometry/cloud.ts';
import type { FrameCache } from './cache.ts';
import { Stepper, type Checkpoint } from './stepper.ts';
import { Timeline } from './timeline.ts';

/** What all the simulations of a scene share. */
export interface Workshop {
  cache: FrameCache;
  threads: number;
  /** How many steps have been computed. */
  steps: number;
}

export class Simulation {
  timeline!: Timeline;
  /** The simulations that feed this one keep step with it, and so have live particles of their own. */
  readonly services = new Services();
  stepper?: Stepper;
  /** The step before the live one, kept while the time lies between the two. */
  private previous?: Checkpoint;
  private blended?: { key: string; cloud: Cloud };

  constructor(private readonly workshop: Workshop) {}

  update(version: SceneVersion, item: Item): this {
    const earlier = this.timeline as Timeline | undefined;
    if (earlier?.isCurrent(version, item)) return this;
    this.timeline = undefined as never;
    this.timeline = new Timeline(version, item, this.services, earlier);
    return this;
  }

  /** It names the particles at a time, without computing them. */
  keyAt(time: number): string {
    const [before, after] = this.timeline.stepsAround(time);
    if (before < 0) return '';
    return this.timeline.keyAt(after) + (before === after ? '' : ` ${time}`);
  }

  /** Gives the particles, and the frame that they lead up to. */
  cloudAt(time: number): { cloud: Cloud; frame?: Checkpoint } {
    const [before, after] = this.timeline.stepsAround(time);
    if (before < 0) return { cloud: EMPTY_CLOUD };
    const key = this.keyAt(time);
    if (before === after) {
      this.previous = this.blended = undefined;
      const frame = this.frameAt(after);
      return { cloud: frame, frame };
    }
    if (this.blended?.key !== key) {
      let first = this.frameAt(before);
      if (first === this.stepper?.frame) first = this.previous = copyCloud(first);
      this.blended = { key, cloud: blendFrames(first, this.frameAt(after), time) };
    }
    return { cloud: this.blended.cloud, frame: this.frameAt(after) };
  }

  frameAt(step: number): Checkpoint {
    const key = this.timeline.keyAt(step);
    const held = [this.stepper?.frame, this.previous].find((frame) => frame?.key === key);
    return held ?? this.workshop.cache.get(key) ?? this.advance(step);
  }

  /** Computes up to a step; or, past the deadline, at least one more. Gives the frame that it reached. */
  advance(target: number, deadline = Infinity): Checkpoint {
    const { timeline, workshop } = this;
    if (this.stepper?.program.key !== timeline.program.key) {
      this.stepper = new Stepper(timeline.program, workshop.threads);
    }
    const { stepper } = this;
    for (let step = this.resume(stepper, target) + 1; step <= target; step++) {
      const key = timeline.keyAt(step);
      workshop.cache.offer(stepper.step(timeline.inputsAt(step), key), step, timeline);
      workshop.steps++;
      if (performance.now() > deadline) break;
    }
    return stepper.frame as Checkpoint;
  }

  /** Makes the latest known step up to `target` the live one, and gives it; or −1 for a fresh start. */
  private resume(stepper: Stepper, target: number): number {
    const { cache } = this.workshop;
    for (let step = target; step >= 0; step--) {
      const key = this.timeline.keyAt(step);
      if (stepper.frame?.key === key) return step;
      const frame = this.previous?.key === key ? this.previous : cache.has(key) && cache.get(key);
      if (!frame) continue;
      stepper.restore(frame);
      return step;
    }
    stepper.restore(undefined);
    return -1;
  }
}
