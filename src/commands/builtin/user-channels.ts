import { InputError, quote } from '../../core/errors.ts';
import { mapValues } from '../../document/rename.ts';
import type { Store } from '../../document/store.ts';
import { wholeOf } from '../../document/types.ts';
import { channelTypes, type ChannelType } from '../../kit/channel-types.ts';
import { checkChannelName } from '../../kit/layout.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { argument, channelArgument, itemArgument, nameArgument } from '../arguments.ts';
import type { Target } from '../../scene/target.ts';
import { defineCommand } from '../define-command.ts';
import { withInstances } from '../../graph/compose/relations.ts';
import { dropChannels } from '../edit/editing.ts';
import { Comparison } from '../compare/comparison.ts';
import { splitList } from '../syntax/parse.ts';
import { parseChoice } from '../syntax/value-text.ts';

const TYPE_ALIASES: Record<string, ChannelType> = {
  int: 'integer',
  bool: 'boolean',
  colour: 'color',
  rgb: 'color',
  vector3: 'vector',
  xyz: 'vector',
  xy: 'vector2',
};

defineCommand({
  name: 'channel.create',
  label: 'Add a channel',
  category: 'Channels',
  help: 'Adds a user channel to an item.',
  example: 'channel.create bounce percent item:{ball}',
  args: {
    name: argument.text('Any text without ":" or ".".'),
    type: nameArgument('The type of channel.', () => [...channelTypes.entries.keys()]),
    item: itemArgument('The item.'),
    options: argument.optional(argument.text('For a choice: {walk run {stand still}}.')),
  },
  run({ name, type: typeName, item, options: optionList }, { store }) {
    const alias = typeName.toLowerCase();
    const type = Object.hasOwn(TYPE_ALIASES, alias)
      ? TYPE_ALIASES[alias]
      : parseChoice(typeName, [...channelTypes.entries.keys()]);
    const options = [...new Set(splitList(optionList ?? '').filter(Boolean))];
    if ((type === 'choice') !== options.length > 0) {
      throw new InputError('a choice needs options:{first second …}, and no other type takes them');
    }
    if (!typeOf(item)) throw new InputError(`the type ${quote(item.type)} is not known`);
    checkChannelName(name, layoutOf(item));
    const declaration = options.length ? { name, type, options } : { name, type };
    store.edit(item.id, (draft) => draft.userChannels.push(declaration));
  },
});

function requireOwn(store: Store, { item, port: { whole, role } }: Target): string {
  if (role !== 'user') throw new InputError(`${whole.path} is not a user channel`);
  if (store.find(item.id).userChannels.some(({ name }) => name === whole.path)) return whole.path;
  throw new InputError(`${quote(item.name)} inherits ${whole.path}; change it where it was made`);
}

defineCommand({
  name: 'channel.delete',
  label: 'Delete a channel',
  category: 'Channels',
  help: 'Deletes a user channel, with its keys and links.',
  example: 'channel.delete {ball:bounce}',
  args: { channel: channelArgument('The user channel.') },
  run({ channel }, context) {
    const drop = (): void =>
      dropChannels(context.store, channel.item.id, [requireOwn(context.store, channel)]);
    if (!typeOf(channel.item)?.isContainer) return drop();
    // Half the wires of an assembly's channel are out of sight, whichever side it is seen from.
    Comparison.during(context, (comparison) => {
      drop();
      comparison.report(comparison.reached());
    });
  },
});

defineCommand({
  name: 'channel.rename',
  label: 'Rename a channel',
  category: 'Channels',
  help: 'Renames a user channel. Its values, keys and links go with it, on instances too.',
  example: 'channel.rename {ball:bounce} spring',
  args: {
    channel: channelArgument('The user channel.'),
    name: argument.text('Any text without ":" or ".".'),
  },
  run({ channel, name }, { store, composed }) {
    const old = requireOwn(store, channel);
    if (name === old) return;
    const ids = withInstances(store, channel.item.id);
    for (const id of ids) checkChannelName(name, layoutOf(composed().find(id)));
    const pathOf = (path: string): string =>
      wholeOf(path) === old ? name + path.slice(old.length) : path;
    const moved = <T>(table: ReadonlyMap<string, T>): ReadonlyMap<string, T> =>
      new Map([...table].map(([path, entry]) => [pathOf(path), entry]));
    for (const id of new Set([...ids].flatMap((own) => [...store.readerIds(own)]))) {
      const reader = store.find(id);
      const links = mapValues(reader.links, (sources) =>
        sources.map((source) =>
          ids.has(source.item) ? { ...source, channel: pathOf(source.channel) } : source,
        ),
      );
      store.replace({ ...reader, links });
    }
    for (const item of [...ids].map((id) => store.find(id))) {
      const { userChannels, values, keys, links, setup, edits, actions } = item;
      store.replace({
        ...item,
        userChannels: userChannels.map((user) =>
          user.name === old ? { ...user, name, label: undefined } : user,
        ),
        values: moved(values),
        keys: moved(keys),
        links: moved(links),
        routes: item.routes && moved(item.routes),
        controls: item.controls && moved(item.controls),
        setup: setup && moved(setup),
        edits: edits && moved(edits),
        actions: actions && mapValues(actions, moved),
      });
    }
  },
});
