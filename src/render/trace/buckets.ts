// Spreads a picture over the tracer's threads, in buckets and in rounds of more and more samples.

import type { Job } from '../../core/jobs.ts';
import { OUTPUTS, UNFILTERED, type Film, type Output, type Rectangle } from '../outputs.ts';
import type { World } from '../world/world.ts';
import type { TracerThread } from './tracer-pool.ts';
import type { Task } from './tracer.ts';

const SIDE = 32;
const FIRST_ROUND = 4;
const LONGEST_ROUND = 64;
/** So many tasks wait at each thread, so that none stands idle between two. */
const AHEAD = 3;

interface Bucket extends Rectangle {
  /** Rounds are added in their order, whichever ends first, and so the rounding is always the same. */
  added: Promise<unknown>;
}

/** From the middle outwards. */
function bucketsOf({ x, y, width, height }: Rectangle): Bucket[] {
  const buckets: Bucket[] = [];
  for (let top = 0; top < height; top += SIDE)
    for (let left = 0; left < width; left += SIDE)
      buckets.push({
        x: x + left,
        y: y + top,
        width: Math.min(SIDE, width - left),
        height: Math.min(SIDE, height - top),
        added: Promise.resolve(),
      });
  const distanceOf = (bucket: Bucket): number =>
    Math.hypot(bucket.x - x + (SIDE - width) / 2, bucket.y - y + (SIDE - height) / 2);
  return buckets.sort((a, b) => distanceOf(a) - distanceOf(b));
}

function* tasksOf(buckets: Bucket[], samples: number): Generator<[Bucket, Task]> {
  for (let first = 0, count; first < samples; first += count) {
    count = Math.min(Math.max(first, FIRST_ROUND), LONGEST_ROUND, samples - first);
    for (const bucket of buckets) {
      const { x, y, width, height } = bucket;
      yield [bucket, { x, y, width, height, first, count }];
    }
  }
}

/** `onUpdate` is called as the film fills. Its layers are the same arrays each time. */
export async function renderBuckets(
  world: World,
  region: Rectangle,
  samples: number,
  threads: readonly TracerThread[],
  job: Pick<Job, 'progress'>,
  onUpdate?: (film: Film) => void,
): Promise<Film> {
  const began = performance.now();
  const area = region.width * region.height;
  const layers = new Map(
    world.outputs.map((output) => [output, new Float32Array(OUTPUTS[output].length * area)]),
  );
  const triangles = world.instances.groups.reduce(
    (sum, group) => sum + (world.groups[group].shape.part?.indices.length ?? 0) / 3,
    0,
  );
  let done = 0;
  let rays = 0;
  const film = (): Film => ({
    ...region,
    whole: [world.width, world.height],
    layers,
    ids: world.ids,
    statistics: {
      seconds: (performance.now() - began) / 1000,
      samples: done / area,
      rays,
      triangles,
      instances: world.instances.groups.length,
      threads: threads.length,
    },
  });

  const tasks = tasksOf(bucketsOf(region), samples);
  // A loop that fails closes the generator, and with it ends the others.
  const work = async (thread: TracerThread): Promise<void> => {
    for (const [bucket, task] of tasks) {
      await (bucket.added = Promise.all([thread.ask(task), bucket.added]).then(([traced]) => {
        addTo(layers, region, task, traced.sums);
        done += task.width * task.height * task.count;
        rays += traced.rays;
      }));
      onUpdate?.(film());
      await job.progress(done / area / samples);
    }
  };
  for (const thread of threads) thread.post(world);
  await Promise.all(
    threads.flatMap((thread) =>
      Array.from({ length: threads.length > 1 ? AHEAD : 1 }, () => work(thread)),
    ),
  );
  return film();
}

/** The layers hold means, so that they can be shown at any time. */
function addTo(
  layers: ReadonlyMap<Output, Float32Array>,
  region: Rectangle,
  { x, y, width, height, first, count }: Task,
  sums: Float32Array,
): void {
  const stride = sums.length / (width * height);
  let offset = 0;
  for (const [output, layer] of layers) {
    const size = OUTPUTS[output].length;
    const [before, after] = UNFILTERED.includes(output) ? [1, 1] : [first, first + count];
    for (let at = 0; at < width * height; at++) {
      const place =
        size *
        (x - region.x + (at % width) + region.width * (y - region.y + Math.floor(at / width)));
      for (let part = 0; part < size; part++)
        layer[place + part] =
          (before * layer[place + part] + sums[stride * at + offset + part]) / after;
    }
    offset += size;
  }
}
