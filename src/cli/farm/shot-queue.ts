// A job's side of the queue: the shots that it has out. Each has its folder's name as its id, and lasts
// in Redis, with its frames, until a day after the job was last heard of.

import type { EventEmitter } from 'node:events';
import { Queue, QueueEvents, type Job as Ticket } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError } from '../../core/errors.ts';
import { ABANDONED, ANSWER, checked, type Answer, type Request } from './messages.ts';
import { Blobs, channelOf, isAwaited, keepQueue, LIFETIME, PREFIX, type Link } from './redis.ts';

/** A shot has one or the other. */
interface Ending {
  readonly returnvalue?: unknown;
  readonly failedReason?: string;
}

export class ShotQueue {
  /** Set once Redis is out of reach. */
  loss?: InputError;
  private readonly redis: Redis;
  /** A connection that subscribes can do nothing else. */
  private readonly subscriber: Redis;
  private readonly queue: Queue<Request>;
  private readonly events: QueueEvents;
  private readonly out = new Map<Request, Ticket<Request>>();
  private isClosed = false;

  constructor(
    { redis, name: address }: Link,
    private readonly name: string,
    onLoss: (error: InputError) => void,
  ) {
    const settings = { connection: redis, prefix: PREFIX };
    this.redis = redis;
    this.subscriber = redis.duplicate();
    this.queue = new Queue<Request>(this.name, settings).setMaxListeners(0);
    this.events = new QueueEvents(this.name, settings).setMaxListeners(0);
    const cutOff = (): void => {
      if (this.isClosed) return;
      this.loss ??= new InputError(`the connection to Redis at ${address} was lost`);
      onLoss(this.loss);
    };
    for (const connection of [redis, this.subscriber]) connection.on('end', cutOff);
    this.subscriber.on('error', cutOff);
    this.queue.on('error', cutOff);
    this.events.on('error', cutOff);
  }

  workers(): Promise<number> {
    return this.queue.getWorkersCount();
  }

  /** A shot that an earlier run has left is taken over as it is, be it waiting, at a worker or done. */
  async add(request: Request): Promise<void> {
    const id = request.folder;
    await this.events.waitUntilReady();
    await this.subscriber.subscribe(channelOf(this.name, id));
    this.out.delete(request);
    if ((await this.queue.getJobState(id)) === 'failed') await this.queue.remove(id);
    if (this.isClosed) throw new Error('the job has ended');
    const ticket = await this.queue.add('shot', request, {
      jobId: id,
      removeOnComplete: { age: LIFETIME },
      removeOnFail: { age: LIFETIME },
    });
    this.out.set(request, ticket);
    await keepQueue(this.redis, this.name, [id]);
  }

  async answerTo(request: Request): Promise<Answer> {
    const { returnvalue, failedReason } = await this.endingOf(request.folder);
    if (failedReason === undefined) return checked(ANSWER, returnvalue, "the worker's answer");
    if (failedReason !== ABANDONED) throw new InputError(failedReason);
    // A worker has passed it over in the moment before this job took it on.
    await this.add(request);
    return this.answerTo(request);
  }

  /** Keeps all that is out from expiring. */
  async keep(): Promise<void> {
    const out = [...this.out];
    const [lost] = await Promise.all([
      keepQueue(
        this.redis,
        this.name,
        out.map(([{ folder }]) => folder),
      ),
      ...out.map(([{ folder, frames }]) => new Blobs(this.redis, folder).keep(frames)),
    ]);
    const isLost = ([request, ticket]: (typeof out)[number]): boolean =>
      lost.includes(request.folder) && this.out.get(request) === ticket;
    if (out.some(isLost))
      throw new InputError('Redis no longer holds the frames that were queued; run the job again');
  }

  /** A shot that a worker holds cannot be taken back, and expires. One that another run waits for stays. */
  async remove(request: Request, files: readonly string[] = []): Promise<void> {
    const { folder: id, frames } = request;
    this.out.delete(request);
    await this.subscriber.unsubscribe(channelOf(this.name, id));
    if (await isAwaited(this.redis, this.name, id)) return;
    if (await this.queue.remove(id)) await new Blobs(this.redis, id).drop([...files, ...frames]);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (!this.loss) {
      await Promise.allSettled([...this.out.keys()].map((request) => this.remove(request)));
      await keepQueue(this.redis, this.name, []).catch(() => undefined);
    }
    await Promise.allSettled([this.queue.close(), this.events.close()]);
    this.subscriber.disconnect();
  }

  /** BullMQ's own `waitUntilFinished` leaves a rejection unhandled when the connection is lost. */
  private async endingOf(id: string): Promise<Ending> {
    const names = [`completed:${id}`, `failed:${id}`];
    const events: EventEmitter = this.events;
    const heard = new Promise<Ending>((resolve) => {
      for (const name of names) events.once(name, resolve);
    });
    try {
      const ticket = await this.queue.getJob(id);
      return ticket?.finishedOn ? ticket : await heard;
    } finally {
      for (const name of names) events.removeAllListeners(name);
    }
  }
}
