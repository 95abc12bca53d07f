// How many threads the work in hand may use.

export const MAX_THREADS = 64;

/** A page has shared memory only if it is isolated from other origins. */
export const canShare = (): boolean => typeof SharedArrayBuffer !== 'undefined';

let allowed = 1;

/** The number that the nearest enclosing `withThreads` gave, or 1. */
export const allowedThreads = (): number => allowed;

/** A node's function is not told its scene, so the evaluator lends it the scene's threads in this way. */
export function withThreads<T>(threads: number, work: () => T): T {
  const before = allowed;
  allowed = threads;
  try {
    return work();
  } finally {
    allowed = before;
  }
}
