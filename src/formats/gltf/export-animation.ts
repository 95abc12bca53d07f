// The scene's motion, keyed or wired alike, as clips: one of the scene as it plays, and one for each named action.

import type { Animation } from '@gltf-transform/core';
import { known } from '../../kernel/expression.ts';
import { nearestTo } from '../../kernel/rotation.ts';
import { farOriginOf } from '../common/far.ts';
import { bake, SHORTEST_SPAN, toFloat } from './bake.ts';
import { setRest, type Exporter, type NodeTarget } from './exporter.ts';
import { heldUntil, KeyedSamplers, type Sampler } from './keyed-sampler.ts';
import { AnimationPointers, type Pointer } from './pointers.ts';
import type { Sample } from './reduce.ts';
import { timesOf } from './sample-times.ts';
import type { Take, Takes } from './takes.ts';

interface Curve {
  readonly target: NodeTarget | Pointer;
  readonly sampler: Sampler;
  /** Whether f32 is too coarse for its values. */
  readonly losesDetail?: boolean;
}

/** What a track does in a take: its own keys, or the samples that baking has kept. */
type Course = Sampler | Sample[];

const sizeOf = (target: NodeTarget | Pointer, { value }: Sample): number =>
  'node' in target && target.path === 'rotation' ? 4 : value.length;

/** Gives the take that was baked over the scene's range. Actions have ranges of their own. */
export function exportAnimation(exporter: Exporter, takes: Takes): Take {
  const { tracks, gltf, omissions } = exporter;
  const { seen, bare, actions, setup } = takes;
  const poseOf = (take: Take): number[][] => {
    takes.show(take);
    return tracks.map((track) => track.sample());
  };
  const bakeTake = (take: Take): Course[] => coursesIn(exporter, takes, take);
  const curvesOf = (courses: Course[], rest?: number[][]): Curve[] =>
    courses.flatMap((course, at) =>
      Array.isArray(course)
        ? (curveOf(tracks[at], course, rest?.[at]) ?? [])
        : { target: tracks[at], sampler: course },
    );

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
    if (curves.length) writeClip(exporter, exporter.clip(), curves, seen);
  }
  actions.forEach(({ name }, at) => {
    const curves = curvesOf(baked[at], rest);
    if (!curves.length)
      return omissions.add('actions that move nothing that glTF has are left out', name);
    writeClip(exporter, gltf.createAnimation(name), curves, actions[at]);
  });
  return isCovered ? bare : seen;
}

/** One for each track. Only the tracks whose keys cannot serve as they are get baked. */
function coursesIn(exporter: Exporter, takes: Takes, take: Take): Course[] {
  const { tracks } = exporter;
  const { evaluator } = takes;
  const { range } = take;
  if (!tracks.length) return [];
  takes.show(take);
  const origin = originOf(exporter, range);
  const keyed = new KeyedSamplers(takes, range, origin);
  const ends = [...new Set([range.start, range.end].map((time) => toFloat(time - origin, -1)))];
  const courses = tracks.map((track) => {
    const found = 'node' in track && track.direct ? keyed.of(track.direct) : undefined;
    return found === 'still' ? ends.map((time) => ({ time, value: track.sample() })) : found;
  });
  const others = tracks.filter((_, at) => !courses[at]);
  if (!others.length) return courses.filter((course) => course !== undefined);
  const sceneTimes = timesOf({ ...takes.document, settings: range }, origin);
  const baked = bake(others, [...sceneTimes.keys()], (time) => {
    evaluator.setTime(sceneTimes.get(time) ?? time + origin);
    // A fault is reported whenever it shows on a frame, and not only at the start.
    if (sceneTimes.has(time)) exporter.noteDiagnostics(evaluator.diagnostics(false));
  });
  let next = 0;
  return courses.map((course) => course ?? baked[next++]);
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
  if (keys.every((key) => isSame(key, still, size))) return undefined;

  const path = 'node' in target ? target.path : undefined;
  const values = new Float32Array(size * keys.length);
  let previous = keys[0].value.slice(0, size);
  keys.forEach(({ value }, position) => {
    previous = path === 'rotation' ? known(nearestTo(previous, value.slice(0, 4))) : [...value];
    values.set(previous, size * position);
  });
  const times = Float32Array.from(keys, ({ time }) => time);
  return {
    target,
    sampler: { interpolation, times, values },
    losesDetail: path === 'translation' && losesDetail(keys),
  };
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

/** A player takes a clip's length from its last key, so one key must lie at the end of the range. */
function writeClip(exporter: Exporter, clip: Animation, curves: Curve[], { range }: Take): void {
  const end = toFloat(range.end - Math.min(range.start, 0), -1);
  const isShort = curves.every(({ sampler: { times } }) => times[times.length - 1] < end);
  curves.forEach((curve, at) =>
    writeCurve(
      exporter,
      clip,
      isShort && at === 0 ? { ...curve, sampler: heldUntil(curve.sampler, end) } : curve,
    ),
  );
}

function writeCurve(exporter: Exporter, clip: Animation, curve: Curve): void {
  const { gltf } = exporter;
  const { target } = curve;
  const { interpolation, times, values } = curve.sampler;
  if ('node' in target && curve.losesDetail)
    exporter.omissions.add(
      'glTF has seven digits for a key, so these move in jumps this far from the origin; animate them under a parent that stands nearby',
      target.node.getName(),
    );
  const size = values.length / times.length / (interpolation === 'CUBICSPLINE' ? 3 : 1);
  const isScalar = size === 1 || ('node' in target && target.path === 'weights');
  const sampler = gltf
    .createAnimationSampler()
    .setInterpolation(interpolation)
    .setInput(exporter.timesAccessor(times))
    .setOutput(exporter.accessor(isScalar ? 'SCALAR' : (`VEC${size}` as 'VEC3'), values));
  const channel = gltf.createAnimationChannel();
  if ('node' in target) channel.setTargetNode(target.node).setTargetPath(target.path);
  else gltf.createExtension(AnimationPointers).targets.set(channel, target);
  clip.addSampler(sampler).addChannel(channel.setSampler(sampler));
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
