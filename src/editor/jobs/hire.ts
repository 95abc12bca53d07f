// Starts a worker, and ends it.

import { wrap, type Remote } from 'comlink';
import { InputError } from '../../core/errors.ts';
import { Cancelled, type Job } from '../../core/jobs.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import type { Copy, Jobs } from './worker.ts';

/** A worker has ended of itself. */
export class Crashed extends InputError {}

export interface Hired {
  readonly jobs: Remote<Jobs>;
  /** Gives the outcome of some work, or fails as soon as the worker is gone. */
  whileAlive<T>(work: Promise<T>): Promise<T>;
  dismiss(): void;
}

export function hire(plugins: readonly Bundle[]): Hired {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const waiting = new Set<(error: Error) => void>();
  let ending: Error | undefined;
  const end = (cause: Error): void => {
    worker.terminate();
    ending ??= cause;
    for (const reject of waiting) reject(ending);
  };
  worker.onerror = ({ message }) =>
    end(new Crashed(`a worker has failed: ${message ?? 'it cannot be loaded'}`));
  const jobs = wrap<Jobs>(worker);
  // A worker that the browser ends gives no sign. It holds a lock while it lives, so that getting it is one.
  if (navigator.locks)
    void jobs
      .holdLock()
      .then((name) =>
        navigator.locks.request(name, () => end(new Crashed('a worker has stopped'))),
      );
  if (plugins.length) jobs.load(plugins).catch(end);
  return {
    jobs,
    whileAlive: (work) =>
      new Promise((resolve, reject) => {
        if (ending) return reject(ending);
        waiting.add(reject);
        void work.then(resolve, reject).finally(() => waiting.delete(reject));
      }),
    dismiss: () => end(new Cancelled()),
  };
}

export function copyOf({ store, evaluation, time }: OpenScene): Copy {
  const { isSetup } = evaluation;
  return { document: store.snapshot(), overrides: evaluation.overrides.list(), time, isSetup };
}

/** Does a job in a worker of its own, which cancelling ends. */
export async function delegate<T>(
  plugins: readonly Bundle[],
  job: Job,
  work: (jobs: Hired['jobs']) => Promise<T>,
): Promise<T> {
  job.signal.throwIfAborted();
  const { jobs, whileAlive, dismiss } = hire(plugins);
  job.signal.addEventListener('abort', dismiss);
  return whileAlive(work(jobs)).finally(dismiss);
}
