// Editing keys that are there: their places, their tangents, and the ends of their curves.

import { InputError } from '../../core/errors.ts';
import { fieldAt, listKeys, timesOf } from '../../document/keyframes.ts';
import { spliceKeys, withTimes } from '../../document/splice-keys.ts';
import { ENDS, INTERPOLATIONS, type Key, type Slope, type Value } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { Segments, type Side } from '../../graph/plan/segments.ts';
import { argument, channelArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { chosenIn, stretchAround, timesArgument } from '../edit/chosen-keys.ts';
import { parseQuantity } from '../syntax/quantity.ts';
import {
  indexFrom,
  isAt,
  keyedTracks,
  requireKeyPorts,
  trackOf,
  writeTrack,
  type Track,
} from '../edit/tracks.ts';
import { inCommandUnits } from '../syntax/value-text.ts';
import { actionArgument } from './actions.ts';

export const TANGENTS = ['auto', 'flat', 'linear', 'stepped'] as const;

const { optional, number, choice } = argument;
const channel = channelArgument('The channel or component.');
const times = timesArgument('The times of the keys, as in {0 1.5}. Left out, it is all of them.');

const fromCommandUnits = (port: Port, value: number): number =>
  port.type === 'angle' ? (value / 180) * Math.PI : value;

function requireNumbers({ port, keys }: Track, what: string): void {
  if (typeof fieldAt(keys, 0, 'value') !== 'number')
    throw new InputError(`the keys of a ${port.type} have no ${what}`);
}

defineCommand({
  name: 'key.move',
  label: 'Move keys',
  category: 'Animation',
  help: 'Scales keys about a pivot, and then moves them. A key that another lands on is replaced.',
  example: 'key.move {ball:pos.Y} times:{1} offset:[6 f] rise:0.5',
  args: {
    channel,
    times,
    offset: optional(number('How much later.', 'time')),
    rise: optional(number('How much higher.')),
    scale: optional(number('Spreads them in time. A negative one turns them round.')),
    pivot: optional(number('The time that stays; 0 if left out.', 'time')),
    valueScale: optional(number('Spreads their values.')),
    valuePivot: optional(number('The value that stays; 0 if left out.')),
    action: actionArgument,
  },
  run(
    {
      channel,
      times,
      offset = 0,
      rise = 0,
      scale = 1,
      pivot = 0,
      valueScale = 1,
      valuePivot = 0,
      action,
    },
    context,
  ) {
    if (!scale) throw new InputError('a scale of 0 would put all the keys at one time');
    const { fps } = context.store.settings;
    // A stepped key that rounding had put just after its frame would act a frame late.
    const onFrame = (time: number): number =>
      Math.abs(time * fps - Math.round(time * fps)) < 1e-9
        ? Math.round(time * fps) / fps + 0
        : time;
    const tracks = keyedTracks(context, channel, action);
    chosenIn(tracks, times).forEach((chosen, at) => {
      const { port, keys } = tracks[at];
      const liftsValues = rise !== 0 || valueScale !== 1;
      if (liftsValues) requireNumbers(tracks[at], 'height');
      // A whole curve that only slides in time keeps its packed values, unless keys would merge.
      if (chosen.size === keys.length && scale === 1 && !liftsValues) {
        const slid = Float64Array.from(timesOf(keys)).map((time) => onFrame(time + offset));
        if (slid.every((time, index) => Number.isFinite(time) && !isAt(slid[index - 1], time)))
          return writeTrack(context, tracks[at], withTimes(keys, slid));
      }
      const [lift, level] = [rise, valuePivot].map((value) => fromCommandUnits(port, value));
      const [low, high] = port.spec.range ?? [-Infinity, Infinity];
      const valueOf = (old: Value): Value => {
        if (!liftsValues) return old;
        const value =
          (valueScale === 1 ? (old as number) : level + ((old as number) - level) * valueScale) +
          lift;
        return (
          Math.min(Math.max(port.type === 'integer' ? Math.round(value) : value, low), high) + 0
        );
      };
      const slopeOf = (slope: Slope | undefined): Slope | undefined => {
        const scaled = (x: number): number => (x * valueScale) / scale + 0;
        return typeof slope === 'number'
          ? scaled(slope)
          : typeof slope === 'object'
            ? slope.map(scaled)
            : slope;
      };
      const leaving = stretchAround(keys, chosen);
      const moved = [...chosen].map((index): Key => {
        const old = leaving.keys[index - leaving.start];
        const key = scale < 0 ? reversed(old, leaving.keys[index - leaving.start - 1]) : old;
        const time = onFrame(
          (scale === 1 ? key.time : pivot + (key.time - pivot) * scale) + offset,
        );
        return {
          ...key,
          time,
          value: valueOf(key.value),
          in: slopeOf(key.in),
          out: slopeOf(key.out),
        };
      });
      if (moved.some((key) => [key.time, key.value, key.in, key.out].some(isOutOfReach)))
        throw new InputError('the keys would be out of reach');
      if (!chosen.size) return;
      const landings = moved.map(({ time }) => indexFrom(keys, time));
      const { start, end, keys: near } = stretchAround(keys, [...chosen, ...landings]);
      const arriving = new Set(moved);
      const all = [...near.filter((_, index) => !chosen.has(start + index)), ...moved].sort(
        (a, b) => a.time - b.time,
      );
      const kept: Key[] = [];
      for (const key of all) {
        if (!isAt(kept.at(-1)?.time ?? NaN, key.time)) kept.push(key);
        else if (arriving.has(key)) kept[kept.length - 1] = key;
      }
      writeTrack(context, tracks[at], spliceKeys(keys, start, end, kept));
    });
  },
});

function isOutOfReach(entry: unknown): boolean {
  return Array.isArray(entry)
    ? entry.some(isOutOfReach)
    : typeof entry === 'number' && !Number.isFinite(entry);
}

function reversed(key: Key, before: Key | undefined): Key {
  return {
    ...key,
    in: key.out,
    out: key.in,
    inWeight: key.outWeight,
    outWeight: key.inWeight,
    interpolation: before?.interpolation,
  };
}

defineCommand({
  name: 'key.tangent',
  label: 'Set tangents',
  category: 'Animation',
  help: "Sets keys' tangents: to a type, or to a slope and a weight. Both sides keep one slope, unless the key is broken.",
  example: 'key.tangent {ball:pos.Y} times:{1} slope:2 weight:0.6',
  args: {
    channel,
    times,
    type: optional(choice('`auto` also mends a key and drops its weights.', TANGENTS)),
    side: optional(choice('Left out, it is both.', ['in', 'out'])),
    slope: optional(number('Per second.')),
    weight: optional({
      help: 'From 0 to 1: how far it reaches toward the next key. With `none`, it is a third.',
      parse: (text): number | 'none' =>
        text === 'none' ? text : parseQuantity(text, 'percent', 1),
    }),
    broken: optional(
      argument.boolean(
        'With 1, each side has its own slope. With 0, both take that of the way out.',
      ),
    ),
    action: actionArgument,
  },
  run({ channel, times, type, side, slope, weight, broken, action }, context) {
    if (typeof weight === 'number' && !(weight >= 0 && weight <= 1))
      throw new InputError(`weight must be from 0 to 1, found ${weight}`);
    const tracks = keyedTracks(context, channel, action);
    const both: Side[] = ['in', 'out'];
    chosenIn(tracks, times).forEach((chosen, at) => {
      const track = tracks[at];
      if ((slope ?? weight ?? broken) !== undefined) requireNumbers(track, 'slope or weight');
      const segments = new Segments(track.port, track.keys);
      const { start, end, keys } = stretchAround(track.keys, chosen);
      const keyOf = (index: number): Key | undefined => keys[index - start];
      const edit = (index: number, change: Partial<Key>): unknown =>
        Object.assign(keyOf(index) ?? {}, change);
      // A straight span becomes a curve that is still straight at its other end.
      const bend = (span: number): void => {
        const kind = keyOf(span)?.interpolation ?? 'curve';
        if (kind === 'curve') return;
        if (kind === 'linear') {
          edit(span, { out: 'linear' });
          edit(span + 1, { in: 'linear' });
        }
        edit(span, { interpolation: undefined });
      };
      const bends = type !== 'stepped' && (type ?? slope ?? weight) !== undefined;
      for (const index of bends ? chosen : []) {
        if (side !== 'out' && (side || keyOf(index - 1)?.interpolation === 'linear'))
          bend(index - 1);
        if (side !== 'in') bend(index);
      }
      for (const index of chosen) {
        const sides = side ? [side] : both;
        if (broken !== undefined) {
          const leaving = segments.slope(index, 'out');
          const arriving = segments.slope(index, 'in');
          edit(index, {
            broken: broken || undefined,
            in: broken ? arriving : leaving,
            out: leaving,
          });
        }
        if (type === 'stepped')
          edit(side === 'in' ? index - 1 : index, { interpolation: 'stepped' });
        else if (type) {
          const flat = track.port.type === 'quaternion' ? [0, 0, 0, 0] : 0;
          for (const own of sides)
            edit(index, { [own]: { auto: undefined, flat, linear: type }[type] });
          for (const own of type === 'auto' ? sides : [])
            edit(index, { [`${own}Weight`]: undefined });
          if (side || type === 'auto') edit(index, { broken: side ? true : undefined });
        }
        for (const own of slope === undefined ? [] : keyOf(index)?.broken ? sides : both)
          edit(index, { [own]: fromCommandUnits(track.port, slope ?? 0) });
        for (const own of weight === undefined ? [] : sides)
          edit(index, { [`${own}Weight`]: weight === 'none' ? undefined : weight });
      }
      if (chosen.size) writeTrack(context, track, spliceKeys(track.keys, start, end, keys));
    });
  },
});

defineCommand({
  name: 'key.interpolation',
  label: 'Set interpolation',
  category: 'Animation',
  help: 'Sets how keys lead to the next ones, and leaves their values alone.',
  example: 'key.interpolation {ball:pos.Y} linear times:{1}',
  args: {
    channel,
    interpolation: choice('The way to the next key.', INTERPOLATIONS),
    times,
    action: actionArgument,
  },
  run({ channel, interpolation, times, action }, context) {
    const tracks = keyedTracks(context, channel, action);
    chosenIn(tracks, times).forEach((chosen, at) => {
      const track = tracks[at];
      const { start, end, keys } = stretchAround(track.keys, chosen);
      for (const index of chosen) keys[index - start] = { ...keys[index - start], interpolation };
      if (chosen.size) writeTrack(context, track, spliceKeys(track.keys, start, end, keys));
    });
  },
});

const end = optional(choice('Or ?.', ENDS));

defineCommand({
  name: 'curve.ends',
  label: 'Set the ends of a curve',
  category: 'Animation',
  help: 'Sets what a curve does before its first key and after its last. `reset` gives 0.',
  example: 'curve.ends {ball:pos.Y} before:constant after:repeat',
  args: { channel, before: end, after: end, action: actionArgument },
  run({ channel, before, after, action }, context) {
    for (const track of keyedTracks(context, channel, action)) {
      if ([before, after].some((given) => given === 'linear' || given === 'offsetRepeat'))
        requireNumbers(track, 'rise to go on with');
      writeTrack(context, track, track.keys, { before, after });
    }
  },
  queries: {
    before: ({ channel, action }, context) =>
      fieldAt(keyedTracks(context, channel, action)[0].keys, 0, 'before') ?? 'constant',
    after({ channel, action }, context) {
      const [{ keys }] = keyedTracks(context, channel, action);
      return fieldAt(keys, keys.length - 1, 'after') ?? 'constant';
    },
  },
});

defineCommand({
  name: 'curve.keys',
  label: 'List keys',
  category: 'Animation',
  help: "With `?`, lists a curve's keys.",
  example: 'curve.keys {ball:pos.Y} ?',
  args: { channel, keys: argument.text('Only ?.'), action: actionArgument },

  queries: {
    keys({ channel, action }, context) {
      const [port, ...others] = requireKeyPorts(channel.port);
      if (others.length) throw new InputError(`name one component, such as ${port.path}`);
      return listKeys(trackOf(context, { ...channel, port }, action).keys).map(
        ({ time, value, interpolation = 'curve' }) => ({
          time,
          value: inCommandUnits(port, value),
          interpolation,
        }),
      );
    },
  },
});
