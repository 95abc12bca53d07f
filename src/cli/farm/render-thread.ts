// The thread of a worker that renders. It reads a job's scene as data, runs no macro or script, and
// touches no file.

import { hostname } from 'node:os';
import { parentPort, type MessagePort } from 'node:worker_threads';
import { readScene } from '../../scene/files/readers.ts';
import { Session } from '../../commands/session.ts';
import { InputError, messageOf, quote } from '../../core/errors.ts';
import { isA, typeOf } from '../../kit/registry.ts';
import { filesOf } from '../../render/files.ts';
import { pathTracer, renderShot, type Renderer } from '../../render/job.ts';
import { RENDER } from '../../render/settings.ts';
import { RenderScene } from '../../render/render-scene.ts';
import { OpenScene } from '../../commands/scene/scene.ts';
import { MemoryCache } from '../../simulate/cache.ts';
import { decodeCheckpoint } from '../../simulate/checkpoint-file.ts';
import { allThreads } from '../bake.ts';
import { pluginsInUse } from '../plugins-in-use.ts';
import { SCENE_FILE, type Answer, type Request } from './messages.ts';
import { Blobs, connect, type Link } from './redis.ts';

/** What the thread says to each request. */
export type Outcome = { readonly answer: Answer } | { readonly failure: string };

class ShotRenderer {
  private readonly session = new Session();
  private readonly warnings = new Set<string>();
  private open?: { key: string; renderScene: RenderScene };
  private renderer: Renderer;

  constructor(
    private readonly link: Link,
    private readonly threads: number,
  ) {
    this.renderer = pathTracer(threads, this.warn);
  }

  private readonly warn = (text: string): void => void this.warnings.add(text);

  async answer(request: Request): Promise<Answer> {
    const { shot, format, stamp, folder, frames } = request;
    this.warnings.clear();
    const renderScene = await this.sceneFor(request);
    const own = new Blobs(this.link.redis, folder);
    const { host } = renderScene.scene.simulator;
    const cache = new MemoryCache(Infinity);
    host.cache = cache;
    host.steps = 0;
    for (const hash of frames)
      cache.put(decodeCheckpoint(await own.get(hash, 'a simulated frame')));

    const result = await this.session.jobs.run('Rendering', (job) =>
      renderShot(renderScene, shot, this.renderer, job, this.warn),
    );
    const { bytes, assets = new Map<string, Uint8Array>() } = filesOf(format, result, stamp);
    const report = {
      ...result.film.statistics,
      steps: host.steps,
      worker: `${hostname()} ${process.pid}`,
    };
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

  private async sceneFor({
    scene: hash,
    assets,
    item,
    missing,
    plugins,
  }: Request): Promise<RenderScene> {
    const key = JSON.stringify([hash, assets, item, missing, plugins]);
    if (this.open?.key === key) return this.open.renderScene;
    this.open?.renderScene.scene.dispose();
    this.open = undefined;
    const shared = new Blobs(this.link.redis);
    const hashes = new Map(assets);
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
    requireSameCode(plugins, pluginsInUse(document));
    const scene = new OpenScene(document, { session: this.session, threads: this.threads });
    if (!isA(scene.composed.find(item), RENDER))
      throw new InputError(`${quote(item)} is no render node`);
    this.open = { key, renderScene: new RenderScene(scene, item) };
    return this.open.renderScene;
  }
}

/** Other code would give other pixels, under the job's stamp. */
function requireSameCode(theirs: Request['plugins'], ours: Request['plugins']): void {
  const notIn = (others: Request['plugins']) => (plugin: Request['plugins'][number]) =>
    !others.some(({ digest }) => digest === plugin.digest);
  const lacking = theirs.find(notIn(ours));
  const surplus = ours.find(notIn(theirs));
  if (!lacking && !surplus) return;
  const cause = !surplus
    ? `the worker has no plug-in ${quote(lacking?.name ?? '')}`
    : lacking
      ? `the worker's plug-in ${quote(surplus.name)} has other code than the job's`
      : `the worker's plug-in ${quote(surplus.name)} would change the scene, and the job does not have it`;
  throw new InputError(`${cause}; start it with the job's --plugin files`);
}

/** Its first message says that it is ready. */
export async function serve(options: { redis: string; threads?: number }): Promise<void> {
  const port = parentPort as MessagePort;
  const link = await connect(options.redis, true);
  const renderer = new ShotRenderer(link, options.threads ?? allThreads());
  port.on('message', async (request: Request) => {
    try {
      port.postMessage({ answer: await renderer.answer(request) } satisfies Outcome);
    } catch (error) {
      renderer.renew();
      port.postMessage({ failure: messageOf(error) } satisfies Outcome);
    }
  });
  port.postMessage('ready');
}
