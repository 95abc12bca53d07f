// Baking: finding the steps that a span of the scene's frames shows, and putting them in the cache.

import { InputError, located } from '../core/errors.ts';
import { checkLimit, checkStepCount, MAX_FRAMES } from '../core/limits.ts';
import type { Settings } from '../document/types.ts';
import type { SceneVersion } from '../graph/evaluate/version.ts';
import type { Job } from '../core/jobs.ts';
import type { Checkpoint } from './cache.ts';
import { SolverHost } from './host.ts';
import type { NodeSimulation } from './node-simulation.ts';
import { simulationsIn } from './node-solver.ts';
import { Simulator } from './simulator.ts';

export type Span = readonly [first: number, last: number];

/** A step that it takes to show a frame. */
export interface Need {
  readonly id: string;
  readonly name: string;
  readonly simulation: NodeSimulation;
  readonly frame: number;
  readonly step: number;
  /** How far along the whole list it is. */
  readonly share: number;
}

export function framesOf({ start, end, fps }: Settings): Span {
  return [Math.floor(start * fps + 1e-6), Math.ceil(end * fps - 1e-6) + 0];
}

/** For a job that visits each frame. */
export function checkSpan([first, last]: Span): void {
  checkLimit(last - first + 1, MAX_FRAMES, 'it would take % frames');
  if (![first, last].every(Number.isSafeInteger))
    throw new InputError('the range lies too far from 0 to count its frames');
}

/** The steps of one simulation after another, in rising order. */
export function* needsOf(version: SceneVersion, [first, last]: Span): Generator<Need> {
  const { fps } = version.document.settings;
  const all = simulationsIn(version.document);
  for (const [index, { id, name }] of all.entries()) {
    let simulation: NodeSimulation;
    try {
      simulation = version.services.get(Simulator).simulationOf(version, id);
      checkStepCount(simulation.clock.stepsAt(last / fps).at(-1) ?? 0);
      checkSpan([first, last]);
    } catch (error) {
      throw located(name, error);
    }
    for (let frame = first; frame <= last; frame++) {
      const share = (index + (frame - first + 1) / (last - first + 1)) / all.length;
      for (const step of simulation.clock.stepsAt(frame / fps))
        yield { id, name, simulation, frame, step, share };
    }
  }
}

/** Puts those steps in the cache. A frame that is there already, and whole, is not computed again. */
export async function bake(
  version: SceneVersion,
  span: Span,
  job: Job,
  onNeed?: (need: Need, frame: Checkpoint) => void,
): Promise<void> {
  const { cache } = version.services.get(SolverHost);
  for (const need of needsOf(version, span)) {
    let frame: Checkpoint;
    try {
      frame = need.simulation.frameAt(need.step);
    } catch (error) {
      throw located(need.name, error);
    }
    cache.keep(frame);
    onNeed?.(need, frame);
    await job.progress(need.share, `${need.id}, frame ${need.frame}`);
  }
}
