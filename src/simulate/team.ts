// Runs a loop over many particles, with helper threads if there are any. Each thread takes the next
// chunk that is free, and no particle depends on another, so the bits are the same with any number (S1).

import type { LoopExports } from '../kernel/wasm/loop.ts';
import type { Columns } from './columns.ts';

/** Even one thread calls a loop chunk by chunk: an engine optimises a function only between calls. */
const CHUNK = 8192;
const WORTH_SHARING = 4 * CHUNK;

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
    const job = (event as MessageEvent<Job | undefined>).data;
    if (!job) return loops.clear();
    const { id, module, memory } = job;
    const loop =
      loops.get(id) ?? (new WebAssembly.Instance(module, { machine: { memory } }).exports as never);
    loops.set(id, loop);
    doWork(job, loop.run);
  });
}

interface Helper {
  postMessage(job: Job | undefined): void;
}

/** They serve every scene in the process, and never keep it alive. */
const helpers: Helper[] = [];

function startHelper(): Helper {
  const source = `(${help})(${work})`;
  const node = globalThis.process?.getBuiltinModule?.('node:worker_threads');
  if (!node)
    return new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  const helper = new node.Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), {
    execArgv: [],
  });
  helper.unref();
  return helper;
}

/** A page has shared memory only if it is isolated from other origins. */
export const canShare = (): boolean => typeof SharedArrayBuffer !== 'undefined';

/** Lets the helpers drop the memories that they have seen. */
export function releaseHelpers(): void {
  for (const helper of helpers) helper.postMessage(undefined);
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
  const progress = new Int32Array(isShared ? new SharedArrayBuffer(12) : new ArrayBuffer(12));
  const job: Job = {
    id: task.id,
    module: task.module,
    memory,
    span: [first, end, CHUNK, base, stride],
    progress,
  };
  for (let index = 0; isShared && index < threads - 1; index++)
    (helpers[index] ??= startHelper()).postMessage(job);
  work(job, task.exports.run);
  // A helper is at most one chunk behind.
  while (Atomics.load(progress, 1) * CHUNK < end - first);
  return Atomics.load(progress, 2) !== 0;
}
