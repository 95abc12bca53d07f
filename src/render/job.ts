// Takes a job's shots, one after another.

import { located, type Warn } from '../core/errors.ts';
import { Cancelled, type Job } from '../core/jobs.ts';
import { diagnosticsOf } from '../scene/checks/diagnostics.ts';
import type { Shot } from './order.ts';
import type { Film } from './outputs.ts';
import type { Processing } from './settings.ts';
import type { Shoot } from './shoot.ts';
import { Take } from './take.ts';
import { expose } from './trace/buckets.ts';
import { hireCrew, type Hand } from './trace/crew.ts';
import { capture } from './world/capture.ts';

export type Progress = Pick<Job, 'progress'>;

/** A way of drawing. */
export interface Renderer {
  draw(take: Take, job: Progress, onNews?: (film: Film) => void): Promise<Film>;
  close(): void;
}

/** A film, and all that is needed to show it. */
export interface Print {
  readonly shot: Shot;
  readonly film: Film;
  readonly processing: Processing;
}

export function pathTracer(threads: number, warn: Warn): Renderer {
  let crew: Hand[] | undefined;
  return {
    draw(take, job, onNews) {
      // The threads start up while the scene is being captured.
      crew ??= hireCrew(threads);
      return expose(capture(take, warn), take.region, take.settings.samples, crew, job, onNews);
    },
    close: () => crew?.forEach((hand) => hand.dismiss()),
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

export async function takeShot(
  shoot: Shoot,
  shot: Shot,
  renderer: Renderer,
  job: Progress,
  warn: Warn,
  onNews?: (print: Print) => void,
): Promise<Print> {
  try {
    const take = new Take(shoot, shot);
    const printOf = (film: Film): Print => ({ shot, film, processing: take.processing });
    const film = await renderer.draw(take, job, onNews && ((news) => onNews(printOf(news))));
    for (const { item, channel, message } of diagnosticsOf(shoot.scene.evaluation.evaluator, false))
      warn(`${item}${channel ? `:${channel}` : ''}: ${message}`);
    return printOf(film);
  } catch (error) {
    throw describeShot(shot) && !(error instanceof Cancelled)
      ? located(describeShot(shot), error)
      : error;
  }
}

/** It closes the renderer. */
export async function* takeShots(
  shoot: Shoot,
  shots: readonly Shot[],
  renderer: Renderer,
  job: Progress,
  warn: Warn,
  onNews?: (print: Print) => void,
): AsyncGenerator<Print> {
  try {
    for (const [at, shot] of shots.entries()) {
      const part: Progress = {
        progress: (share = 0) => job.progress((at + share) / shots.length, describeShot(shot)),
      };
      await part.progress(0);
      yield await takeShot(shoot, shot, renderer, part, warn, onNews);
    }
  } finally {
    renderer.close();
  }
}
