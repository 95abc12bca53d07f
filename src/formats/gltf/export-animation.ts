// The scene's motion, keyed or wired alike, as baked clips: one of the scene as it plays, and one for
// each named action.

import type { Animation } from '@gltf-transform/core';
import { InputError } from '../../core/errors.ts';
import { timesOf as keyTimesOf } from '../../document/keyframes.ts';
import type { SceneDocument } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import { nearestTo } from '../../kernel/rotation.ts';
import { farOriginOf } from '../common/far.ts';
import { bake, SHORTEST_SPAN, toFloat } from './bake.ts';
import { setRest, type Exporter, type NodeTarget } from './exporter.ts';
import { AnimationPointers, type Pointer } from './pointers.ts';
import type { Sample } from './reduce.ts';
import type { Take, Takes } from './takes.ts';

const LOWEST_RATE = 48;
const MAX_SPANS = 2_000_000;

interface Curve {
  readonly target: NodeTarget | Pointer;
  readonly keys: Sample[];
  readonly interpolation: 'STEP' | 'LINEAR';
}

const sizeOf = (target: NodeTarget | Pointer, { value }: Sample): number =>
  'node' in target && target.path === 'rotation' ? 4 : value.length;

/** Gives the take that was baked over the scene's range. Actions have ranges of their own. */
export function exportAnimation(exporter: Exporter, takes: Takes): Take {
  const { tracks, gltf, omissions } = exporter;
  const { evaluator, seen, bare, actions, setup } = takes;
  const poseOf = (take: Take): number[][] => {
    takes.show(take);
    return tracks.map((track) => track.sample());
  };
  const bakeTake = (take: Take): Sample[][] => {
    if (!tracks.length) return [];
    takes.show(take);
    const origin = originOf(exporter, take.range);
    const sceneTimes = timesOf({ ...takes.document, settings: take.range }, origin);
    return bake(tracks, [...sceneTimes.keys()], (time) => {
      evaluator.setTime(sceneTimes.get(time) ?? time + origin);
      // A fault is reported whenever it shows on a frame, and not only at the start.
      if (sceneTimes.has(time)) exporter.noteDiagnostics(evaluator.diagnostics(false));
    });
  };
  const curvesOf = (baked: Sample[][], rest?: number[][]): Curve[] =>
    baked.flatMap((samples, at) => curveOf(tracks[at], samples, rest?.[at]) ?? []);

  const baked = actions.map(bakeTake);
  let rest = poseOf(setup ?? bare);
  const playing = baked
    .filter((_, at) => actions[at].isActive)
    .flatMap((samples) => curvesOf(samples, rest));
  // The scene needs no clip of its own if the active actions' clips hold all its motion and share no target.
  const isCovered =
    actions.length > 0 &&
    !gltf.getRoot().listAnimations().length &&
    new Set(playing.map(({ target }) => target)).size === playing.length &&
    !curvesOf(bakeTake(bare)).length &&
    actions.every((take) => !take.isActive || !goesOn(takes, take, exporter));
  const shown = poseOf(seen);
  if (isCovered || setup) {
    rest = tracks.map((track, at) => ('node' in track ? rest[at] : shown[at]));
    tracks.forEach((track, at) => 'node' in track && setRest(track, rest[at]));
  } else rest = shown;
  if (!isCovered) {
    const samples = bakeTake(seen);
    const moving = curvesOf(samples);
    // Over the rest pose, the clip must also hold what stands still in another pose.
    const curves = setup && moving.length ? curvesOf(samples, rest) : moving;
    for (const curve of curves) writeCurve(exporter, exporter.clip(), curve);
  }
  actions.forEach(({ name }, at) => {
    const curves = curvesOf(baked[at], rest);
    if (!curves.length)
      return omissions.add('actions that move nothing that glTF has are left out', name);
    const clip = gltf.createAnimation(name);
    for (const curve of curves) writeCurve(exporter, clip, curve);
  });
  return isCovered ? bare : seen;
}

/** Whether something still moves after an action's last key, as a spring or a delay makes it. */
function goesOn(takes: Takes, take: Take, { tracks, document }: Exporter): boolean {
  const { end, fps } = document.settings;
  if (!takes.evaluator.otherTimes && !takes.evaluator.hasHistory) return false;
  takes.show(take);
  const poseAt = (time: number): string => {
    takes.evaluator.setTime(time);
    return String(tracks.map((track) => track.sample()));
  };
  const last = poseAt(take.range.end);
  for (let time = take.range.end; time < end; time += 1 / fps)
    if (poseAt(Math.min(time + 1 / fps, end)) !== last) return true;
  return false;
}

/** The scene's time at which a clip's is 0. */
export function originOf({ document, omissions }: Exporter, { start } = document.settings): number {
  const origin = Math.min(start, 0);
  if (origin)
    omissions.add('glTF has no negative times, so the clip is moved later', `${-origin} s`);
  return origin;
}

/** Undefined if the samples all equal `rest`, which defaults to the first of them. */
function curveOf(
  target: NodeTarget | Pointer,
  baked: Sample[],
  rest?: number[],
): Curve | undefined {
  const size = sizeOf(target, baked[0]);
  const { keys, interpolation } = simplest(baked, size);
  const still = rest ? { time: 0, value: rest } : keys[0];
  return keys.every((key) => isSame(key, still, size))
    ? undefined
    : { target, keys, interpolation };
}

/** Adds keys to the scene's clip. Those that never change make no channel. */
export function addChannel(
  exporter: Exporter,
  target: NodeTarget | Pointer,
  baked: Sample[],
): void {
  const curve = curveOf(target, baked);
  if (curve) writeCurve(exporter, exporter.clip(), curve);
}

/** Whether a position at survey coordinates is off by over a millimetre as f32. */
function losesDetail(keys: Sample[]): boolean {
  const places = keys.flatMap(({ value }) => value.slice(0, 3));
  return places.some((x) => Math.abs(x - Math.fround(x)) > 1e-3) && !!farOriginOf(places);
}

function writeCurve(
  exporter: Exporter,
  clip: Animation,
  { target, keys, interpolation }: Curve,
): void {
  const { gltf } = exporter;
  const isRotation = 'node' in target && target.path === 'rotation';
  const size = sizeOf(target, keys[0]);
  const values = new Float32Array(size * keys.length);
  let previous = keys[0].value.slice(0, size);
  keys.forEach(({ value }, position) => {
    previous = isRotation ? known(nearestTo(previous, value.slice(0, 4))) : [...value];
    values.set(previous, size * position);
  });
  if ('node' in target && target.path === 'translation' && losesDetail(keys))
    exporter.omissions.add(
      'glTF has seven digits for a key, so these move in jumps this far from the origin; animate them under a parent that stands nearby',
      target.node.getName(),
    );
  const sampler = gltf
    .createAnimationSampler()
    .setInterpolation(interpolation)
    .setInput(exporter.accessor('SCALAR', Float32Array.from(keys.map(({ time }) => time))))
    .setOutput(
      exporter.accessor(
        size === 1 || ('node' in target && target.path === 'weights')
          ? 'SCALAR'
          : (`VEC${size}` as 'VEC3'),
        values,
      ),
    );
  const channel = gltf.createAnimationChannel();
  if ('node' in target) channel.setTargetNode(target.node).setTargetPath(target.path);
  else gltf.createExtension(AnimationPointers).targets.set(channel, target);
  clip.addSampler(sampler).addChannel(channel.setSampler(sampler));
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
    for (const keys of item.keys.values()) for (const time of keyTimesOf(keys)) times.add(time);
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
