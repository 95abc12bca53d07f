// Named actions, and the setup layer.

import { filtered } from '../../graph/compose/inherit.ts';
import { ACTION, actionsOf, isLayered } from '../../graph/compose/layers.ts';
import { InputError, quote } from '../../core/errors.ts';
import { fieldAt, NO_KEYS } from '../../document/keyframes.ts';
import type { Item } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { argument, channelArgument, itemsArgument } from '../arguments.ts';
import { rangeFor } from '../edit/clips.ts';
import { defineCommand, type ArgumentSpec, type CommandContext } from '../define-command.ts';
import { createItem, setValues, wrongType } from '../edit/editing.ts';
import { keyedTracks, trackOf, writeTrack } from '../edit/tracks.ts';

function findAction(text: string, { composed }: CommandContext): Item {
  // A clip may have the name of one of the things that it moves.
  const named = actionsOf(composed()).filter(({ id, name }) => id === text || name === text);
  const item =
    named.find(({ id }) => id === text) ?? (named.length === 1 ? named[0] : composed().find(text));
  if (item.type !== ACTION) throw wrongType(item, 'an action');
  return item;
}

export const actionArgument: ArgumentSpec<Item | undefined> = {
  domain: (_, { composed }) => ({ options: actionsOf(composed()).map(({ id }) => id) }),
  help: 'The action that holds the keys. Left out, it is the one that is seen, or else the one that records, or else the scene.',
  optional: true,
  parse: findAction,
};

function activate(context: CommandContext, id: string | undefined, alone: boolean): void {
  for (const action of actionsOf(context.composed())) {
    const isIt = action.id === id;
    const wanted = {
      active: isIt || (!alone && action.values.get('active') === true),
      record: isIt,
    };
    const changes = Object.entries(wanted).filter(
      ([path, value]) => (action.values.get(path) ?? false) !== value,
    );
    setValues(context, action.id, Object.fromEntries(changes));
  }
}

/** Sets the range for what plays now, and keeps the playhead within it. */
function takeRange({ store, composed, evaluation }: CommandContext): void {
  const { settings } = store;
  const range = rangeFor(composed().items, evaluation.activeActions, settings);
  if (range.start === settings.start && range.end === settings.end) return;
  store.setSettings(range);
  if (evaluation.time < range.start || evaluation.time > range.end) evaluation.time = range.start;
}

defineCommand({
  name: 'action.create',
  label: 'Add an action',
  category: 'Animation',
  help: 'Adds an action, and makes it the one that plays and takes new keys.',
  example: 'action.create walk',
  args: {
    name: argument.optional(argument.text('Its name.')),
    fromScene: argument.optional(argument.boolean("With 1, the scene's own keys move into it.")),
  },
  run({ name, fromScene }, context) {
    const { store, composed } = context;
    const id = createItem(store, ACTION, name || ACTION);
    for (const item of fromScene ? [...store.items.values()] : []) {
      const { ports } = layoutOf(composed().find(item.id));
      const curves = filtered(
        item.keys,
        (path, keys) => keys.length > 0 && isLayered(ports.get(path)),
      );
      const keys = filtered(item.keys, (path) => !curves.has(path));
      if (curves.size)
        store.replace({ ...item, keys, actions: new Map(item.actions).set(id, curves) });
    }
    activate(context, id, true);
  },
});

defineCommand({
  name: 'action.activate',
  label: 'Choose an action',
  category: 'Animation',
  help: "Makes an action the one that plays and takes new keys. With none, only the scene's own keys play.",
  example: 'action.activate {}',
  args: {
    action: {
      ...actionArgument,
      help: 'The action, or ?.',
      parse: (text, context) => (text ? findAction(text, context) : undefined),
    },
    alone: argument.optional(argument.boolean('With 0, the other active ones go on playing.')),
    range: argument.optional(
      argument.boolean(
        "With 1, as in the editor, the scene takes the action's range. With no action, the range grows to cover the scene's own keys.",
      ),
    ),
  },
  run({ action, alone = true, range }, context) {
    activate(context, action?.id, alone);
    if (range) takeRange(context);
  },
  queries: { action: (_, { evaluation }) => evaluation.activeActions },
});

defineCommand({
  name: 'curve.copy',
  label: 'Copy a curve into an action',
  category: 'Animation',
  help: 'Gives an action its own copy of the curve that plays, which can then be changed in that action alone.',
  example: 'curve.copy {ball:pos.Y} walk',
  args: {
    channel: channelArgument('The channel or component.'),
    action: { ...actionArgument, help: 'The action.', optional: false } as ArgumentSpec<Item>,
  },
  run({ channel, action }, context) {
    if (channel.port.spec.keyedBy)
      throw new InputError("a relationship's curve is the same in every action");
    for (const shown of keyedTracks(context, channel)) {
      const { keys } = shown;
      const before = fieldAt(keys, 0, 'before') ?? 'constant';
      const after = fieldAt(keys, keys.length - 1, 'after') ?? 'constant';
      writeTrack(context, trackOf(context, shown, action), keys, { before, after });
    }
  },
});

defineCommand({
  name: 'curve.delete',
  label: 'Delete a curve',
  category: 'Animation',
  help: "Deletes all of a channel's keys in one layer. Its constant and its keys in other actions stay.",
  example: 'curve.delete {ball:pos.Y}',
  args: { channel: channelArgument('The channel or component.'), action: actionArgument },
  run({ channel, action }, context) {
    for (const track of keyedTracks(context, channel, action)) writeTrack(context, track, NO_KEYS);
  },
});

defineCommand({
  name: 'action.setup',
  label: 'Setup mode',
  category: 'Animation',
  class: 'ui',
  toggle: { argument: 'state', off: 'false' },
  menu: [{ path: 'Rig/Rest pose', values: { state: true } }],
  help: 'Enters or leaves setup mode, which shows and edits the rest pose: no keys, at time 0.',
  example: 'action.setup 0',
  args: { state: argument.boolean('Or ?.') },
  run({ state }, { evaluation }) {
    evaluation.isSetup = state;
  },
  queries: { state: (_, { evaluation }) => evaluation.isSetup },
});

defineCommand({
  name: 'action.rest',
  label: 'Rest pose',
  category: 'Animation',
  menu: [
    { path: 'Rig/Rest pose', label: 'Set the rest pose', values: { mode: 'set' } },
    { path: 'Rig/Rest pose', label: 'Go back to the rest pose', values: { mode: 'restore' } },
  ],
  help: "`set` makes items' constants their rest pose, which later values no longer change. `restore` goes back to it.",
  example: 'action.rest set items:{ball}',
  args: {
    mode: argument.choice('What to do.', ['set', 'restore']),
    items: itemsArgument('The items.'),
  },
  run({ mode, items }, context) {
    const { store, warn } = context;
    for (const item of items) {
      const own = store.find(item.id);
      const { ports } = layoutOf(item);
      const posed = filtered(own.values, (path) => isLayered(ports.get(path)));
      const values = filtered(own.values, (path) => !posed.has(path));
      if (mode === 'set')
        store.replace({ ...own, values, setup: new Map([...(own.setup ?? []), ...posed]) });
      else if (item.setup) store.replace({ ...own, values });
      else warn(`${quote(item.name)} has no rest pose apart from its constants`);
    }
  },
});
