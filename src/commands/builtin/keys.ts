import { castDraft } from 'immer';
import { InputError } from '../../document/errors.ts';
import type { Store } from '../../document/store.ts';
import { INTERPOLATIONS, type Key, type Value } from '../../document/types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { argument, channelArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { parseValue } from '../value-text.ts';
import { requireWritable } from './values.ts';

const timeArgument = argument.optional(
  argument.number('Left out, it is the current time.', 'time'),
);

defineCommand({
  name: 'channel.key',
  help: 'Sets a key, or changes the one at that time.',
  example: 'channel.key time:1.0 value:2 channel:{ball:pos.Y} interpolation:linear',
  args: {
    time: timeArgument,
    value: argument.optional(argument.text('Left out, it is the value at that time.')),
    channel: channelArgument('The channel or component.'),
    interpolation: argument.optional(
      argument.choice('The way to the next key; curve for a new key.', INTERPOLATIONS),
    ),
  },
  run({ time: given, value: text, channel: { item, port }, interpolation }, { store, evaluation }) {
    const time = given ?? evaluation.time;
    const ports = requireKeyPorts(port);
    const typed = text === undefined ? undefined : parseValue(text, port, store.settings.fps);
    const keyed = ports.map((keyPort): [Port, Key[]] => {
      const keys = item.keys.get(keyPort.path) ?? [];
      const index = insertionIndex(keys, time);
      const old = isAt(keys[index], time) ? keys[index] : undefined;
      const present = (): Value => old?.value ?? (evaluation.peek(item, keyPort, time) as Value);

      let value = typed ?? present();
      if (typed !== undefined && keyPort !== port) {
        const part = Math.abs(port.index - keyPort.index);
        const isQuaternionPart = keyPort === port.whole;
        value = isQuaternionPart
          ? (present() as number[]).with(part, typed as number)
          : (typed as number[])[part];
      }
      const key: Key = { time, ...old, value, interpolation: interpolation ?? old?.interpolation };
      return [keyPort, keys.toSpliced(index, old ? 1 : 0, key)];
    });
    setKeys(store, item.id, keyed);
  },
});

defineCommand({
  name: 'key.delete',
  help: 'Deletes the key at a time.',
  example: 'key.delete time:1.0 channel:{ball:pos.Y}',
  args: { time: timeArgument, channel: channelArgument('The channel or component.') },
  run({ time: given, channel: { item, port } }, { store, evaluation }) {
    const time = given ?? evaluation.time;
    const keyed = requireKeyPorts(port).flatMap((keyPort): [Port, Key[]][] => {
      const keys = item.keys.get(keyPort.path) ?? [];
      const kept = keys.filter((key) => !isAt(key, time));
      return kept.length < keys.length ? [[keyPort, kept]] : [];
    });
    if (!keyed.length) throw new InputError(`${port.path} has no key at time ${time}`);
    setKeys(store, item.id, keyed);
  },
});

/** Times this close are the same time: a frame's time from a glTF file has only f32 precision. */
export function isAt(key: Key | undefined, time: number): boolean {
  return key !== undefined && Math.abs(key.time - time) <= 1.2e-7 * Math.max(1, Math.abs(time));
}

function insertionIndex(keys: readonly Key[], time: number): number {
  return keys.findLastIndex((key) => key.time < time && !isAt(key, time)) + 1;
}

function requireKeyPorts(port: Port): readonly Port[] {
  requireWritable(port);
  const ports = keyPorts(port);
  if (!ports.length)
    throw new InputError(
      `${port.spec.ordered ? 'an ordered' : `a ${port.type}`} channel cannot be keyed`,
    );
  return ports;
}

function setKeys(store: Store, id: string, keyed: [Port, Key[]][]): void {
  store.edit(id, (draft) => {
    for (const [{ path }, keys] of keyed) {
      // Immer does not look inside what is frozen, which spares it a walk over every key.
      if (keys.length) draft.keys.set(path, castDraft(Object.freeze(keys)));
      else draft.keys.delete(path);
    }
  });
}
