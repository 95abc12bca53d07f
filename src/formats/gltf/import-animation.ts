// glTF clips to actions, with the same interpolation and tangents, so that they play exactly.

import type { AnimationChannel, AnimationSampler, Node, Root } from '@gltf-transform/core';
import { distinctNames } from '../../commands/edit/clips.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { wholeOf } from '../../document/types.ts';
import { floatsOf } from './io.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';

type KeyFile = Extract<NonNullable<ItemFile['keys']>[string], unknown[]>[number];

/** A channel to key. It takes one component of each value, or all four of a rotation. */
type Lane = readonly [item: ItemFile, path: string];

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
      if (active) {
        start = Math.min(start, times.getMin([])[0]);
        end = Math.max(end, times.getMax([])[0]);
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
      else addKeys(builder, lanes, channel.getSampler() as AnimationSampler, action);
    }
  });
  return end > start ? { start, end } : {};
}

function addKeys(
  builder: SceneBuilder,
  lanes: readonly Lane[],
  sampler: AnimationSampler,
  { id, name: clip = id }: ItemFile,
): void {
  const [times, numbers] = [sampler.getInput(), sampler.getOutput()].map((accessor) =>
    accessor ? floatsOf(accessor) : new Float32Array(),
  );
  const kind = sampler.getInterpolation();
  const [[first, path]] = lanes;
  const size = path === 'orient' ? 4 : lanes.length;
  const stride = kind === 'CUBICSPLINE' ? 3 * size : size;
  if (numbers.length !== times.length * stride) {
    throw new InputError(
      `clip ${quote(clip)}: ${first.id}:${wholeOf(path)} lacks a value for some time`,
    );
  }

  const lastAtTime = new Map([...times].map((time, index) => [time, index]));
  if (lastAtTime.size < times.length) {
    builder.omissions.add('of several keys at one time, only the last is kept', clip);
  }
  const keysOf = (part?: number): KeyFile[] =>
    [...lastAtTime].map(([time, index]): KeyFile => {
      const element = (position: number): number | number[] => {
        const at = index * stride + position * size;
        return part === undefined ? [...numbers.subarray(at, at + 4)] : numbers[at + part];
      };
      if (kind === 'CUBICSPLINE')
        return { time, value: element(1), in: element(0), out: element(2) };
      return { time, value: element(0), interpolation: kind === 'STEP' ? 'stepped' : 'linear' };
    });

  lanes.forEach(([item, own], part) => {
    // An action's id is the user's text, so the record must inherit no names.
    const actions = (item.actions ??= Object.create(null) as NonNullable<ItemFile['actions']>);
    (actions[id] ??= {})[own] = keysOf(own === 'orient' ? undefined : part);
  });
}
