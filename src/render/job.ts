// Renders a job's shots, one after another.

import { located, type Warn } from '../core/errors.ts';
import { Cancelled, type Job } from '../core/jobs.ts';
import { diagnosticsOf } from '../scene/checks/diagnostics.ts';
import type { Shot } from './request.ts';
import type { Film } from './outputs.ts';
import type { Processing } from './settings.ts';
import type { RenderScene } from './render-scene.ts';
import { ShotSetup } from './shot-setup.ts';
import { renderBuckets } from './trace/buckets.ts';
import { tracerPool } from './trace/tracer-pool.ts';
import { capture } from './world/capture.ts';

export type Progress = Pick<Job, 'progress'>;

/** The path tracer, or in the editor the viewport's renderer. */
export interface Renderer {
  draw(setup: ShotSetup, job: Progress, onUpdate?: (film: Film) => void): Promise<Film>;
  close(): void;
}

/** A rendered picture, with the post-processing that it is to be shown with. */
export interface RenderResult {
  readonly shot: Shot;
  readonly film: Film;
  readonly processing: Processing;
}

export function pathTracer(threads: number, warn: Warn): Renderer {
  const pool = tracerPool(threads);
  return {
    draw(setup, job, onUpdate) {
      // The threads start up while the scene is being captured.
      const tracers = pool.take(threads);
      const { region, settings } = setup;
      return renderBuckets(capture(setup, warn), region, settings.samples, tracers, job, onUpdate);
    },
    close: () => void pool.close(),
  };
}

/** Passes each message on once, however many frames it is true of. */
export function withoutRepeats(warn: Warn): Warn {
  const said = new Set<string>();
  return (text) => {
    if (said.has(text)) return;
    said.add(text);
    warn(text);
  };
}

function describeShot({ frame, pass, eye }: Shot): string {
  return [frame === undefined ? '' : `frame ${frame}`, pass, eye].filter(Boolean).join(', ');
}

export async function renderShot(
  renderScene: RenderScene,
  shot: Shot,
  renderer: Renderer,
  job: Progress,
  warn: Warn,
  onUpdate?: (result: RenderResult) => void,
): Promise<RenderResult> {
  try {
    const setup = new ShotSetup(renderScene, shot);
    const resultOf = (film: Film): RenderResult => ({ shot, film, processing: setup.processing });
    const film = await renderer.draw(
      setup,
      job,
      onUpdate && ((partial) => onUpdate(resultOf(partial))),
    );
    for (const { item, channel, message } of diagnosticsOf(
      renderScene.scene.evaluation.evaluator,
      false,
    ))
      warn(`${item}${channel ? `:${channel}` : ''}: ${message}`);
    return resultOf(film);
  } catch (error) {
    throw describeShot(shot) && !(error instanceof Cancelled)
      ? located(describeShot(shot), error)
      : error;
  }
}

/** Renders each shot in turn, and then closes the renderer. */
export async function* renderShots(
  renderScene: RenderScene,
  shots: readonly Shot[],
  renderer: Renderer,
  job: Progress,
  warn: Warn,
  onUpdate?: (result: RenderResult) => void,
): AsyncGenerator<RenderResult> {
  try {
    for (const [at, shot] of shots.entries()) {
      const part: Progress = {
        progress: (share = 0) => job.progress((at + share) / shots.length, describeShot(shot)),
      };
      await part.progress(0);
      yield await renderShot(renderScene, shot, renderer, part, warn, onUpdate);
    }
  } finally {
    renderer.close();
  }
}
