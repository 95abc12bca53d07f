// The threads that trace. With one, it is the caller's own.

import { nodeThreads, Thread, WorkerPool } from '../../core/worker-pool.ts';
import type { World } from '../world/world.ts';
import { Tracer, type Task, type Traced } from './tracer.ts';

/** It is posted a world, and is then asked for tasks. */
export type TracerThread = Pick<Thread<World | Task, Traced>, 'post' | 'ask' | 'close'>;

function ownThread(): TracerThread {
  let tracer: Tracer;
  return {
    post: (world: World) => void (tracer = new Tracer(world)),
    ask: async (task: Task) => tracer.trace(task),
    close: async () => undefined,
  };
}

type WorkerClass = new (entry: URL, options: object) => Thread['worker'];

function workerThread(): TracerThread {
  const Worker = (nodeThreads ?? globalThis).Worker as WorkerClass;
  return new Thread<World | Task, Traced>(
    new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
    (cause) => new Error(`a thread of the renderer has failed: ${cause}`),
  );
}

export const tracerPool = (threads: number): WorkerPool<TracerThread> =>
  new WorkerPool(threads > 1 ? workerThread : ownThread);
