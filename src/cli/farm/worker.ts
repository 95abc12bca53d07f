// `rigwire worker`: takes shots from a queue, one at a time. They are rendered on another thread, so that
// this one can renew its lease and hear signals however long a scene takes to evaluate.

import { Worker as NodeWorker } from 'node:worker_threads';
import { Worker, type Job as Ticket } from 'bullmq';
import { version } from '../../../package.json';
import { InputError, messageOf, quote } from '../../core/errors.ts';
import { Thread } from '../../core/worker-pool.ts';
import { complain, print } from '../terminal.ts';
import { ABANDONED, checked, REQUEST, type Answer, type Request } from './messages.ts';
import { connect, isAwaited, keepQueue, LIFETIME, PREFIX } from './redis.ts';
import type { Outcome } from './render-thread.ts';

/** A shot that has ended so many workers fails. */
const MOST_LOSSES = 3;
const SIGNALS = ['SIGINT', 'SIGTERM'];

/** The thread that renders. If it ends, as it does when it runs out of memory, the next shot gets a new one. */
class RenderThread {
  private thread?: Thread<Request, Outcome>;

  /** `entry` is the address of the command's own file. */
  constructor(private readonly entry: string) {}

  async start(): Promise<Thread<Request, Outcome>> {
    if (this.thread && !this.thread.ending) return this.thread;
    const thread = new Thread<Request, Outcome>(
      new NodeWorker(new URL(this.entry), { argv: process.argv.slice(2) }),
      (cause) => new InputError(`the worker's thread has failed: ${cause}`),
    );
    this.thread = thread;
    // Its first message says that it is ready.
    await thread.nextMessage();
    return thread;
  }

  async answer(request: Request): Promise<Answer> {
    const thread = await this.start();
    const outcome = await thread.ask(request);
    if ('failure' in outcome) throw new InputError(outcome.failure);
    return outcome.answer;
  }

  async stop(): Promise<void> {
    await this.thread?.close();
  }
}

function requestIn({ data }: Ticket<Partial<Request> | null>): Request {
  // A shot that has expired leaves only its id in the queue.
  if (data && !Object.keys(data).length) throw new InputError(ABANDONED);
  if (data?.version === version) return checked(REQUEST, data, 'the job');
  throw new InputError(
    `the job is from Rigwire ${quote(String(data?.version))}, and the worker is ${version}`,
  );
}

function nextSignal(): Promise<void> {
  return new Promise((resolve) => {
    const hear = (): void => {
      for (const signal of SIGNALS) process.off(signal, hear);
      resolve();
    };
    for (const signal of SIGNALS) process.on(signal, hear);
  });
}

/** A signal lets it finish its shot, and a second one ends it at once. */
export async function work(
  { redis: address, queue, lease }: { redis: string; queue: string; lease: number },
  entry: string,
): Promise<void> {
  const { redis, name } = await connect(address, true);
  const thread = new RenderThread(entry);
  const render = async (ticket: Ticket): Promise<Answer> => {
    const request = requestIn(ticket);
    await keepQueue(redis, queue, [request.folder]);
    if (!(await isAwaited(redis, queue, request.folder))) throw new InputError(ABANDONED);
    const answer = await thread.answer(request);
    print(JSON.stringify({ frame: request.shot.frame, ...answer.report }));
    return answer;
  };
  try {
    await thread.start();
    const worker = new Worker(queue, render, {
      connection: redis,
      prefix: PREFIX,
      lockDuration: 1000 * lease,
      stalledInterval: 500 * lease,
      maxStalledCount: MOST_LOSSES,
      removeOnFail: { age: LIFETIME },
    });
    let lastWarning = '';
    const warn = (error: unknown): void => {
      if (messageOf(error) !== lastWarning) complain(`warning: ${name}: ${messageOf(error)}`);
      lastWarning = messageOf(error);
    };
    const keep = (ticket?: Ticket): void =>
      void keepQueue(redis, queue, ticket?.id ? [ticket.id] : []).catch(warn);
    worker.on('error', warn);
    worker.on('completed', keep);
    worker.on('failed', (ticket, error) => {
      keep(ticket);
      if (error.message !== ABANDONED) complain(`error: ${messageOf(error)}`);
    });
    await worker.waitUntilReady();
    const signal = nextSignal();
    complain(`Waiting for frames from ${name}.`);
    await signal;
    await worker.close(redis.status !== 'ready');
  } finally {
    await thread.stop();
    redis.disconnect();
  }
}
