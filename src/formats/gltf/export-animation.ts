// The scene's motion, keyed or wired alike, as one baked clip over the scene's range.

import { InputError } from '../../document/errors.ts';
import type { SceneDocument } from '../../document/types.ts';
import type { Evaluator } from '../../evaluate/evaluator.ts';
import { known } from '../../kernel/expression.ts';
import { nearestTo } from '../../kernel/rotation.ts';
import { bake, SHORTEST_SPAN, toFloat } from './bake.ts';
import type { Exporter, NodeTarget } from './exporter.ts';
import { AnimationPointers, type Pointer } from './pointers.ts';
import type { Sample } from './reduce.ts';

const LOWEST_RATE = 48;
const MAX_SPANS = 2_000_000;

export function exportAnimation(exporter: Exporter, evaluator: Evaluator): void {
  const { document, tracks } = exporter;
  if (!tracks.length) return;
  const origin = originOf(exporter);
  const sceneTimes = timesOf(document, origin);
  const baked = bake(tracks, [...sceneTimes.keys()], (time) => {
    evaluator.setTime(sceneTimes.get(time) ?? time + origin);
    // A fault is reported whenever it shows on a frame, and not only at the start.
    if (sceneTimes.has(time)) exporter.noteDiagnostics(evaluator.diagnostics(false));
  });
  tracks.forEach((track, index) => addChannel(exporter, track, baked[index]));
}

/** The scene's time at which the clip's is 0. */
export function originOf({ document, omissions }: Exporter): number {
  const origin = Math.min(document.settings.start, 0);
  if (origin)
    omissions.add('glTF has no negative times, so the clip is moved later', `${-origin} s`);
  return origin;
}

/** Keys that never change make no channel. */
export function addChannel(
  exporter: Exporter,
  target: NodeTarget | Pointer,
  baked: Sample[],
): void {
  const { gltf } = exporter;
  const isRotation = 'node' in target && target.path === 'rotation';
  const size = isRotation ? 4 : baked[0].value.length;
  const { keys, interpolation } = simplest(baked, size);
  if (keys.every((key) => isSame(key, keys[0], size))) return;

  const values = new Float32Array(size * keys.length);
  let previous = keys[0].value.slice(0, size);
  keys.forEach(({ value }, position) => {
    previous = isRotation ? known(nearestTo(previous, value.slice(0, 4))) : [...value];
    values.set(previous, size * position);
  });
  const sampler = gltf
    .createAnimationSampler()
    .setInterpolation(interpolation)
    .setInput(exporter.accessor('SCALAR', Float32Array.from(keys.map(({ time }) => time))))
    .setOutput(exporter.accessor(size === 1 ? 'SCALAR' : (`VEC${size}` as 'VEC3'), values));
  const channel = gltf.createAnimationChannel();
  if ('node' in target) channel.setTargetNode(target.node).setTargetPath(target.path);
  else gltf.createExtension(AnimationPointers).targets.set(channel, target);
  exporter.clip().addSampler(sampler).addChannel(channel.setSampler(sampler));
}

/** The times at which sampling starts, as a map from the clip's time to the scene's. */
export function timesOf({ settings, items }: SceneDocument, origin: number): Map<number, number> {
  const { start, end, fps } = settings;
  const rate = fps * Math.ceil(LOWEST_RATE / fps);
  if ((end - start) * rate > MAX_SPANS) {
    throw new InputError(`the range is too long to bake; the limit is ${MAX_SPANS / rate} s`);
  }
  const times = new Set([start, end]);
  for (let step = Math.ceil(start * rate); step < end * rate; step++) times.add(step / rate);
  for (const item of items.values()) {
    for (const keys of item.keys.values()) for (const { time } of keys) times.add(time);
  }
  const sorted = [...times].filter((time) => time >= start && time <= end).sort((a, b) => a - b);
  const byFloat = new Map(sorted.map((time) => [toFloat(time - origin, -1), time]));
  return new Map([...byFloat.values()].map((time) => [time - origin, time]));
}

function isSame(a: Sample, b: Sample, size: number): boolean {
  return a.value.every((x, part) => part >= size || x === b.value[part]);
}

/** Motion that only ever holds or jumps is written as steps. */
function simplest(
  keys: Sample[],
  size: number,
): { keys: Sample[]; interpolation: 'STEP' | 'LINEAR' } {
  const holds = (key: Sample, index: number): boolean => isSame(key, keys[index - 1], size);
  const jumps = ({ time }: Sample, index: number): boolean =>
    time - keys[index - 1].time <= SHORTEST_SPAN * Math.max(2, time);
  if (!keys.every((key, index) => !index || holds(key, index) || jumps(key, index))) {
    return { keys, interpolation: 'LINEAR' };
  }
  const isEnd = (index: number): boolean => index === 0 || index === keys.length - 1;
  return { keys: keys.filter((key, i) => isEnd(i) || !holds(key, i)), interpolation: 'STEP' };
}
