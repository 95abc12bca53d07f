// The farm's Redis, and the files that are kept there under the SHA-256 of their contents.

import { createHash } from 'node:crypto';
import { Redis } from 'ioredis';
import { InputError, messageOf } from '../../core/errors.ts';

export const PREFIX = 'rigwire';
/** In seconds. What a job leaves behind is gone after this long. */
export const LIFETIME = 24 * 3600;
/** In milliseconds. */
const TIMEOUT = 5000;
/** A string in Redis is at most 512 MB, so a file is a list of parts. */
const PART = 2 ** 25;

export interface Link {
  readonly redis: Redis;
  /** The address, without its password. */
  readonly name: string;
}

/** Once it has connected, one that `persists` reconnects whenever the connection is lost. */
export async function connect(address: string, persists: boolean): Promise<Link> {
  const url = URL.parse(address);
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol))
    throw new InputError('--redis takes an address such as redis://host:6379');
  const name = `${url.protocol}//${url.host}`;
  let isUp = false;
  const redis = new Redis(address, {
    password: process.env.RIGWIRE_REDIS_PASSWORD,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => (isUp && persists ? Math.min(200 * attempt, TIMEOUT) : null),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, TIMEOUT, new Error(`it gave no answer in ${TIMEOUT / 1000} s`));
      redis.on('error', reject);
      redis
        .connect()
        .then(() => redis.ping())
        .then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    const cause = /NOAUTH|WRONGPASS/.test(messageOf(error))
      ? 'it needs a password, or another one'
      : messageOf(error) || (error as { code?: string }).code;
    throw new InputError(`Redis at ${name} cannot be reached: ${cause}`);
  } finally {
    clearTimeout(timer);
  }
  isUp = true;
  return { redis, name };
}

/** What BullMQ keeps for a queue, apart from its shots. */
const QUEUE_KEYS = [
  'wait',
  'active',
  'completed',
  'failed',
  'marker',
  'events',
  'meta',
  'id',
  'stalled',
];

/**
 * Lets a queue, and these shots of it, expire a lifetime from now, which BullMQ never does by itself.
 * It gives those of the shots that are no longer there.
 */
export async function keepQueue(
  redis: Redis,
  queue: string,
  ids: readonly string[],
): Promise<string[]> {
  const renewals = [...ids, ...QUEUE_KEYS].map((key) =>
    redis.expire(`${PREFIX}:${queue}:${key}`, LIFETIME),
  );
  const found = await Promise.all(renewals);
  return ids.filter((_, at) => !found[at]);
}

/** A job subscribes to it for as long as it waits for the shot. Redis ends that with the job's connection. */
export const channelOf = (queue: string, id: string): string => `${PREFIX}:${queue}:awaited:${id}`;

export async function isAwaited(redis: Redis, queue: string, id: string): Promise<boolean> {
  const [, subscribers] = await redis.pubsub('NUMSUB', channelOf(queue, id));
  return Number(subscribers) > 0;
}

export const hashOf = (bytes: Uint8Array | string): string =>
  createHash('sha256').update(bytes).digest('hex');

/** The files of one folder. Those that jobs share have one, and each shot has another for its own. */
export class Blobs {
  constructor(
    private readonly redis: Redis,
    private readonly folder = 'shared',
  ) {}

  /** Gives its hash. One that is there already is only kept longer. */
  async put(bytes: Uint8Array): Promise<string> {
    const hash = hashOf(bytes);
    const key = this.keyOf(hash);
    if (await this.redis.expire(key, LIFETIME)) return hash;
    const steps = this.redis.multi().del(key);
    for (let at = 0; at <= bytes.length; at += PART)
      steps.rpush(
        key,
        Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(PART, bytes.length - at)),
      );
    for (const [error] of (await steps.expire(key, LIFETIME).exec()) ?? []) if (error) throw error;
    return hash;
  }

  async get(hash: string, name: string): Promise<Uint8Array> {
    const parts = await this.redis.lrangeBuffer(this.keyOf(hash), 0, -1);
    const bytes = new Uint8Array(Buffer.concat(parts));
    if (!parts.length || hashOf(bytes) !== hash)
      throw new InputError(`${name} is ${parts.length ? 'damaged in' : 'missing from'} Redis`);
    return bytes;
  }

  async keep(hashes: readonly string[]): Promise<void> {
    await Promise.all(hashes.map((hash) => this.redis.expire(this.keyOf(hash), LIFETIME)));
  }

  async drop(hashes: readonly string[]): Promise<void> {
    if (hashes.length) await this.redis.del(hashes.map((hash) => this.keyOf(hash)));
  }

  private keyOf(hash: string): string {
    return `${PREFIX}:files:${this.folder}:${hash}`;
  }
}
