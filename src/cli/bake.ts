import { mkdir, readdir } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { InputError, located } from '../core/errors.ts';
import type { Job } from '../core/jobs.ts';
import { fileError } from '../scene/files/locations.ts';
import { removeStaleParts } from '../scene/files/part-files.ts';
import type { OpenScene } from '../commands/scene/scene.ts';
import { bake as bakeFrames, framesOf, type Span } from '../simulate/bake.ts';
import { simulationsIn } from '../simulate/node-solver.ts';
import { MAX_THREADS } from '../core/threads.ts';
import { load, warn } from './files.ts';
import { FrameFolder } from './frame-folder.ts';
import { print } from './terminal.ts';

const MAX_PENDING_BYTES = 16e6;

export interface SimulationOptions {
  cache?: string;
  threads?: number;
}

export function parseThreads(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_THREADS) return Number(text);
  throw new InvalidArgumentError(`Expected a number from 1 to ${MAX_THREADS}.`);
}

export const allThreads = (): number => Math.min(availableParallelism(), MAX_THREADS);

/** Opens a scene whose simulations use all the cores, and a baked folder if one is named. */
export async function loadSimulating(
  file: string,
  { cache, threads }: SimulationOptions,
): Promise<OpenScene> {
  const scene = await load(file);
  const { host } = scene.simulator;
  scene.evaluation.threads = threads ?? allThreads();
  if (cache === undefined) return scene;
  await readdir(cache).catch((error) => Promise.reject(fileError(cache, error)));
  host.cache = new FrameFolder(cache, false, warn);
  return scene;
}

/** The same job, which writes the folder's frames whenever it pauses, or they have grown large. */
function flushing(job: Job, folder: FrameFolder): Job {
  return {
    ...job,
    async progress(share, detail) {
      const pause = job.progress(share, detail);
      await pause;
      if (pause || folder.pendingBytes > MAX_PENDING_BYTES) await folder.flush();
    },
  };
}

export async function bake(
  file: string,
  options: { output: string; frames?: Span; threads?: number },
): Promise<void> {
  const scene = await loadSimulating(file, options);
  if (!simulationsIn(scene.composed).length)
    throw new InputError(`${file}: it has no simulation to bake`);
  const { output, frames = framesOf(scene.range) } = options;
  await mkdir(output, { recursive: true }).catch((error) =>
    Promise.reject(fileError(output, error)),
  );
  removeStaleParts(output);
  const { host } = scene.simulator;
  const folder = new FrameFolder(output, true, warn);
  host.cache = folder;

  const problems = new Set<string>();
  try {
    await scene.job('Baking', (job) =>
      bakeFrames(scene.evaluation.version, frames, flushing(job, folder), (need, frame) => {
        for (const { item, message } of need.simulation.problemsAt(frame))
          problems.add(`${file}: ${item}: ${message}`);
      }).finally(() => folder.flush()),
    );
  } catch (error) {
    throw located(file, error);
  }
  problems.forEach((problem) => warn(problem));
  const written = folder.written.size;
  const reused = [...folder.found].filter((key) => !folder.written.has(key)).length;
  print(JSON.stringify({ frames, steps: host.steps, written, reused }));
}
