// Spreads a job's shots over a farm. It simulates, sends and collects; the workers only trace.

import { randomUUID } from 'node:crypto';
import { Queue, QueueEvents, type Job as Ticket } from 'bullmq';
import { version } from '../../../package.json';
import { assetsInUse } from '../../commands/assets.ts';
import { baseName } from '../../commands/source.ts';
import { InputError, located } from '../../document/errors.ts';
import { checkStepCount } from '../../document/limits.ts';
import { encodeText } from '../../document/text.ts';
import { writeDocument } from '../../document/write.ts';
import { encodeFrame } from '../../geometry/frame-file.ts';
import { typeOf } from '../../kit/registry.ts';
import type { Job } from '../../log/jobs.ts';
import { extrasOf, fileOf } from '../../render/files.ts';
import { withoutRepeats } from '../../render/job.ts';
import type { Shot } from '../../render/order.ts';
import { parseOutputs } from '../../render/settings.ts';
import type { Shoot } from '../../render/shoot.ts';
import { simulationsIn } from '../../simulate/simulator.ts';
import { warn } from '../files.ts';
import type { Workload } from '../render.ts';
import { ANSWER, checked, type Request } from './messages.ts';
import { Blobs, connect, LIFETIME, PREFIX } from './redis.ts';

/** So many shots are out at once, unless their simulated frames come to more bytes than this. */
const [MOST_SHOTS, MOST_BYTES] = [1024, 2 ** 29];
/** In milliseconds. */
const HEARTBEAT = 1000;

/** The simulated steps that a shot sees. With motion, those are all within its frame. */
function* framesFor(shoot: Shoot, shot: Shot): Generator<Uint8Array> {
  shoot.goTo(shot);
  const { composed, simulator, evaluation, range } = shoot.scene;
  const { shutter, outputs } = shoot.settings;
  const end = shot.time + (shutter || parseOutputs(outputs).includes('motion') ? 1 / range.fps : 0);
  for (const { id } of simulationsIn(composed)) {
    const simulation = simulator.simulationOf(evaluation.version, id);
    const [[first], [, last]] = [shot.time, end].map((time) =>
      simulation.timeline.stepsAround(time),
    );
    checkStepCount(last);
    for (let step = Math.max(first, 0); step <= last; step++) {
      const frame = simulation.frameAt(step);
      // The next shot may start from it.
      simulator.workshop.cache.keep(frame);
      yield encodeFrame(frame);
    }
  }
}

export async function dispatch(
  { shoot, shots, pattern, stampOf, keep }: Workload,
  address: string,
  queueName: string,
  job: Job,
): Promise<void> {
  const { redis, name } = await connect(address, false);
  const settings = { connection: redis, prefix: PREFIX };
  const [queue, events, shared] = [
    new Queue<Request>(queueName, settings),
    new QueueEvents(queueName, settings),
    new Blobs(redis),
  ];
  const [say, outputs, tickets] = [
    withoutRepeats(warn),
    parseOutputs(shoot.settings.outputs),
    new Set<Ticket<Request>>(),
  ];
  let [done, bytesOut, isCut] = [0, 0, false];
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const cutOff = (): void => (
    (isCut = true),
    fail(new InputError(`the connection to Redis at ${name} was lost`))
  );
  redis.on('end', cutOff);
  for (const source of [queue, events]) (source as Queue).on('error', cutOff);
  events.setMaxListeners(0);
  queue.setMaxListeners(0);
  job.signal.addEventListener('abort', () => fail(job.signal.reason));

  async function collect(ticket: Ticket<Request>, shot: Shot, own: Blobs): Promise<void> {
    const { files, warnings, report } = checked(
      ANSWER,
      await ticket.waitUntilFinished(events),
      "the worker's answer",
    );
    const names = extrasOf(pattern, shot, outputs).map((output) =>
      baseName(fileOf(pattern, shot, output)),
    );
    const [bytes, ...extras] = await Promise.all(
      ['the picture', ...names].map((what, at) => own.get(files[at], what)),
    );
    for (const warning of warnings) say(warning);
    await keep(
      shot,
      { bytes, assets: new Map(names.map((file, at) => [file, extras[at]])) },
      report,
    );
    await Promise.all([own.drop([...files, ...ticket.data.frames]), ticket.remove()]);
    tickets.delete(ticket);
    done++;
  }

  async function send(): Promise<void> {
    const { store } = shoot.scene;
    const scene = await shared.put(encodeText(writeDocument(store)));
    const assets: Request['assets'] = [];
    for (const [path, bytes] of assetsInUse(store)) assets.push([path, await shared.put(bytes)]);
    hashes.push(scene, ...assets.map(([, hash]) => hash));
    const missing = [
      ...new Set([...store.items.values()].flatMap((item) => (typeOf(item) ? [] : item.type))),
    ];
    await events.waitUntilReady();
    const out = new Set<Promise<unknown>>();
    for (const shot of shots) {
      while (out.size >= MOST_SHOTS || (out.size > 1 && bytesOut > MOST_BYTES))
        await Promise.race(out);
      const folder = randomUUID();
      const [own, frames] = [new Blobs(redis, folder), [] as string[]];
      let size = 0;
      for (const bytes of framesFor(shoot, shot)) {
        size += bytes.length;
        frames.push(await own.put(bytes));
      }
      const format = pattern.slice(-4).toLowerCase() as Request['format'];
      const request = {
        version,
        scene,
        assets,
        missing,
        item: shoot.item,
        shot,
        format,
        stamp: stampOf(shot),
        folder,
        frames,
      } as Request;
      const ticket = await queue.add('shot', request, {
        removeOnComplete: { age: LIFETIME },
        removeOnFail: { age: LIFETIME },
      });
      tickets.add(ticket);
      bytesOut += size;
      const collected: Promise<unknown> = collect(ticket, shot, own).then(
        () => ((bytesOut -= size), out.delete(collected)),
        (error) => Promise.reject(located('on the farm', error)),
      );
      out.add(collected);
      collected.catch(fail);
    }
    await Promise.all(out);
  }

  const hashes: string[] = [];
  async function beat(): Promise<void> {
    const [workers] = await Promise.all([queue.getWorkersCount(), shared.keep(hashes)]);
    await job.progress(
      done / shots.length,
      workers
        ? `${done} of ${shots.length} done, workers: ${workers}`
        : `waiting for a worker at ${name}`,
    );
  }
  const timer = setInterval(() => void beat().catch(fail), HEARTBEAT);
  try {
    await Promise.race([send(), failure]);
  } finally {
    clearInterval(timer);
    // A shot that a worker holds cannot be taken back, and expires.
    if (!isCut)
      await Promise.allSettled(
        [...tickets].map((ticket) =>
          ticket.remove().then(() => new Blobs(redis, ticket.data.folder).drop(ticket.data.frames)),
        ),
      );
    await Promise.allSettled([queue.close(), events.close()]);
    redis.disconnect();
  }
}
