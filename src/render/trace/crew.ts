// TRANSITION: use tracer-pool.ts.
import { tracerPool, type TracerThread } from './tracer-pool.ts';

export type Hand = TracerThread & { dismiss(): void };
export const hireCrew = (threads: number): Hand[] =>
  tracerPool(threads)
    .take(threads)
    .map((thread) => Object.assign(thread, { dismiss: () => void thread.close() }));
