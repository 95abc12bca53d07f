// Starts a worker, and ends it.

import { wrap, type Remote } from 'comlink';
import { InputError } from '../../document/errors.ts';
import type { Jobs } from './worker.ts';

export interface Hired {
  readonly jobs: Remote<Jobs>;
  /** Gives the outcome of some work, or fails as soon as the worker is gone. */
  whileAlive<T>(work: Promise<T>): Promise<T>;
  dismiss(): void;
}

export function hire(): Hired {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const waiting = new Set<(error: Error) => void>();
  let ending: Error | undefined;
  const end = (cause: string): void => {
    worker.terminate();
    ending ??= new InputError(cause);
    for (const reject of waiting) reject(ending);
  };
  worker.onerror = ({ message }) =>
    end(`the simulation worker has failed: ${message ?? 'it cannot be loaded'}`);
  return {
    jobs: wrap<Jobs>(worker),
    whileAlive: (work) =>
      new Promise((resolve, reject) => {
        if (ending) return reject(ending);
        waiting.add(reject);
        void work.then(resolve, reject).finally(() => waiting.delete(reject));
      }),
    dismiss: () => end('it was cancelled'),
  };
}
