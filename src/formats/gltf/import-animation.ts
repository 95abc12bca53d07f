// glTF clips to actions, with the same interpolation and tangents, so that they play exactly.

import type {
  Accessor,
  AnimationChannel,
  AnimationSampler,
  Node,
  Root,
} from '@gltf-transform/core';
import { distinctNames } from '../../commands/edit/clips.ts';
import { InputError, located, quote } from '../../core/errors.ts';
import { keyframesFromArrays } from '../../document/key-arrays.ts';
import type { ItemFile } from '../../document/schema.ts';
import { wholeOf } from '../../document/types.ts';
import { floatsOf, once } from './io.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';

/** A channel to key. It takes one component of each value, or all four of a rotation. */
type Lane = readonly [item: ItemFile, path: string];

/** A sampler's times in rising order, each once. */
interface Order {
  readonly time: Float32Array;
  /** How many the file has. */
  readonly count: number;
  /** Where each stands in the file, unless they are in order there. */
  readonly indexes?: readonly number[];
}

const INTERPOLATIONS = { STEP: 'stepped', LINEAR: 'linear', CUBICSPLINE: 'curve' } as const;

const CHANNELS: Record<string, string | undefined> = {
  translation: 'pos',
  rotation: 'orient',
  scale: 'scl',
};

export function animatedRotations(root: Root): Set<Node | null> {
  const channels = root.listAnimations().flatMap((clip) => clip.listChannels());
  const turning = channels.filter((channel) => channel.getTargetPath() === 'rotation');
  return new Set(turning.map((channel) => channel.getTargetNode()));
}

/** A clip is active unless an earlier active one animates the same thing. Gives the active ones' range. */
export function importAnimation(
  builder: SceneBuilder,
  root: Root,
  items: ReadonlyMap<Node | null, ItemFile>,
  morphs: ReadonlyMap<Node | null, readonly ItemFile[]>,
): { start?: number; end?: number } {
  const taken = new Set<string>();
  const targetOf = (channel: AnimationChannel): string =>
    `${items.get(channel.getTargetNode())?.id}:${channel.getTargetPath()}`;
  const names = distinctNames(
    root.listAnimations().map((clip, index) => clip.getName() || `clip ${index}`),
  );
  const orderOf = once((times: Accessor) => inOrder(floatsOf(times)));
  let start = 0;
  let end = 0;

  root.listAnimations().forEach((clip, index) => {
    const name = names[index];
    const channels = clip.listChannels().filter((channel) => items.has(channel.getTargetNode()));
    const active = !channels.some((channel) => taken.has(targetOf(channel)));
    const action = builder.add('action', name);
    builder.set(Object.assign(action, action.id === name ? {} : { name }), { active });
    for (const channel of channels) {
      if (active) taken.add(targetOf(channel));
      const item = items.get(channel.getTargetNode()) as ItemFile;
      const path = channel.getTargetPath() ?? '';
      const target = Object.hasOwn(CHANNELS, path) ? CHANNELS[path] : undefined;
      const times = channel.getSampler()?.getInput();
      if (!times) throw new InputError(`clip ${quote(name)}: a channel has no sampler`);
      const order = orderOf(times);
      if (active && order.time.length) {
        start = Math.min(start, order.time[0]);
        end = Math.max(end, order.time[order.time.length - 1]);
      }
      const lanes = !target
        ? (morphs.get(channel.getTargetNode()) ?? []).map((morph): Lane => [morph, 'strength'])
        : (target === 'orient' ? [''] : ['.X', '.Y', '.Z']).map((part): Lane => [
            item,
            target + part,
          ]);
      if (!lanes.length)
        builder.omissions.add(
          'weights are animated on nodes with no morph targets, and are left out',
          item.id,
        );
      else addKeys(builder, lanes, channel.getSampler() as AnimationSampler, order, action);
    }
  });
  return end > start ? { start, end } : {};
}

function inOrder(times: Float32Array): Order {
  const { length: count } = times;
  let at = 1;
  while (at < count && times[at] > times[at - 1]) at++;
  if (at >= count) return { time: owned(times), count };
  const lastAtTime = new Map(Array.from(times, (time, index) => [time, index]));
  const indexes = [...lastAtTime.values()].sort((a, b) => times[a] - times[b]);
  return { time: Float32Array.from(indexes, (index) => times[index]), count, indexes };
}

/** A curve keeps its arrays, and must not keep the whole file with them. */
const owned = (array: Float32Array): Float32Array =>
  array.byteLength === array.buffer.byteLength ? array : array.slice();

function addKeys(
  builder: SceneBuilder,
  lanes: readonly Lane[],
  sampler: AnimationSampler,
  { time, count, indexes }: Order,
  { id, name: clip = id }: ItemFile,
): void {
  const output = sampler.getOutput();
  const numbers = output ? floatsOf(output) : new Float32Array();
  const kind = sampler.getInterpolation();
  const interpolation = Object.hasOwn(INTERPOLATIONS, kind) ? INTERPOLATIONS[kind] : 'linear';
  const isCubic = interpolation === 'curve';
  const [[first, path]] = lanes;
  const width = path === 'orient' ? 4 : 1;
  const size = width * lanes.length;
  const stride = isCubic ? 3 * size : size;
  const place = `clip ${quote(clip)}: ${first.id}:${wholeOf(path)}`;
  if (numbers.length !== count * stride)
    throw new InputError(`${place} lacks a value for some time`);
  if (time.length < count)
    builder.omissions.add('of several keys at one time, only the last is kept', clip);

  /** The numbers that start at `offset` within each key's. */
  const column = (offset: number): Float32Array => {
    if (stride === width && !indexes) return owned(numbers);
    const picked = new Float32Array(width * time.length);
    for (let key = 0; key < time.length; key++) {
      const from = (indexes ? indexes[key] : key) * stride + offset;
      for (let part = 0; part < width; part++) picked[width * key + part] = numbers[from + part];
    }
    return picked;
  };
  lanes.forEach(([item, own], lane) => {
    const columns = isCubic
      ? { in: column(lane), value: column(size + lane), out: column(2 * size + lane) }
      : { value: column(lane) };
    // An action's id is the user's text, so the record must inherit no names.
    const actions = (item.actions ??= Object.create(null) as NonNullable<ItemFile['actions']>);
    try {
      (actions[id] ??= {})[own] = keyframesFromArrays({ time, interpolation, ...columns });
    } catch (cause) {
      throw located(place, cause);
    }
  });
}
