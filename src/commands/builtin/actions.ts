// Named actions, and the setup layer.

import { filtered } from '../../compose/inherit.ts';
import { ACTION, actionsOf, isLayered } from '../../compose/layers.ts';
import { InputError, quote } from '../../document/errors.ts';
import type { Item } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { argument, itemsArgument } from '../arguments.ts';
import { defineCommand, type ArgumentSpec, type CommandContext } from '../define-command.ts';
import { createItem, setValues } from '../editing.ts';

function findAction(text: string, { composed }: CommandContext): Item {
  // A clip may have the name of one of the things that it moves.
  const named = actionsOf(composed()).filter(({ id, name }) => id === text || name === text);
  const item =
    named.find(({ id }) => id === text) ?? (named.length === 1 ? named[0] : composed().find(text));
  if (item.type !== ACTION)
    throw new InputError(`${quote(item.name)} is a ${item.type}, and not an action`);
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
  },
  run: ({ action, alone = true }, context) => activate(context, action?.id, alone),
  queries: { action: (_, { evaluation }) => evaluation.activeActions },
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
      else warn(`${item.name} has no rest pose apart from its constants`);
    }
  },
});
