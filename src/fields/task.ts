// Work for each element that is no kernel, because it searches or loops: a plain function that any thread can run.

import { sourceOf } from '../core/portable.ts';

/**
 * Does the elements from `first` up to `end`, and may give `true` as a signal. No element's result may depend
 * on another's (S1). Helpers get a copy of `data`, so what it writes, and anything large, must lie in shared memory.
 */
type TaskFunction<Data> = (data: Data, first: number, end: number) => boolean | void;

export interface Task<Data> {
  readonly id: number;
  readonly run: TaskFunction<Data>;
  /** So many elements take about a tenth of a millisecond. */
  readonly chunkLength: number;
}

/** By id. A helper knows those that were defined when it started. */
export const taskSources: string[] = [];

/** `run` must come from `portable`. */
export function defineTask<Data>(chunkLength: number, run: TaskFunction<Data>): Task<Data> {
  return { id: taskSources.push(sourceOf(run)) - 1, run, chunkLength };
}
