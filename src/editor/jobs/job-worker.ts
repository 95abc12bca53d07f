// The editor's side of a worker that simulates, or does one long job: starting it, and hearing of its end.

import { wrap, type Remote } from 'comlink';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import { InputError } from '../../core/errors.ts';
import { Cancelled, type Job } from '../../core/jobs.ts';
import { Thread } from '../../core/worker-pool.ts';
import type { Copy, Jobs } from './worker.ts';

/** A worker has ended of itself. */
export class Crashed extends InputError {}

export class JobWorker extends Thread {
  readonly jobs: Remote<Jobs>;

  constructor(plugins: readonly Bundle[]) {
    const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    super(worker, (cause) => new Crashed(`a worker has failed: ${cause}`));
    this.jobs = wrap<Jobs>(worker);
    // A worker that the browser ends gives no sign. It holds a lock while it lives, so getting that lock is the sign.
    if (navigator.locks) {
      const stopped = (): Promise<void> => this.close(new Crashed('a worker has stopped'));
      void this.jobs.holdLock().then((name) => navigator.locks.request(name, stopped));
    }
    if (plugins.length) this.jobs.load(plugins).catch((error) => this.close(error));
  }

  cancel(): void {
    void this.close(new Cancelled());
  }
}

export function copyOf({ store, evaluation, time }: OpenScene): Copy {
  const { isSetup } = evaluation;
  return { document: store.snapshot(), overrides: evaluation.overrides.list(), time, isSetup };
}

/** Does a job in a worker of its own, which cancelling ends. */
export async function delegate<T>(
  plugins: readonly Bundle[],
  job: Job,
  work: (jobs: Remote<Jobs>) => Promise<T>,
): Promise<T> {
  job.signal.throwIfAborted();
  const worker = new JobWorker(plugins);
  job.signal.addEventListener('abort', () => worker.cancel());
  return worker.whileAlive(work(worker.jobs)).finally(() => worker.cancel());
}
