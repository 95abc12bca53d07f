// Shares the chunks of a run among this thread and its helper threads. Each claims the next chunk that is
// ready, and no element depends on another, so the bits are the same with any number of threads (S1).
// This thread never sleeps, since a page's main thread may not.

import { CLAIMED, FAILED, READY, SIGNALLED, STATES } from './helpers.ts';
import { runNextChunk, stopHelpers, withHelpers } from './helpers.ts';
import type { ChunkFunction, Chunks, Job, Work } from './helpers.ts';

/** A helper is given up when it has held a chunk for so many milliseconds, plus 20 times what the run had taken. */
const PATIENCE = 10_000;
/** A longer gap between two looks at the clock means that this thread was itself held up, as by a computer's sleep. */
const LONGEST_GAP = 100;
/** Reading the clock allocates a number, so a wait does that only once in so many turns. */
const TURNS_PER_LOOK = 16_384;

/** For elements that do not lie in the loops' memory, and pass through a ring of chunks in it. */
export interface Stream {
  readonly ringLength: number;
  /** Both are called on this thread, in order. `at` is the place of element `first` in the columns. */
  fill(first: number, length: number, at: number): void;
  take(first: number, length: number, at: number): void;
}

/** A helper that ends in mid-chunk cannot say so, and this thread hears no event while it waits. */
export class HelperLost extends Error {
  constructor() {
    super('a helper thread has stopped answering, perhaps for lack of memory');
  }
}

/** Runs all chunks on this thread, and says whether any element gave a signal. */
export function runChunks(run: ChunkFunction, chunks: Chunks, stream?: Stream): boolean {
  const { first, end, chunkLength } = chunks;
  let hasSignal = false;
  for (let start = first; start < end; start += chunkLength) {
    const length = Math.min(chunkLength, end - start);
    const at = stream ? first : start;
    stream?.fill(start, length, at);
    if (run(at, at + length)) hasSignal = true;
    stream?.take(start, length, at);
  }
  return hasSignal;
}

/** As `runChunks`, on so many threads. `work` tells the helpers how to do what `run` does here. */
export function shareChunks(
  run: ChunkFunction,
  work: Work,
  { first, end, chunkLength }: Chunks,
  threads: number,
  stream?: Stream,
): boolean {
  const chunkCount = Math.ceil((end - first) / chunkLength);
  const ringLength = stream?.ringLength ?? chunkCount;
  const progress = new Int32Array(new SharedArrayBuffer(4 * (STATES + chunkCount)));
  const job = { first, end, chunkLength, work, chunkCount, ringLength, progress };
  const transfer = (way: 'fill' | 'take', chunk: number): void => {
    const start = first + chunkLength * chunk;
    const at = first + chunkLength * (chunk % ringLength);
    stream?.[way](start, Math.min(chunkLength, end - start), at);
  };

  const begun = performance.now();
  let ready = stream ? 0 : chunkCount;
  let taken = 0;
  let hasSignal = false;
  progress[READY] = ready;
  return withHelpers(threads - 1, work, (absent) => {
    try {
      while (taken < chunkCount) {
        // A helper that is still starting joins a long run later.
        if (absent.length) absent = absent.filter((helper) => !helper.offer(job));
        const state = Atomics.load(progress, STATES + taken);
        if (ready < Math.min(chunkCount, taken + ringLength)) {
          transfer('fill', ready);
          Atomics.store(progress, READY, ++ready);
          Atomics.notify(progress, READY);
        } else if (state) {
          if (state === FAILED) throw new Error('a helper thread has failed');
          hasSignal ||= state === SIGNALLED;
          transfer('take', taken++);
        } else if (!runNextChunk(job, run)) awaitChunk(job, taken, begun);
      }
    } catch (error) {
      const claimed = Atomics.exchange(progress, CLAIMED, chunkCount);
      Atomics.store(progress, READY, -1);
      Atomics.notify(progress, READY);
      if (error instanceof HelperLost) throw error;
      // The helpers finish the chunks that they have claimed, so that none writes into the next run.
      while (taken < claimed) awaitChunk(job, taken++, begun);
      // A helper that has thrown has ended, so new ones are started.
      if (progress.includes(FAILED, STATES)) stopHelpers();
      throw error;
    }
    return hasSignal;
  });
}

/** Returns when a chunk that a helper has claimed is done. `begun` is the time at which the run began. */
function awaitChunk({ progress }: Job, chunk: number, begun: number): void {
  let last = performance.now();
  let patience = PATIENCE + 20 * (last - begun);
  for (let turns = 1; !Atomics.load(progress, STATES + chunk); turns++) {
    if (turns < TURNS_PER_LOOK) continue;
    turns = 0;
    const now = performance.now();
    patience -= Math.min(now - last, LONGEST_GAP);
    last = now;
    if (patience > 0) continue;
    stopHelpers();
    throw new HelperLost();
  }
}
