import { InputError, quote } from '../../document/errors.ts';
import { wholeOf } from '../../document/types.ts';
import { loadDecoders } from '../../images/decode.ts';
import { CHANNEL_TYPES, type ChannelType } from '../../kit/channel-types.ts';
import { checkChannelName } from '../../kit/layout.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { argument, channelArgument, itemArgument } from '../arguments.ts';
import { assetPath } from '../assets.ts';
import { defineCommand } from '../define-command.ts';
import { inCommandUnits, parseChoice, parseValue, splitList } from '../value-text.ts';
import { clearChannels, requireWritable, setConstant } from '../editing.ts';
import { dropChannels } from '../erase.ts';
import { REFERENCE } from '../references.ts';
import { loadReference } from './assemblies.ts';

defineCommand({
  name: 'channel.value',
  help: "Sets a channel's constant, which links and keys win over. `?` gives the evaluated value.",
  example: 'channel.value [25 cm] channel:{ball:pos.X}',
  args: {
    value: argument.text('The value, or ?. A vector is {1 2 3}. A file is taken into the scene.'),
    channel: channelArgument('The channel or component.'),
  },
  run({ value, channel: { item, port } }, context) {
    const { store, composed, evaluation, open } = context;
    requireWritable(port);
    if (item.type === REFERENCE && port.path === 'file')
      return loadReference(context, item.id, value);
    if (port.type === 'file' && value && !store.assets.has(value)) {
      return open(value).then(async ({ name, bytes }) => {
        await loadDecoders([bytes]);
        const path = assetPath(name, bytes);
        if (!store.assets.has(path)) store.setAsset(path, bytes);
        setConstant(context, item.id, port, path);
      });
    }
    setConstant(context, item.id, port, parseValue(value, port, store.settings.fps));
    evaluation.release(composed().find(item.id), port.whole);
  },
  queries: {
    value: ({ channel: { item, port } }, { evaluation }) =>
      inCommandUnits(port, evaluation.peek(item, port)),
  },
});

defineCommand({
  name: 'channel.reset',
  help: "Removes a channel's constant, keys and links, in every layer, which leaves it at its default or its source's.",
  example: 'channel.reset {ball:pos}',
  args: { channel: channelArgument('The channel. A component resets its whole channel.') },
  run({ channel: { item, port } }, { store }) {
    requireWritable(port);
    clearChannels(store, item.id, (path) => wholeOf(path) === port.whole.path);
  },
});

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
  help: 'Adds a user channel to an item.',
  example: 'channel.create bounce percent item:{ball}',
  args: {
    name: argument.text('Any text without ":" or ".".'),
    type: argument.text(`One of ${Object.keys(CHANNEL_TYPES).join(', ')}.`),
    item: itemArgument('The item.'),
    options: argument.optional(argument.text('For a choice: {walk run {stand still}}.')),
  },
  run({ name, type: typeName, item, options: optionList }, { store }) {
    const alias = typeName.toLowerCase();
    const type = Object.hasOwn(TYPE_ALIASES, alias)
      ? TYPE_ALIASES[alias]
      : parseChoice(typeName, Object.keys(CHANNEL_TYPES));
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

defineCommand({
  name: 'channel.delete',
  help: 'Deletes a user channel, with its keys and links.',
  example: 'channel.delete {ball:bounce}',
  args: { channel: channelArgument('The user channel.') },
  run({ channel: { item, port } }, { store }) {
    const { whole } = port;
    if (port.role !== 'user') throw new InputError(`${whole.path} is not a user channel`);
    if (!store.find(item.id).userChannels.some(({ name }) => name === whole.path)) {
      throw new InputError(
        `${quote(item.name)} inherits ${whole.path}; delete it where it was made`,
      );
    }
    dropChannels(store, item.id, [whole.path]);
  },
});
