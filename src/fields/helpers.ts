// The one pool of helper threads: what they run, and when they are replaced.

import { cached } from '../core/arrays.ts';
import { scriptOf } from '../core/portable.ts';
import { shared } from '../core/threads.ts';
import { Thread, workerOfSource, WorkerPool } from '../core/worker-pool.ts';
import { instantiateLoop } from '../kernel/wasm/loop.ts';
import type { LoopExports, SampledImage, Sampler } from '../kernel/wasm/loop.ts';
import { samplerOfImage } from '../media/images/sample.ts';
import { taskSources, type Task } from './task.ts';

/** So many shared memories and images are sent to the helpers before new helpers take their place. */
const MEMORIES_PER_POOL = 4;
/** An array of fewer bytes is sent as a copy. */
const WORTH_KEEPING = 8192;

/** Which elements are run, and how many at a time. */
export interface Chunks {
  readonly first: number;
  readonly end: number;
  readonly chunkLength: number;
}

/** Loops that run in turn over the columns of a memory. */
interface LoopWork {
  readonly loops: readonly { readonly id: number; readonly module: WebAssembly.Module }[];
  readonly memory: WebAssembly.Memory;
  readonly images: readonly SampledImage[];
  readonly base: number;
  readonly stride: number;
}

/** What a helper needs to run a chunk: loops, or a task's id and its data. */
export type Work = LoopWork | { readonly task: number; readonly data: unknown };

/** Does the elements from `first` up to `end`. What it gives is truthy if any gave a signal. */
export type ChunkFunction = (first: number, end: number) => unknown;

export interface Job extends Chunks {
  readonly work: Work;
  readonly chunkCount: number;
  readonly ringLength: number;
  /** The counts of chunks that are claimed and that are ready, and then each chunk's state. */
  readonly progress: Int32Array;
}

export const CLAIMED = 0;
export const READY = 1;
export const STATES = 2;
/** A chunk's state is 0 until it is done. Then it is 1, or one of these. */
export const SIGNALLED = 2;
export const FAILED = 3;

/**
 * Runs the next chunk, or says that none is ready. This and the next two are sent to the helpers as text, so they
 * use nothing from outside themselves, not even the constants above.
 */
export function runNextChunk(job: Job, run: ChunkFunction): boolean {
  const { first, end, chunkLength, ringLength, progress } = job;
  const chunk = Atomics.load(progress, 0);
  if (chunk >= Atomics.load(progress, 1)) return false;
  if (Atomics.compareExchange(progress, 0, chunk, chunk + 1) !== chunk) return true;
  const at = first + chunkLength * (chunk % ringLength);
  const length = Math.min(chunkLength, end - first - chunkLength * chunk);
  let state = 3;
  try {
    state = run(at, at + length) ? 2 : 1;
  } finally {
    // The calling thread waits for every chunk that was claimed.
    Atomics.store(progress, 2 + chunk, state);
  }
  return true;
}

export function inTurn(loops: readonly LoopExports[], base: number, stride: number): ChunkFunction {
  return (first, end) => {
    let signal = 0;
    for (const loop of loops) signal |= loop.run(first, end, base, stride);
    return signal;
  };
}

function help(
  runNext: typeof runNextChunk,
  chain: typeof inTurn,
  instantiate: typeof instantiateLoop,
  samplerOf: typeof samplerOfImage,
  tasks: readonly Task<unknown>['run'][],
  thread: number,
): void {
  const instances = new Map<number, LoopExports>();
  const samplers: Sampler[] = [];
  const functionOf = (work: Work): ChunkFunction => {
    if ('task' in work) return (first, end) => tasks[work.task](work.data, first, end);
    work.images.forEach((image, at) => (samplers[at] = samplerOf(image)));
    if (instances.size > 256) instances.clear();
    const loops = work.loops.map(({ id, module }) => {
      const loop = instances.get(id) ?? instantiate(module, work.memory, samplers, thread);
      instances.set(id, loop);
      return loop;
    });
    return chain(loops, work.base, work.stride);
  };
  const port = globalThis.process?.getBuiltinModule('node:worker_threads').parentPort ?? globalThis;
  (port as EventTarget).addEventListener('message', (event) => {
    const job = (event as MessageEvent<Job | Int32Array>).data;
    if (job instanceof Int32Array) return void Atomics.store(job, 0, 1);
    const { progress, chunkCount } = job;
    const run = functionOf(job.work);
    for (let claimed; (claimed = Atomics.load(progress, 0)) < chunkCount;)
      if (!runNext(job, run)) Atomics.wait(progress, 1, claimed);
  });
}

/** All that a run sees of a helper. The package's declarations then need none of Node's types. */
export interface LentHelper {
  /** Says whether it has started, and so has taken the job. */
  offer(job: Job): boolean;
}

class Helper extends Thread<Job | Int32Array> implements LentHelper {
  readonly taskCount = taskSources.length;
  /** The thread sets it to 1 once it has started. Jobs sent earlier would only pile up, and hold their memory. */
  private readonly started = new Int32Array(new SharedArrayBuffer(4));

  /** The calling thread has the number 0. */
  constructor(thread: number) {
    const tools = [runNextChunk, inTurn, instantiateLoop, samplerOfImage];
    super(workerOfSource(scriptOf(`(${help})(${tools}, [${taskSources}], ${thread})`)));
    if ('unref' in this.worker) this.worker.unref();
    this.post(this.started);
  }

  get hasStarted(): boolean {
    return Boolean(Atomics.load(this.started, 0));
  }

  offer(job: Job): boolean {
    if (!this.hasStarted) return false;
    this.post(job);
    return true;
  }
}

/** They serve every scene in the process, and never keep it alive. */
const helpers = new WorkerPool((index) => new Helper(index + 1));
let memoriesSent = 0;
/** How many runs are using them. One may start another. */
let runCount = 0;
let isStopDue = false;
/** For each memory that is shared, a buffer as large. */
const ballast = new WeakMap<WebAssembly.Memory, ArrayBuffer>();
const dropped = new FinalizationRegistry<void>(stopHelpers);

/**
 * A helper makes too little garbage ever to collect any, so it holds each memory that it has seen until it
 * ends. The next run that needs helpers starts new ones.
 */
export function stopHelpers(): void {
  // A helper that was ended now might be halfway through a chunk.
  isStopDue = runCount > 0;
  if (isStopDue) return;
  void helpers.close();
  memoriesSent = 0;
}

/** Lends so many helpers that can do this work, for as long as `use` runs. */
export function withHelpers<T>(count: number, work: Work, use: (lent: LentHelper[]) => T): T {
  const canDo = (helper: Helper): boolean => !('task' in work) || work.task < helper.taskCount;
  // One that could never start, as under a content security policy or after a bundler's translation, is not tried again.
  const hasDied = (helper: Helper): boolean => Boolean(helper.ending) && helper.hasStarted;
  if (helpers.running.some((helper) => hasDied(helper) || !canDo(helper))) stopHelpers();
  runCount++;
  try {
    return use(helpers.take(count).filter(canDo));
  } finally {
    runCount--;
    if (isStopDue) stopHelpers();
  }
}

/** Sees to it that the helpers let go of what this owns, once this thread has dropped it. */
function track(owner: object): void {
  dropped.register(owner);
  // The registry is heard only between tasks, and a program may drop many scenes within one.
  if (memoriesSent >= MEMORIES_PER_POOL) stopHelpers();
  memoriesSent++;
}

export function trackSharedMemory(memory: WebAssembly.Memory): void {
  const known = ballast.get(memory);
  if (!known) track(memory);
  // The garbage collector counts no shared memory. It counts this buffer, which is never touched and so takes no room.
  const { byteLength } = memory.buffer;
  if (known?.byteLength !== byteLength) ballast.set(memory, new ArrayBuffer(byteLength));
}

const forHelpers = cached((array: SampledImage['data']) => {
  if (array.byteLength < WORTH_KEEPING) return array;
  track(array);
  return shared(array);
});

export const imageForHelpers = ({ image }: Sampler): SampledImage => ({
  ...image,
  data: forHelpers(image.data),
  levels: image.levels.map(forHelpers) as Float32Array[],
});
