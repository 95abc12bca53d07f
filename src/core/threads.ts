// How many threads the work in hand may use, and the memory that they share.

export const MAX_THREADS = 64;

/** A page has shared memory only if it is isolated from other origins. */
export const canShare = (): boolean => typeof SharedArrayBuffer !== 'undefined';

type Numbers = Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array | Float64Array;

/** A copy in shared memory, where there is any, so that sending it to a thread copies nothing. */
export function shared<T extends Numbers>(array: T): T {
  if (!canShare()) return array;
  const Kind = array.constructor as new (buffer: SharedArrayBuffer) => T;
  const copy = new Kind(new SharedArrayBuffer(array.byteLength));
  copy.set(array);
  return copy;
}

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
