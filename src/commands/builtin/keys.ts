import { InputError } from '../../core/errors.ts';
import { spliceKeys } from '../../document/splice-keys.ts';
import { INTERPOLATIONS, type Value } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { decode } from '../../kit/values.ts';
import { curveFunction } from '../../graph/plan/curves.ts';
import { argument, channelArgument, valueArgument } from '../arguments.ts';
import type { Target } from '../../scene/target.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import {
  indexAfter,
  indexFrom,
  interpolationAt,
  keyAtTime,
  keyedTracks,
  keyPlace,
  noKeyAt,
  requireKeyPorts,
  setKey,
  trackForKey,
  trackOf,
  withKey,
  writeTrack,
} from '../edit/tracks.ts';
import { stretchAround, timesArgument } from '../edit/chosen-keys.ts';
import { parseValue } from '../syntax/value-text.ts';
import { actionArgument } from './actions.ts';

const timeArgument = argument.optional(
  argument.number(
    "Left out, it is the current time. On a relationship it is the input's value.",
    'time',
  ),
);

/** Those that name one key. */
const keyArguments = {
  time: timeArgument,
  channel: channelArgument('The channel or component.'),
  action: actionArgument,
};

export const shownArgument = argument.optional(
  argument.boolean(
    "With 1, as in the editor, a key joins the curve that plays and takes its interpolation. Otherwise an action that records starts a curve of its own over the scene's.",
  ),
);

/** What a typed value makes of one of the ports that its channel is keyed under. */
export function valueFor(
  keyPort: Port,
  port: Port,
  typed: Value | undefined,
  present: () => Value,
): Value {
  if (typed === undefined) return present();
  if (keyPort === port) return typed;
  const part = Math.abs(port.index - keyPort.index);
  const isQuaternionPart = keyPort === port.whole;
  return isQuaternionPart
    ? (present() as number[]).with(part, typed as number)
    : (typed as number[])[part];
}

function valueAt(context: CommandContext, { item, port }: Target, time: number): Value {
  const keys = port.spec.keyedBy && item.keys.get(port.path);
  if (keys) return curveFunction(port, keys)(time)[0];
  return context.evaluation.peek(item, port, port.spec.keyedBy ? undefined : time) as Value;
}

defineCommand({
  name: 'channel.key',
  label: 'Set a key',
  category: 'Animation',
  help: 'Sets a key, or changes the one at that time.',
  example: 'channel.key time:1.0 value:2 channel:{ball:pos.Y} interpolation:linear',
  args: {
    time: timeArgument,
    value: argument.optional(valueArgument('Left out, it is the value at that time.')),
    channel: channelArgument('The channel or component.'),
    interpolation: argument.optional(
      argument.choice('The way to the next key; curve for a new key.', INTERPOLATIONS),
    ),
    action: actionArgument,
    shown: shownArgument,
  },
  run({ time: given, value: text, channel, interpolation, action, shown }, context) {
    const { item, port } = channel;
    const time = given ?? keyPlace(context, channel);
    const ports = requireKeyPorts(port);
    const typed =
      text === undefined ? undefined : parseValue(text, port, context.store.settings.fps);
    const tracks = ports.map((keyPort) =>
      trackForKey(context, { item, port: keyPort }, { action, shown }),
    );
    const values = tracks.map((track) => {
      const old = keyAtTime(track.keys, time);
      const present = (): Value =>
        item.edits?.get(track.port.path) ?? old?.value ?? valueAt(context, track, time);
      return valueFor(track.port, port, typed, present);
    });
    tracks.forEach((track, at) => {
      const way = interpolation ?? (shown ? interpolationAt(track.keys, time) : undefined);
      setKey(context, track, time, { value: values[at], interpolation: way }, track);
    });
  },
});

defineCommand({
  name: 'key.insert',
  label: 'Insert a key',
  category: 'Animation',
  help: 'Adds a key on a curve, with the value that the curve has there, whatever edit or link covers it.',
  example: 'key.insert time:0.5 channel:{ball:pos.Y}',
  args: keyArguments,
  run({ time: given, channel, action }, context) {
    const time = given ?? keyPlace(context, channel);
    for (const track of keyedTracks(context, channel, action)) {
      const { port, keys } = track;
      if (keyAtTime(keys, time)) continue;
      const numbers = curveFunction(port, keys)(time);
      const value = decode(port, port.type === 'integer' ? numbers.map(Math.round) : numbers);
      const change = { value: value as Value, interpolation: interpolationAt(keys, time) };
      writeTrack(context, track, withKey(keys, time, change));
    }
  },
});

defineCommand({
  name: 'key.delete',
  label: 'Delete a key',
  category: 'Animation',
  help: 'Deletes the key at a time.',
  example: 'key.delete time:1.0 channel:{ball:pos.Y}',
  args: { ...keyArguments, times: timesArgument('Several times in place of one, as in {0 1.5}.') },
  run({ time, times, channel, action }, context) {
    if (times && time !== undefined) throw new InputError('give either time or times');
    const wanted = times ?? [time ?? keyPlace(context, channel)];
    const tracks = requireKeyPorts(channel.port).map((port) =>
      trackOf(context, { ...channel, port }, action),
    );
    const missing = wanted.find((own) => !tracks.some(({ keys }) => keyAtTime(keys, own)));
    if (missing !== undefined) throw noKeyAt(channel, missing);
    for (const track of tracks) {
      const gone = new Set<number>();
      for (const own of wanted) {
        const end = indexAfter(track.keys, own);
        for (let index = indexFrom(track.keys, own); index < end; index++) gone.add(index);
      }
      if (!gone.size) continue;
      const { start, end, keys } = stretchAround(track.keys, gone);
      const kept = keys.filter((_, index) => !gone.has(start + index));
      writeTrack(context, track, spliceKeys(track.keys, start, end, kept));
    }
  },
});
