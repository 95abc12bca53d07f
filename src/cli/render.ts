// `rigwire render`: the shots that are not yet on the disk, here or on a farm.

import { open } from 'node:fs/promises';
import { version } from '../../package.json';
import { assetsInUse } from '../scene/files/assets.ts';
import { joinList } from '../commands/syntax/parse.ts';
import { InputError, located } from '../core/errors.ts';
import { textToStore } from '../scene/files/stored-scene.ts';
import { Digest, digestOfBytes } from '../core/digest.ts';
import type { Job } from '../core/jobs.ts';
import { extrasOf, fileOf, filesOf, requireDistinct, requireStill } from '../render/files.ts';
import { pathTracer, renderShots, withoutRepeats } from '../render/job.ts';
import {
  BAKE_SIZE,
  TURN_FRAMES,
  type RenderRequest,
  type Shot,
  type Subject,
} from '../render/request.ts';
import type { Output } from '../render/outputs.ts';
import { parseOutputs, valuesOf, type Asked } from '../render/settings.ts';
import { RenderScene } from '../render/render-scene.ts';
import { saveFiles } from '../commands/scene/saving.ts';
import type { Span } from '../simulate/bake.ts';
import { loadSimulating, type SimulationOptions } from './bake.ts';
import { warn } from './files.ts';
import { pluginsInUse } from './plugins-in-use.ts';
import { print } from './terminal.ts';
import type { Workload } from './workload.ts';

export interface RenderOptions extends SimulationOptions, Omit<Asked, 'passes'> {
  readonly output: string;
  readonly frames?: Span;
  readonly frame?: number;
  readonly time?: number;
  readonly camera?: string;
  readonly settings?: string;
  readonly pass?: string[];
  readonly turntable?: Subject;
  readonly turnFrames?: number;
  readonly bake?: string;
  readonly effect?: Output;
  readonly force?: boolean;
  readonly redis?: string;
  readonly queue: string;
}

/** A stamp lies within so many bytes of a file's start or end. */
const STAMP_REACH = 256;

function requestOf(options: RenderOptions): RenderRequest {
  const { frames, camera, settings, turntable, turnFrames, bake, effect, pass } = options;
  if (effect && bake === undefined) throw new InputError('--effect needs --bake');
  if (turnFrames && !turntable) throw new InputError('--turn-frames needs --turntable');
  return {
    frames,
    camera,
    settings,
    turntable: turntable && { subject: turntable, count: turnFrames ?? TURN_FRAMES },
    bake: bake === undefined ? undefined : { mesh: bake, output: effect ?? 'occlusion' },
    values: valuesOf({
      ...options,
      size: options.size ?? (bake === undefined ? undefined : BAKE_SIZE),
      passes: pass && joinList(pass),
    }),
  };
}

/** A shot's stamp is a digest of all that decides its files. */
function stamperOf({ scene: { store }, item }: RenderScene): (shot: Shot) => string {
  const assets = [...assetsInUse(store).values()].map(digestOfBytes);
  const code = pluginsInUse(store).map(({ digest }) => digest);
  const whole = new Digest()
    .text(`${version} ${item} ${assets} ${code} ${textToStore(store)}`)
    .hex();
  return (shot) => new Digest().text(whole + JSON.stringify(shot)).hex();
}

/** Any file that is there has the empty stamp. */
async function hasStamp(file: string, stamp: string): Promise<boolean> {
  const handle = await open(file).catch(() => undefined);
  try {
    const ends = [0, Math.max(0, ((await handle?.stat())?.size ?? 0) - STAMP_REACH)];
    const reads = await Promise.all(
      ends.map((position) => handle?.read({ buffer: Buffer.alloc(STAMP_REACH), position })),
    );
    return reads.some((read) => read?.buffer.includes(stamp));
  } catch {
    return false;
  } finally {
    await handle?.close();
  }
}

async function renderLocally(
  { renderScene, shots, pattern, stampOf, keep }: Workload,
  job: Job,
): Promise<void> {
  const warnOnce = withoutRepeats(warn);
  for await (const result of renderShots(
    renderScene,
    shots,
    pathTracer(renderScene.scene.evaluation.threads, warnOnce),
    job,
    warnOnce,
  ))
    await keep(result.shot, filesOf(pattern, result, stampOf(result.shot)), result.film.statistics);
}

export async function render(file: string, options: RenderOptions): Promise<void> {
  const { output: pattern, frame, time, redis, force } = options;
  requireStill(pattern);
  const request = requestOf(options);
  const scene = await loadSimulating(file, options);
  scene.setTime(frame === undefined ? (time ?? scene.range.start) : frame / scene.range.fps);
  try {
    const renderScene = RenderScene.of(scene, request);
    // The job has a copy of its own, and may take hours.
    scene.dispose();
    const all = renderScene.shotsOf(request);
    const stampOf = stamperOf(renderScene);
    const outputs = parseOutputs(renderScene.settings.outputs);
    requireDistinct(pattern, all);
    const report = (shot: Shot, more: object): void =>
      print(JSON.stringify({ file: fileOf(pattern, shot), frame: shot.frame, ...more }));
    const shots: Shot[] = [];
    for (const shot of all) {
      const checks = force
        ? [false]
        : [
            hasStamp(fileOf(pattern, shot), stampOf(shot)),
            ...extrasOf(pattern, shot, outputs).map((output) =>
              hasStamp(fileOf(pattern, shot, output), ''),
            ),
          ];
      if ((await Promise.all(checks)).every(Boolean)) report(shot, { skipped: true });
      else shots.push(shot);
    }
    const keep: Workload['keep'] = async (shot, written, statistics) => {
      await saveFiles(written, fileOf(pattern, shot), warn);
      report(shot, { ...statistics, seconds: Number(statistics.seconds.toFixed(3)) });
    };
    const workload = { renderScene, shots, pattern, stampOf, keep };
    await scene.job('Rendering', async (job) =>
      redis
        ? (await import('./farm/dispatch.ts')).dispatch(workload, redis, options.queue, job)
        : renderLocally(workload, job),
    );
  } catch (error) {
    throw located(file, error);
  }
}
