// A render job as the editor's worker does it. Its files stay in memory until all are done.

import { InputError } from '../../core/errors.ts';
import type { Picture } from '../../kit/define-monitor.ts';
import { fileOf, filesOf, isMovie, requireDistinct, requireStill } from '../../render/files.ts';
import { pathTracer, renderShots, withoutRepeats, type RenderResult } from '../../render/job.ts';
import type { RenderRequest } from '../../render/request.ts';
import type { Film } from '../../render/outputs.ts';
import { develop } from '../../render/process/develop.ts';
import { RenderScene } from '../../render/render-scene.ts';
import { mixOf } from '../../scene/mixdown.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Backend } from '../../view/graphics.ts';
import type { Movie } from './movie.ts';

/** The least time between previews, in milliseconds. */
const PREVIEW_INTERVAL = 250;
/** They are also this many times as far apart as making one takes. */
const PREVIEW_SPACING = 10;
const MAX_BYTES = 2e9;

/** A picture that is still being rendered. */
export interface Preview extends Omit<Film, 'layers' | 'ids'> {
  readonly picture: Picture<Uint8ClampedArray>;
}

export interface RenderUpdate {
  readonly share?: number;
  readonly detail?: string;
  readonly preview?: Preview;
  /** For a slot: each picture of one frame, or the last of a sequence. */
  readonly result?: RenderResult;
}

export interface EditorRequest extends RenderRequest {
  /** What the viewport's renderer is to draw with. */
  readonly backend: Backend;
}

export async function runRenderJob(
  scene: OpenScene,
  request: EditorRequest,
  file: string | undefined,
  report: (update: RenderUpdate) => unknown,
): Promise<Map<string, Uint8Array>> {
  const renderScene = RenderScene.of(scene, request);
  const warn = withoutRepeats(scene.warn);
  const files = new Map<string, Uint8Array>();
  const movies = new Map<string, Movie>();
  const shots = renderScene.shotsOf(request);
  if (file !== undefined && !isMovie(file)) requireStill(file);
  if (file !== undefined) requireDistinct(file, shots);
  let due = 0;
  let bytes = 0;
  const sendPreview = ({ film, processing, shot }: RenderResult): void => {
    const now = performance.now();
    if (now < due) return;
    const { x, y, width, height, whole, statistics } = film;
    const picture = develop(film, shot.bake?.output ?? 'color', processing);
    report({ preview: { x, y, width, height, whole, statistics, picture } });
    due =
      performance.now() + Math.max(PREVIEW_INTERVAL, PREVIEW_SPACING * (performance.now() - now));
  };

  async function addToMovie(name: string, result: RenderResult): Promise<void> {
    if (!movies.has(name)) {
      const { startMovie, SOUND_RATE } = await import('./movie.ts');
      const { fps } = scene.range;
      const [first, last] = request.frames ?? [];
      const sound =
        last === undefined || request.turntable
          ? undefined
          : mixOf(
              renderScene.scene.forkForExport(),
              { start: (first as number) / fps, end: (last + 1) / fps },
              warn,
              SOUND_RATE,
            );
      movies.set(name, await startMovie(name, result.film, fps, sound, warn));
      if (result.film.layers.size > 2) warn('a movie holds only the colour, and no other output');
    }
    await movies.get(name)?.add(develop(result.film, 'color', result.processing));
  }

  const renderer =
    request.method === 'viewport'
      ? await (
          await import('./viewport-method.ts')
        ).viewportRenderer(renderScene, warn, request.backend)
      : pathTracer(navigator.hardwareConcurrency, warn);
  await scene.job('Rendering', async (job) => {
    scene.session.jobs.listen(() => report({ share: job.share, detail: job.detail }));
    for await (const result of renderShots(renderScene, shots, renderer, job, warn, sendPreview)) {
      const { shot } = result;
      sendPreview(result);
      if (shot.frame === undefined || shot === shots.at(-1)) await report({ result });
      if (file === undefined) continue;
      if (isMovie(file)) await addToMovie(fileOf(file, { ...shot, frame: undefined }), result);
      else {
        const { bytes: main, assets = [] } = filesOf(file, result);
        for (const [name, own] of [[fileOf(file, shot), main] as const, ...assets]) {
          files.set(name, own);
          bytes += own.length;
        }
        if (bytes > MAX_BYTES)
          throw new InputError(
            `the frames come to more than ${MAX_BYTES / 1e9} GB; render fewer at once, or use rigwire render`,
          );
      }
    }
  });
  for (const [name, movie] of movies) files.set(name, await movie.finish());
  return files;
}
