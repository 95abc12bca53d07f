// The edit layer: values that are tried out over keys, until they are keyed or thrown away.

import { castDraft } from 'immer';
import { isLayered } from '../../graph/compose/layers.ts';
import { InputError } from '../../core/errors.ts';
import type { Value } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { channelArgument, valueArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { interpolationAt, requireKeyPorts, setKey, trackForKey } from '../edit/tracks.ts';
import { parseValue } from '../syntax/value-text.ts';
import { shownArgument, valueFor } from './keys.ts';

defineCommand({
  name: 'edit.value',
  label: 'Try a value',
  category: 'Animation',
  help: "Lays a value over a channel's keys, at all times, without changing them.",
  example: 'edit.value 3 channel:{ball:pos.Y}',
  args: {
    value: valueArgument('The value.'),
    channel: channelArgument('The channel or component.'),
  },
  run({ value, channel: { item, port } }, { store, evaluation }) {
    const ports = requireKeyPorts(port);
    if (evaluation.isSetup || !isLayered(port))
      throw new InputError('neither setup mode nor a relationship has an edit layer');
    const typed = parseValue(value, port, store.settings.fps);
    const values = ports.map((keyPort) =>
      valueFor(keyPort, port, typed, () => evaluation.peek(item, keyPort) as Value),
    );
    store.edit(item.id, (draft) =>
      ports.forEach(({ path }, at) => (draft.edits ??= new Map()).set(path, castDraft(values[at]))),
    );
  },
});

defineCommand({
  name: 'edit.apply',
  label: 'Key edits',
  category: 'Animation',
  help: 'Makes every edit a key at the current time.',
  example: 'edit.apply',
  args: { shown: shownArgument },
  run({ shown }, context) {
    const { time } = context.evaluation;
    for (const item of [...context.composed().items.values()]) {
      for (const [path, value] of item.edits ?? []) {
        const port = layoutOf(item).ports.get(path);
        if (!port) continue;
        const track = trackForKey(context, { item, port }, { shown });
        const interpolation = shown ? interpolationAt(track.keys, time) : undefined;
        setKey(context, track, time, { value, interpolation }, track);
      }
    }
  },
});

defineCommand({
  name: 'edit.discard',
  label: 'Discard edits',
  category: 'Animation',
  help: 'Throws every edit away.',
  example: 'edit.discard',
  args: {},
  run(_, { store }) {
    for (const item of [...store.items.values()])
      if (item.edits?.size) store.replace({ ...item, edits: undefined });
  },
});
