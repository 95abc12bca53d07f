// Shares the chunks of a run among this thread and its helper threads. Each claims the next chunk that is
// ready, and no element depends on another, so the bits are the same with any number of threads (S1).
// This thread never sleeps, since a page's main thread may not.

import { cached } from '../core/arrays.ts';
import { shared } from '../core/threads.ts';
import { Thread, workerOfSource, WorkerPool } from '../core/worker-pool.ts';
import { instantiateLoop } from '../kernel/wasm/loop.ts';
import type { LoopExports, SampledImage, Sampler } from '../kernel/wasm/loop.ts';
import { samplerOfImage } from '../media/images/sample.ts';

/** So many shared memories and images are sent to the helpers before new helpers take their place. */
const MEMORIES_PER_POOL = 4;
/** An array of fewer bytes is sent as a copy. */
const WORTH_KEEPING = 8192;

/** A loop's module, instantiated on a memory. */
export interface LoopInstance {
  /** No other pair of module and memory has it. */
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly exports: LoopExports;
}

/** Which elements are run, and where their columns lie. */
export interface Span {
  readonly first: number;
  readonly end: number;
  readonly chunkLength: number;
  /** The address of the first column, and the bytes from one to the next. */
  readonly base: number;
  readonly stride: number;
}

/** For elements that do not lie in the loops' memory, and pass through a ring of chunks in it. */
export interface Stream {
  readonly ringLength: number;
  /** Both are called on this thread, in order. `at` is the place of element `first` in the columns. */
  fill(first: number, length: number, at: number): void;
  take(first: number, length: number, at: number): void;
}

interface Job extends Span {
  readonly loops: readonly Omit<LoopInstance, 'exports'>[];
  readonly memory: WebAssembly.Memory;
  readonly images: readonly SampledImage[];
  readonly chunkCount: number;
  readonly ringLength: number;
  /** The counts of chunks that are claimed and that are ready, and then each chunk's state. */
  readonly progress: Int32Array;
}

const CLAIMED = 0;
const READY = 1;
const STATES = 2;
/** A chunk's state is 0 until it is done. Then it is 1, or one of these. */
const SIGNALLED = 2;
const FAILED = 3;

/**
 * Runs the next chunk, or says that none is ready. This and `help` are sent to the helpers as text, so they
 * use nothing from outside themselves, not even the constants above.
 */
function runNextChunk(job: Job, loops: readonly LoopExports[]): boolean {
  const { first, end, chunkLength, ringLength, base, stride, progress } = job;
  const chunk = Atomics.load(progress, 0);
  if (chunk >= Atomics.load(progress, 1)) return false;
  if (Atomics.compareExchange(progress, 0, chunk, chunk + 1) !== chunk) return true;
  const at = first + chunkLength * (chunk % ringLength);
  const length = Math.min(chunkLength, end - first - chunkLength * chunk);
  let state = 3;
  try {
    let signal = 0;
    for (const loop of loops) signal |= loop.run(at, at + length, base, stride);
    state = 1 + signal;
  } finally {
    // The calling thread waits for every chunk that was claimed.
    Atomics.store(progress, 2 + chunk, state);
  }
  return true;
}

function help(
  runNext: typeof runNextChunk,
  instantiate: typeof instantiateLoop,
  samplerOf: typeof samplerOfImage,
  thread: number,
): void {
  const instances = new Map<number, LoopExports>();
  const samplers: Sampler[] = [];
  const port = globalThis.process?.getBuiltinModule('node:worker_threads').parentPort ?? globalThis;
  (port as EventTarget).addEventListener('message', (event) => {
    const job = (event as MessageEvent<Job | Int32Array>).data;
    if (job instanceof Int32Array) return void Atomics.store(job, 0, 1);
    const { memory, progress, chunkCount } = job;
    job.images.forEach((image, at) => (samplers[at] = samplerOf(image)));
    if (instances.size > 256) instances.clear();
    const loops = job.loops.map(({ id, module }) => {
      const loop = instances.get(id) ?? instantiate(module, memory, samplers, thread);
      instances.set(id, loop);
      return loop;
    });
    for (let claimed; (claimed = Atomics.load(progress, 0)) < chunkCount;)
      if (!runNext(job, loops)) Atomics.wait(progress, 1, claimed);
  });
}

class Helper extends Thread<Job | Int32Array> {
  /** The thread sets it to 1 once it has started. Jobs sent earlier would only pile up, and hold their memory. */
  private readonly started = new Int32Array(new SharedArrayBuffer(4));

  /** The calling thread has the number 0. */
  constructor(thread: number) {
    super(
      workerOfSource(
        `(${help})(${runNextChunk}, ${instantiateLoop}, ${samplerOfImage}, ${thread})`,
      ),
    );
    if ('unref' in this.worker) this.worker.unref();
    this.post(this.started);
  }

  /** Says whether it has started, and so has taken the job. */
  offer(job: Job): boolean {
    if (!Atomics.load(this.started, 0)) return false;
    this.post(job);
    return true;
  }
}

/** They serve every scene in the process, and never keep it alive. */
const helpers = new WorkerPool((index) => new Helper(index + 1));
let memoriesSent = 0;
/** For each memory that is shared, a buffer as large. */
const ballast = new WeakMap<WebAssembly.Memory, ArrayBuffer>();
const dropped = new FinalizationRegistry<void>(stopHelpers);

/**
 * A helper makes too little garbage ever to collect any, so it holds each memory that it has seen until it
 * ends. The next run that needs helpers starts new ones.
 */
export function stopHelpers(): void {
  void helpers.close();
  memoriesSent = 0;
}

/** Sees to it that the helpers let go of what this owns, once this thread has dropped it. */
function track(owner: object): void {
  dropped.register(owner);
  // The registry is heard only between tasks, and a program may drop many scenes within one.
  if (memoriesSent === MEMORIES_PER_POOL) stopHelpers();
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

const imageForHelpers = ({ image }: Sampler): SampledImage => ({
  ...image,
  data: forHelpers(image.data),
  levels: image.levels.map(forHelpers) as Float32Array[],
});

/** Runs the loops in turn on each chunk, and says whether any element gave a signal. */
export function runChunks(
  instances: readonly LoopInstance[],
  { memory, samplers }: { memory: WebAssembly.Memory; samplers: readonly Sampler[] },
  span: Span,
  threads: number,
  stream?: Stream,
): boolean {
  const { first, end, chunkLength, base, stride } = span;
  const chunkCount = Math.ceil((end - first) / chunkLength);
  const ringLength = stream?.ringLength ?? chunkCount;
  const size = STATES + chunkCount;
  const progress =
    threads > 1 ? new Int32Array(new SharedArrayBuffer(4 * size)) : new Int32Array(size);
  const loops = instances.map(({ id, module }) => ({ id, module }));
  const job = {
    first,
    end,
    chunkLength,
    base,
    stride,
    loops,
    memory,
    images: threads > 1 ? samplers.map(imageForHelpers) : [],
    chunkCount,
    ringLength,
    progress,
  };
  const own = instances.map(({ exports }) => exports);
  const transfer = (way: 'fill' | 'take', chunk: number): void => {
    const start = first + chunkLength * chunk;
    const at = first + chunkLength * (chunk % ringLength);
    stream?.[way](start, Math.min(chunkLength, end - start), at);
  };

  let ready = stream ? 0 : chunkCount;
  let taken = 0;
  let hasSignal = false;
  progress[READY] = ready;
  let absent = helpers.take(threads - 1);
  try {
    while (taken < chunkCount) {
      // A helper that is still starting joins a long run later.
      if (absent.length) absent = absent.filter((helper) => !helper.offer(job));
      const state = Atomics.load(progress, STATES + taken);
      if (ready < Math.min(chunkCount, taken + ringLength)) {
        transfer('fill', ready);
        Atomics.store(progress, READY, ++ready);
        if (threads > 1) Atomics.notify(progress, READY);
      } else if (state) {
        if (state === FAILED) throw new Error('a helper thread has failed');
        hasSignal ||= state === SIGNALLED;
        transfer('take', taken++);
      } else runNextChunk(job, own);
    }
  } catch (error) {
    if (threads > 1) abandon(job, taken);
    throw error;
  }
  return hasSignal;
}

/** Lets the helpers finish the chunks that they have claimed, so that none writes into the next run. */
function abandon({ progress, chunkCount }: Job, taken: number): void {
  const claimed = Atomics.exchange(progress, CLAIMED, chunkCount);
  Atomics.store(progress, READY, -1);
  Atomics.notify(progress, READY);
  for (let chunk = taken; chunk < claimed;) if (Atomics.load(progress, STATES + chunk)) chunk++;
  // A helper that has thrown has ended, so new ones are started.
  if (progress.includes(FAILED, STATES)) stopHelpers();
}
