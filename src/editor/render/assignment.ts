// A render job as the editor's worker does it. Its files stay in memory until all are done.

import { InputError } from '../../core/errors.ts';
import type { Picture } from '../../kit/define-monitor.ts';
import { fileOf, filesOf, isMovie, requireDistinct, requireStill } from '../../render/files.ts';
import { pathTracer, takeShots, withoutRepeats, type Print } from '../../render/job.ts';
import type { Order } from '../../render/order.ts';
import type { Film } from '../../render/outputs.ts';
import { develop } from '../../render/process/develop.ts';
import { Shoot } from '../../render/shoot.ts';
import { mixOf } from '../../scene/mixdown.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import type { Movie } from './movie.ts';

/** In milliseconds, and at least this many times as long as developing one takes. */
const [GLIMPSE_INTERVAL, GLIMPSE_SHARE] = [250, 10];
const MAX_BYTES = 2e9;

/** A picture on its way. */
export interface Glimpse extends Omit<Film, 'layers' | 'ids'> {
  readonly picture: Picture<Uint8ClampedArray>;
}

export interface News {
  readonly share?: number;
  readonly detail?: string;
  readonly glimpse?: Glimpse;
  /** For a slot: each picture of one frame, or the last of a sequence. */
  readonly print?: Print;
}

export async function carryOut(
  scene: OpenScene,
  order: Order,
  file: string | undefined,
  tell: (news: News) => unknown,
): Promise<Map<string, Uint8Array>> {
  const [shoot, warn, files, movies] = [
    Shoot.of(scene, order),
    withoutRepeats(scene.warn),
    new Map<string, Uint8Array>(),
    new Map<string, Movie>(),
  ];
  const shots = shoot.shotsOf(order);
  if (file !== undefined && !isMovie(file)) requireStill(file);
  if (file !== undefined) requireDistinct(file, shots);
  let [due, bytes] = [0, 0];
  const glance = ({ film, processing, shot }: Print): void => {
    const now = performance.now();
    if (now < due) return;
    const { x, y, width, height, whole, statistics } = film;
    tell({
      glimpse: {
        x,
        y,
        width,
        height,
        whole,
        statistics,
        picture: develop(film, shot.bake?.output ?? 'color', processing),
      },
    });
    due = performance.now() + Math.max(GLIMPSE_INTERVAL, GLIMPSE_SHARE * (performance.now() - now));
  };

  async function film(name: string, print: Print): Promise<void> {
    if (!movies.has(name)) {
      const [{ startMovie, SOUND_RATE }, { fps }] = [await import('./movie.ts'), scene.range];
      const [first, last] = order.frames ?? [];
      const sound =
        last === undefined || order.turntable
          ? undefined
          : mixOf(
              shoot.scene.forkForExport(),
              { start: (first as number) / fps, end: (last + 1) / fps },
              warn,
              SOUND_RATE,
            );
      movies.set(name, await startMovie(name, print.film, fps, sound, warn));
      if (print.film.layers.size > 2) warn('a movie holds only the colour, and no other output');
    }
    await movies.get(name)?.add(develop(print.film, 'color', print.processing));
  }

  const renderer =
    order.method === 'viewport'
      ? await (await import('./drawing.ts')).viewportRenderer(shoot, warn)
      : pathTracer(navigator.hardwareConcurrency, warn);
  await scene.job('Rendering', async (job) => {
    scene.session.jobs.listen(() => tell({ share: job.share, detail: job.detail }));
    for await (const print of takeShots(shoot, shots, renderer, job, warn, glance)) {
      const { shot } = print;
      glance(print);
      if (shot.frame === undefined || shot === shots.at(-1)) await tell({ print });
      if (file === undefined) continue;
      if (isMovie(file)) await film(fileOf(file, { ...shot, frame: undefined }), print);
      else {
        const { bytes: main, assets = [] } = filesOf(file, print);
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
