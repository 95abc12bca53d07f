// `rigwire worker`: takes shots from a queue, one at a time. It reads a job's scene as data, runs no
// macro or script, and touches no file.

import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import { version } from '../../../package.json';
import { readScene } from '../../commands/readers.ts';
import { Session } from '../../commands/session.ts';
import { InputError, messageOf, quote } from '../../document/errors.ts';
import { decodeFrames } from '../../geometry/frame-file.ts';
import { isA, typeOf } from '../../kit/registry.ts';
import { filesOf } from '../../render/files.ts';
import { pathTracer, takeShot, type Renderer } from '../../render/job.ts';
import { RENDER } from '../../render/settings.ts';
import { Shoot } from '../../render/shoot.ts';
import { OpenScene } from '../../scene/scene.ts';
import { MemoryCache } from '../../simulate/cache.ts';
import type { Checkpoint } from '../../simulate/stepper.ts';
import { allThreads } from '../bake.ts';
import { complain, print } from '../terminal.ts';
import { checked, REQUEST, SCENE_FILE, type Answer, type Request } from './messages.ts';
import { Blobs, connect, PREFIX, type Link } from './redis.ts';

/** A shot that has ended so many workers fails. */
const MOST_LOSSES = 3;

class Hand {
  private readonly session = new Session();
  private readonly warnings = new Set<string>();
  private open?: { key: string; shoot: Shoot };
  private renderer: Renderer;

  constructor(
    private readonly link: Link,
    private readonly threads: number,
  ) {
    this.renderer = pathTracer(threads, this.warn);
  }

  private readonly warn = (text: string): void => void this.warnings.add(text);

  async answer(data: unknown): Promise<Answer> {
    const theirs = (data as Partial<Request> | null)?.version;
    if (theirs !== version)
      throw new InputError(
        `the job is from Rigwire ${quote(String(theirs))}, and the worker is ${version}`,
      );
    const request = checked(REQUEST, data, 'the job');
    const { shot, format, stamp, folder, frames } = request;
    this.warnings.clear();
    const [shoot, own] = [await this.shootOf(request), new Blobs(this.link.redis, folder)];
    const { workshop } = shoot.scene.simulator;
    const cache = (workshop.cache = new MemoryCache(Infinity));
    workshop.steps = 0;
    for (const hash of frames)
      for (const frame of decodeFrames(await own.get(hash, 'a simulated frame')))
        cache.put(frame as Checkpoint);

    const taken = await this.session.jobs.run('Rendering', (job) =>
      takeShot(shoot, shot, this.renderer, job, this.warn),
    );
    const { bytes, assets = new Map<string, Uint8Array>() } = filesOf(format, taken, stamp);
    const report = {
      ...taken.film.statistics,
      steps: workshop.steps,
      worker: `${hostname()} ${process.pid}`,
    };
    print(JSON.stringify({ frame: shot.frame, ...report }));
    return {
      files: await Promise.all([bytes, ...assets.values()].map((file) => own.put(file))),
      warnings: [...this.warnings],
      report,
    };
  }

  /** After a failure, a thread may be gone or still at work. */
  renew(): void {
    this.renderer.close();
    this.renderer = pathTracer(this.threads, this.warn);
  }

  private async shootOf({ scene: hash, assets, item, missing }: Request): Promise<Shoot> {
    const key = JSON.stringify([hash, assets, item]);
    if (this.open?.key === key) return this.open.shoot;
    const [shared, hashes] = [new Blobs(this.link.redis), new Map(assets)];
    const beside = async (path: string): Promise<Uint8Array> => {
      if (!hashes.has(path)) throw new InputError(`${quote(path)} did not come with the job`);
      return shared
        .get(hashes.get(path) as string, quote(path))
        .catch((error) => Promise.reject((lost ??= error)));
    };
    let lost: unknown;
    const document = await readScene(
      { name: SCENE_FILE, bytes: await shared.get(hash, 'the scene'), beside },
      this.warn,
    );
    if (lost) throw lost;
    for (const own of document.items.values())
      if (!typeOf(own) && !missing.includes(own.type))
        throw new InputError(
          `the worker has no node type ${quote(own.type)}; start it with the job's --plugin`,
        );
    const scene = new OpenScene(document, { session: this.session, threads: this.threads });
    if (!isA(scene.composed.find(item), RENDER))
      throw new InputError(`${quote(item)} is no render node`);
    return (this.open = { key, shoot: new Shoot(scene, item) }).shoot;
  }
}

/** A signal lets it finish its shot, and a second one ends it at once. */
export async function work({
  redis,
  queue,
  lease,
  threads = allThreads(),
}: {
  redis: string;
  queue: string;
  lease: number;
  threads?: number;
}): Promise<void> {
  const link = await connect(redis, true);
  const hand = new Hand(link, threads);
  const worker = new Worker(queue, ({ data }) => hand.answer(data), {
    connection: link.redis,
    prefix: PREFIX,
    lockDuration: 1000 * lease,
    stalledInterval: 500 * lease,
    maxStalledCount: MOST_LOSSES,
  });
  let last = '';
  worker.on(
    'error',
    (error) => last === (last = messageOf(error)) || complain(`warning: ${link.name}: ${last}`),
  );
  worker.on('failed', (_, error) => (complain(`error: ${messageOf(error)}`), hand.renew()));
  await worker.waitUntilReady();
  complain(`Waiting for frames from ${link.name}.`);
  const SIGNALS = ['SIGINT', 'SIGTERM'];
  await new Promise<void>((resolve) => {
    const stop = (): void => (SIGNALS.forEach((signal) => process.off(signal, stop)), resolve());
    for (const signal of SIGNALS) process.on(signal, stop);
  });
  await worker.close(link.redis.status !== 'ready');
  hand.renew();
  link.redis.disconnect();
}
