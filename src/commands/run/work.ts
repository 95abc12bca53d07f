// Coroutines: work that is asynchronous only when it has to wait. A promise for each of 100,000 commands
// would cost more than they do, and an edit by the mouse must be there before the next event.

export type Work<T> = Generator<Promise<unknown>, T, unknown>;

export function* wait<T>(value: T | Promise<T>): Work<T> {
  return (value instanceof Promise ? yield value : value) as T;
}

/** Gives a promise only if the work had to wait. */
export function drive<T>(work: Work<T>): T | Promise<T> {
  const step = work.next();
  return step.done ? step.value : resume(work, step);
}

async function resume<T>(work: Work<T>, step: ReturnType<Work<T>['next']>): Promise<T> {
  while (!step.done)
    step = await step.value.then(
      (value) => work.next(value),
      (error) => work.throw(error),
    );
  return step.value;
}

/** Runs pieces of work one at a time, in the order in which they come. */
export class WorkQueue {
  private unfinished = 0;
  private readonly waiting: (() => void)[] = [];

  /** When none is waiting, and this one need not, it is done before this returns. */
  run<T>(work: () => Work<T>): Promise<T> {
    const start = async (): Promise<T> => {
      try {
        const result = drive(work());
        return result instanceof Promise ? await result : result;
      } finally {
        this.unfinished--;
        const next = this.waiting.shift();
        if (next) queueMicrotask(next);
      }
    };
    if (!this.unfinished++) return start();
    return new Promise((...done) => this.waiting.push(() => void start().then(...done)));
  }

  /** Waits until all are done. */
  *finish(): Work<void> {
    while (this.unfinished) yield this.run(() => wait(undefined));
  }
}
