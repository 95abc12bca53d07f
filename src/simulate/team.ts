// Runs a loop over many particles, with helper threads if there are any. Each thread takes the next
// chunk that is free, and no particle depends on another, so the bits are the same with any number (S1).

import type { LoopExports } from '../kernel/wasm/loop.ts';
import type { Columns } from './columns.ts';

/** Even one thread calls a loop chunk by chunk: an engine optimises a function only between calls. */
const CHUNK = 8192;
const WORTH_SHARING = 4 * CHUNK;
/** How many memories the helpers are shown before fresh ones take their place. */
const MEMORIES_PER_TEAM = 4;

export const MAX_THREADS = 64;

export interface Task {
  /** No other pair of module and memory has it. */
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly exports: LoopExports;
}

interface Job extends Omit<Task, 'exports'> {
  readonly memory: WebAssembly.Memory;
  readonly span: readonly [first: number, end: number, chunk: number, base: number, stride: number];
  /** The next chunk, the count of those done, and whether any signalled. */
  readonly progress: Int32Array;
}

/** This and `help` are sent to the helpers as text, so they use nothing from outside themselves. */
function work(
  { span: [first, end, chunk, base, stride], progress }: Job,
  run: LoopExports['run'],
): void {
  for (
    let at;
    (at = first + chunk * Atomics.add(progress, 0, 1)) < end;
    Atomics.add(progress, 1, 1)
  ) {
    Atomics.or(progress, 2, run(at, Math.min(at + chunk, end), base, stride));
  }
}

function help(doWork: typeof work): void {
  const loops = new Map<number, LoopExports>();
  const port = globalThis.process?.getBuiltinModule('node:worker_threads').parentPort ?? globalThis;
  (port as EventTarget).addEventListener('message', (event) => {
    const job = (event as MessageEvent<Job | Int32Array>).data;
    if (job instanceof Int32Array) return void Atomics.store(job, 0, 1);
    const { id, module, memory } = job;
    const loop =
      loops.get(id) ?? (new WebAssembly.Instance(module, { machine: { memory } }).exports as never);
    loops.set(id, loop);
    doWork(job, loop.run);
  });
}

interface Thread {
  postMessage(message: Job | Int32Array): void;
  terminate(): unknown;
}

interface Helper {
  readonly thread: Thread;
  /** The thread sets it to 1 once it has started. Jobs sent earlier would only pile up, and hold their memory. */
  readonly started: Int32Array;
}

/** They serve every scene in the process, and never keep it alive. */
const helpers: Helper[] = [];
let memoriesShown = 0;
let sourceUrl: string | undefined;
/** For each memory that is shared, a buffer as large. */
const ballast = new WeakMap<Columns, ArrayBuffer>();
const dropped = new FinalizationRegistry<void>(stopHelpers);

function startHelper(): Helper {
  const helper = { thread: startThread(), started: new Int32Array(new SharedArrayBuffer(4)) };
  helper.thread.postMessage(helper.started);
  return helper;
}

function startThread(): Thread {
  const source = `(${help})(${work})`;
  const node = globalThis.process?.getBuiltinModule?.('node:worker_threads');
  if (!node) {
    sourceUrl ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    return new Worker(sourceUrl);
  }
  const thread = new node.Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), {
    execArgv: [],
  });
  thread.unref();
  return thread;
}

/** A page has shared memory only if it is isolated from other origins. */
export const canShare = (): boolean => typeof SharedArrayBuffer !== 'undefined';

/**
 * A helper makes too little garbage ever to collect any, so it holds each memory that it has seen until it
 * ends. Simulations that still run start new helpers.
 */
export function stopHelpers(): void {
  for (const { thread } of helpers.splice(0)) thread.terminate();
  memoriesShown = 0;
}

/** Sees to it that a shared memory is freed once its simulation is dropped. */
function track(columns: Columns): void {
  const known = ballast.get(columns);
  if (!known) {
    dropped.register(columns);
    // The registry is heard only between tasks, and a program may drop many scenes within one.
    if (memoriesShown === MEMORIES_PER_TEAM) stopHelpers();
    memoriesShown++;
  }
  // The garbage collector counts no shared memory. It counts this buffer, which is never touched and so takes no room.
  const { byteLength } = columns.memory.buffer;
  if (known?.byteLength !== byteLength) ballast.set(columns, new ArrayBuffer(byteLength));
}

/** Says whether any particle gave a signal. */
export function runTask(
  task: Task,
  columns: Columns,
  [first, end]: [number, number],
  threads: number,
): boolean {
  const { memory, base, stride } = columns;
  const isShared = columns.isShared && end - first >= WORTH_SHARING;
  if (columns.isShared) track(columns);
  const progress = new Int32Array(isShared ? new SharedArrayBuffer(12) : new ArrayBuffer(12));
  const job: Job = {
    id: task.id,
    module: task.module,
    memory,
    span: [first, end, CHUNK, base, stride],
    progress,
  };
  for (let index = 0; isShared && index < threads - 1; index++) {
    const { thread, started } = (helpers[index] ??= startHelper());
    if (Atomics.load(started, 0)) thread.postMessage(job);
  }
  work(job, task.exports.run);
  // A helper is at most one chunk behind.
  while (Atomics.load(progress, 1) * CHUNK < end - first);
  return Atomics.load(progress, 2) !== 0;
}
