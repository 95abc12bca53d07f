// Long work, with its progress and a way to cancel it. The editor and the terminal show the same list.

import { InputError } from './errors.ts';
import type { Log } from './log.ts';

/** In milliseconds: how long a job may block its thread. */
const SLICE = 100;
/** Shorter jobs leave no entry in the log. */
const NOTABLE = 1000;

export class Cancelled extends InputError {
  constructor() {
    super('it was cancelled');
  }
}

export interface Job {
  readonly label: string;
  /** From 0 to 1, if it is known. */
  readonly share?: number;
  readonly detail?: string;
  readonly signal: AbortSignal;
  cancel(): void;
  /** Await it often. It throws if the job is cancelled, and now and then yields to the event loop. */
  progress(share?: number, detail?: string): Promise<void> | undefined;
}

export class Jobs {
  running: readonly Job[] = [];
  private readonly listeners = new Set<() => void>();

  constructor(private readonly log: Log) {}

  async run<T>(label: string, work: (job: Job) => T | Promise<T>): Promise<T> {
    const controller = new AbortController();
    const { signal } = controller;
    const began = performance.now();
    let paused = began;
    const job: { -readonly [Field in keyof Job]: Job[Field] } = {
      label,
      signal,
      cancel: () => controller.abort(new Cancelled()),
      progress: (share = job.share, detail = job.detail) => {
        signal.throwIfAborted();
        Object.assign(job, { share, detail });
        if (performance.now() - paused < SLICE) return undefined;
        this.announce();
        return nextTask().then(() => {
          paused = performance.now();
          signal.throwIfAborted();
        });
      },
    };

    this.running = [...this.running, job];
    this.announce();
    try {
      return await work(job);
    } finally {
      this.running = this.running.filter((other) => other !== job);
      this.announce();
      const took = performance.now() - began;
      const values = { seconds: (took / 1000).toFixed(1), cancelled: signal.aborted };
      if (took > NOTABLE || signal.aborted)
        this.log.add({ subsystem: 'jobs', text: label, values, isQuiet: true });
    }
  }

  /** Returns the function that stops it. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }
}

/**
 * Yields to the event loop. A hidden tab slows its timers to one a second, so there a message
 * does it: the tab must go on handling events, or it would not learn that it is shown again.
 */
function nextTask(): Promise<void> {
  if (!globalThis.document?.hidden) return new Promise((done) => setTimeout(done));
  const { port1, port2 } = new MessageChannel();
  return new Promise((done) => {
    port1.onmessage = () => {
      port1.close();
      done();
    };
    port2.postMessage(null);
  });
}
