// Spreads a job's shots over a farm. It simulates, sends and collects; the workers only trace.

import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { version } from '../../../package.json';
import { filesToStore, textToStore } from '../../scene/files/stored-scene.ts';
import { baseName } from '../../scene/files/source.ts';
import { located } from '../../core/errors.ts';
import { checkStepCount } from '../../core/limits.ts';
import { encodeText } from '../../core/text.ts';
import { typeOf } from '../../kit/registry.ts';
import type { Job } from '../../core/jobs.ts';
import { extrasOf, fileOf } from '../../render/files.ts';
import { withoutRepeats } from '../../render/job.ts';
import type { Shot } from '../../render/request.ts';
import { parseOutputs } from '../../render/settings.ts';
import type { RenderScene } from '../../render/render-scene.ts';
import { encodeCheckpoint } from '../../simulate/checkpoint-file.ts';
import { simulationsIn } from '../../simulate/node-solver.ts';
import { warn } from '../files.ts';
import { pluginsInUse } from '../plugins-in-use.ts';
import type { Workload } from '../workload.ts';
import type { Request } from './messages.ts';
import { Blobs, connect, hashOf } from './redis.ts';
import { ShotQueue } from './shot-queue.ts';

/** So many shots are out at once, unless their simulated frames come to more bytes than this. */
const MOST_SHOTS = 1024;
const MOST_BYTES = 2 ** 29;
/** In milliseconds. */
const HEARTBEAT = 1000;

/** The simulated steps that a shot sees. With motion, those are all within its frame. */
function* framesFor(renderScene: RenderScene, shot: Shot): Generator<Uint8Array> {
  renderScene.goTo(shot);
  const { composed, simulator, evaluation, range } = renderScene.scene;
  const { shutter, outputs } = renderScene.settings;
  const end = shot.time + (shutter || parseOutputs(outputs).includes('motion') ? 1 / range.fps : 0);
  for (const { id } of simulationsIn(composed)) {
    const simulation = simulator.simulationOf(evaluation.version, id);
    const first = simulation.clock.stepBefore(shot.time);
    const last = simulation.clock.stepAfter(end);
    checkStepCount(last);
    for (let step = Math.max(first, 0); step <= last; step++) {
      const frame = simulation.frameAt(step);
      // The next shot may start from it.
      simulator.host.cache.keep(frame);
      yield encodeCheckpoint(frame);
    }
  }
}

export async function dispatch(
  { renderScene, shots, pattern, stampOf, keep }: Workload,
  address: string,
  queueName: string,
  job: Job,
): Promise<void> {
  const { redis, name } = await connect(address, false);
  const shared = new Blobs(redis);
  const sharedHashes: string[] = [];
  const say = withoutRepeats(warn);
  const outputs = parseOutputs(renderScene.settings.outputs);
  let done = 0;
  let bytesOut = 0;
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const queue = new ShotQueue({ redis, name }, queueName, fail);
  job.signal.addEventListener('abort', () => fail(job.signal.reason));

  async function collect(request: Request, shot: Shot): Promise<void> {
    const { files, warnings, report } = await queue.answerTo(request);
    const own = new Blobs(redis, request.folder);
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
    await queue.remove(request, files);
    done++;
  }

  async function send(): Promise<void> {
    const { store } = renderScene.scene;
    const scene = await shared.put(encodeText(textToStore(store)));
    const assets: Request['assets'] = [];
    for (const [path, bytes] of filesToStore(store)) assets.push([path, await shared.put(bytes)]);
    sharedHashes.push(scene, ...assets.map(([, hash]) => hash));
    const common = {
      version,
      scene,
      assets,
      missing: [
        ...new Set([...store.items.values()].flatMap((item) => (typeOf(item) ? [] : item.type))),
      ],
      plugins: pluginsInUse(store).map(({ name, digest }) => ({ name, digest })),
      item: renderScene.item,
      format: pattern.slice(-4).toLowerCase(),
    };
    const out = new Set<Promise<unknown>>();
    for (const shot of shots) {
      while (out.size >= MOST_SHOTS || (out.size > 1 && bytesOut > MOST_BYTES))
        await Promise.race(out);
      const stamp = stampOf(shot);
      // The same command finds the same shots again, so resuming queues none twice.
      const folder = hashOf(`${queueName} ${stamp} ${hostname()} ${resolve(pattern)}`);
      const own = new Blobs(redis, folder);
      const frames: string[] = [];
      let size = 0;
      for (const bytes of framesFor(renderScene, shot)) {
        size += bytes.length;
        frames.push(await own.put(bytes));
      }
      const request = { ...common, shot, stamp, folder, frames } as Request;
      await queue.add(request);
      bytesOut += size;
      const collected: Promise<void> = collect(request, shot).then(
        () => {
          bytesOut -= size;
          out.delete(collected);
        },
        (error) => Promise.reject(located('on the farm', error)),
      );
      out.add(collected);
      collected.catch(fail);
    }
    await Promise.all(out);
  }

  async function beat(): Promise<void> {
    const [workers] = await Promise.all([queue.workers(), queue.keep(), shared.keep(sharedHashes)]);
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
  } catch (error) {
    throw queue.loss ?? error;
  } finally {
    clearInterval(timer);
    await queue.close();
    redis.disconnect();
  }
}
