// The solver host. A solver only takes a state one step on. Which steps are taken, what they start from and
// where their frames are kept is decided here, for particles, springs and plug-ins alike.

import { checkStepCount } from '../core/limits.ts';
import { MemoryCache } from './cache.ts';

/** What all the simulations of a scene share. */
export class SolverHost {
  cache = new MemoryCache();
  /** How many steps have been computed, by the simulations that can be baked. */
  steps = 0;
  /** The same for those whose states are a few numbers, and are kept only in memory. */
  packedSteps = 0;
}

export interface Solver<Frame, Inputs> {
  /**
   * The frame after `previous`, or else the first. It must depend on nothing but its arguments (S1). It may
   * reuse the arrays of the frame that it gave last, and must change no other.
   */
  step(previous: Frame | undefined, inputs: Inputs): Frame;
}

/**
 * A solver on its way through time. To reach a step, call `resume`, and then `take` for each step after the
 * one that it gives. The caller fetches the inputs, so it may pause between any two steps.
 */
export abstract class Simulation<Frame, Inputs> {
  /** The frame that the next step starts from. */
  live?: Frame;

  protected abstract readonly solver: Solver<Frame, Inputs>;
  /** No step after this one is at hand. */
  protected abstract readonly lastKnown: number;
  /** The frame of a step, if it is at hand and the solver can go on from it. */
  protected abstract resumable(step: number): Frame | undefined;
  protected abstract store(step: number, frame: Frame): void;

  /** Makes the latest known step up to `target` the live one, and gives it; or −1 for a fresh start. */
  resume(target: number): number {
    checkStepCount(target);
    for (let step = Math.min(target, this.lastKnown); step >= 0; step--) {
      const frame = this.resumable(step);
      if (!frame) continue;
      this.live = frame;
      return step;
    }
    this.live = undefined;
    return -1;
  }

  take(step: number, inputs: Inputs): Frame {
    const previous = this.live;
    // A step that throws may have overwritten half of it.
    this.live = undefined;
    this.live = this.solver.step(previous, inputs);
    this.store(step, this.live);
    return this.live;
  }
}
