// The threads that trace. With one, it is the caller's own.

import { node } from '../../scene/files/locations.ts';
import type { World } from '../world/world.ts';
import { Tracer, type Task, type Traced } from './tracer.ts';

export interface Hand {
  take(world: World): void;
  /** It may be asked again before it has answered. */
  trace(task: Task): Promise<Traced>;
  dismiss(): void;
}

function ownHand(): Hand {
  let tracer: Tracer;
  return {
    take: (world) => void (tracer = new Tracer(world)),
    trace: async (task) => tracer.trace(task),
    dismiss: () => undefined,
  };
}

function hiredHand(): Hand {
  // The bundler finds a worker's entry by this very wording.
  const Worker = (node?.('node:worker_threads').Worker ??
    globalThis.Worker) as typeof globalThis.Worker;
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const waiting: { resolve(traced: Traced): void; reject(error: Error): void }[] = [];
  let failure: Error | undefined;
  const answer = (traced: Traced): void => waiting.shift()?.resolve(traced);
  const fail = ({ message = 'it cannot be loaded' }: { message?: string }): void => {
    failure = new Error(`a thread of the renderer has failed: ${message}`);
    for (const { reject } of waiting.splice(0)) reject(failure);
  };
  if (node) (worker as unknown as NodeJS.EventEmitter).on('message', answer).on('error', fail);
  else
    Object.assign(worker, { onmessage: ({ data }: MessageEvent) => answer(data), onerror: fail });
  return {
    take: (world) => worker.postMessage(world),
    trace: (task) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        waiting.push({ resolve, reject });
        worker.postMessage(task);
      }),
    dismiss: () => void worker.terminate(),
  };
}

export const hireCrew = (threads: number): Hand[] =>
  threads > 1 ? Array.from({ length: threads }, hiredHand) : [ownHand()];
