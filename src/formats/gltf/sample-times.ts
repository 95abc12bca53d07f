// The times at which an export looks at the scene.

import { InputError } from '../../core/errors.ts';
import { timesOf as keyTimesOf } from '../../document/keyframes.ts';
import type { SceneDocument, Settings } from '../../document/types.ts';
import { framesOf } from '../../simulate/bake.ts';
import { toFloat } from './bake.ts';

const LOWEST_RATE = 48;
const MAX_SPANS = 2_000_000;
const MAX_FRAMES = 1_000_000;

/** The times at which sampling starts, as a map from the clip's time to the scene's. */
export function timesOf({ settings, items }: SceneDocument, origin: number): Map<number, number> {
  const { start, end, fps } = settings;
  const rate = fps * Math.ceil(LOWEST_RATE / fps);
  if ((end - start) * rate > MAX_SPANS) {
    throw new InputError(`the range is too long to bake; the limit is ${MAX_SPANS / rate} s`);
  }
  const times = new Set([start, end]);
  for (let step = Math.ceil(start * rate); step < end * rate; step++) times.add(step / rate);
  // Many curves may share one array of times.
  const lists = new Set(
    [...items.values()].flatMap(({ keys }) => [...keys.values()].map(keyTimesOf)),
  );
  for (const list of lists) for (const time of list) times.add(time);
  const sorted = [...times].filter((time) => time >= start && time <= end).sort((a, b) => a - b);
  const byFloat = new Map(sorted.map((time) => [toFloat(time - origin, -1), time]));
  return new Map([...byFloat.values()].map((time) => [time - origin, time]));
}

/** The ends of a range, and the times of the frames between. */
export function frameTimesIn(range: Settings): number[] {
  const [first, last] = framesOf(range);
  if (last - first > MAX_FRAMES)
    throw new InputError(`the range is too long to bake; the limit is ${MAX_FRAMES} frames`);
  const inner = Array.from(
    { length: Math.max(last - first - 1, 0) },
    (_, at) => (first + 1 + at) / range.fps,
  );
  return [...new Set([range.start, ...inner, range.end])];
}
