// The entry of both kinds of worker: the one that simulates for the viewport, and those that do one
// long job on a copy of the scene.

import '../../builtins.ts';
import { expose, proxy, transfer, type ProxyMarked } from 'comlink';
import type { Written } from '../../scene/files/source.ts';
import type { Warn } from '../../core/errors.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Override } from '../../graph/evaluate/overrides.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import { loadTypes } from '../../kit/registry.ts';
import { OpenScene } from '../../commands/scene/scene.ts';
import { exportScene } from '../../commands/scene/writers.ts';
import type { Bundle } from '../../commands/script/bundle.ts';
import { buffersOf } from '../../simulate/plain-data.ts';
import { record } from '../../simulate/record.ts';
import type { Delivery, Request } from '../../simulate/remote/service.ts';
import type { EditorRequest, RenderUpdate } from '../render/render-job.ts';
import { SimulationService } from '../simulation/service.ts';

const threads = crossOriginIsolated ? Math.min(navigator.hardwareConcurrency, 8) : 1;

/** All work waits for the plug-ins. */
let ready: Promise<void> | undefined;

export interface Copy {
  readonly document: SceneDocument;
  readonly overrides: readonly Override[];
  readonly time: number;
  readonly isSetup: boolean;
}

async function open(
  { document, overrides, time, isSetup }: Copy,
  onWarning?: Warn,
): Promise<OpenScene> {
  await ready;
  await Promise.all([loadDecoders(document.assets.values()), loadTypes(document.items.values())]);
  const scene = new OpenScene(document, { threads, onWarning });
  scene.evaluation.overrides.adopt(overrides);
  scene.setTime(time);
  scene.evaluation.isSetup = isSetup;
  return scene;
}

class Service extends SimulationService {
  override async deliver(request: Request): Promise<Delivery> {
    const delivery = await super.deliver(request);
    return transfer(delivery, buffersOf(delivery.result) as ArrayBuffer[]);
  }
}

const jobs = {
  holdLock(): Promise<string> {
    const name = `rigwire-worker-${crypto.randomUUID()}`;
    return new Promise(
      (held) => void navigator.locks.request(name, () => new Promise(() => held(name))),
    );
  },

  load(plugins: readonly Bundle[]): Promise<void> {
    return (ready = import('../scripting/modules.ts').then(async ({ installBundle }) => {
      for (const bundle of plugins) await installBundle(bundle);
    }));
  },

  async serve(): Promise<SimulationService & ProxyMarked> {
    await ready;
    return proxy(new Service(threads));
  },

  async record(
    copy: Copy,
    id: string,
    progress: (share?: number) => Promise<void>,
  ): Promise<Uint8Array> {
    // Freezing plays the animation, even in setup mode.
    const scene = await open({ ...copy, isSetup: false });
    const bytes = await record(scene.evaluation.fork(), id, { progress });
    return transfer(bytes, [bytes.buffer as ArrayBuffer]);
  },

  async render(
    copy: Copy,
    request: EditorRequest,
    file: string | undefined,
    report: (update: RenderUpdate) => unknown,
  ): Promise<{ files: Map<string, Uint8Array>; warnings: string[] }> {
    const warnings: string[] = [];
    const { runRenderJob } = await import('../render/render-job.ts');
    const files = await runRenderJob(
      await open(copy, (text) => warnings.push(text)),
      request,
      file,
      report,
    );
    return { files, warnings };
  },

  async write(copy: Copy, fileName: string): Promise<Written & { warnings: string[] }> {
    const warnings: string[] = [];
    const written = await exportScene(await open(copy, (text) => warnings.push(text)), fileName);
    return { ...written, warnings };
  },
};

export type Jobs = typeof jobs;
expose(jobs);
