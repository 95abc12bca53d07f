// Workers, alike in Node and in a browser: starting them on demand, asking them, and hearing of their end.

/** A browser has none. */
export const nodeThreads = globalThis.process?.getBuiltinModule?.('node:worker_threads');

type NodeWorker = InstanceType<typeof nodeThreads.Worker>;

/** One worker. It answers questions in the order that they were asked. */
export class Thread<Message = unknown, Answer = unknown> {
  /** Why it has ended, if it has. */
  ending?: Error;
  private readonly askers: ((answer: Answer) => void)[] = [];
  private readonly waiting = new Set<(ending: Error) => void>();

  /** `failure` words the error of a worker that ends of itself. */
  constructor(
    readonly worker: Worker | NodeWorker,
    failure: (cause: string) => Error = Error,
  ) {
    const answer = (message: Answer): void => this.askers.shift()?.(message);
    const fail = (cause?: string): void => void this.close(failure(cause ?? 'it cannot be loaded'));
    if ('on' in worker) {
      worker.on('message', answer);
      worker.on('error', (error: Error | undefined) => fail(error?.message ?? String(error)));
      worker.on('exit', () => fail('it has stopped'));
    } else {
      worker.addEventListener('message', ({ data }) => answer(data));
      worker.addEventListener('error', ({ message }) => fail(message));
    }
  }

  /** Sends a message that has no answer. */
  post(message: Message): void {
    this.worker.postMessage(message);
  }

  /** It may be asked again before it has answered. */
  async ask(message: Message): Promise<Answer> {
    this.post(message);
    return this.nextMessage();
  }

  nextMessage(): Promise<Answer> {
    return this.whileAlive(new Promise((resolve) => this.askers.push(resolve)));
  }

  /** Gives the outcome of some work, or fails as soon as the worker has ended. */
  whileAlive<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.ending) return reject(this.ending);
      this.waiting.add(reject);
      void work.then(resolve, reject).finally(() => this.waiting.delete(reject));
    });
  }

  /** Whatever waits for it fails with `ending`. */
  async close(ending = new Error('the worker was closed')): Promise<void> {
    this.ending ??= ending;
    for (const reject of this.waiting) reject(this.ending);
    await this.worker.terminate();
  }
}

/** Threads of one kind. Each is started when it is first needed, and kept until the pool is closed. */
export class WorkerPool<T extends Pick<Thread, 'close'>> {
  private readonly threads: T[] = [];

  /**
   * A bundler finds a worker's file by the words `new Worker(new URL('./file', import.meta.url))`, so
   * those must stand in `start` itself.
   */
  constructor(private readonly start: (index: number) => T) {}

  /** Those that have been started. */
  get running(): readonly T[] {
    return this.threads;
  }

  /** The first so many threads. */
  take(count: number): T[] {
    while (this.threads.length < count) this.threads.push(this.start(this.threads.length));
    return this.threads.slice(0, count);
  }

  /** Ends all its threads. The next `take` starts new ones. */
  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map((thread) => thread.close()));
  }
}

const addresses = new Map<string, string>();

/** A worker that runs this text, and so needs no file that a bundler could lose. */
export function workerOfSource(source: string): Worker | NodeWorker {
  if (nodeThreads) {
    const address = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
    return new nodeThreads.Worker(address, { execArgv: [] });
  }
  const address =
    addresses.get(source) ?? URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  addresses.set(source, address);
  return new Worker(address);
}
