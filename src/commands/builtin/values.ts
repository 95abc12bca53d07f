import { castDraft } from 'immer';
import { InputError, quote } from '../../document/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Value } from '../../document/types.ts';
import { loadDecoders } from '../../images/decode.ts';
import { CHANNEL_TYPES, type ChannelType } from '../../kit/channel-types.ts';
import { checkChannelName } from '../../kit/layout.ts';
import { isWritable, type Port } from '../../kit/ports.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { constantOf, sameValue } from '../../kit/values.ts';
import { argument, channelArgument, itemArgument } from '../arguments.ts';
import { assetPath } from '../assets.ts';
import { defineCommand } from '../define-command.ts';
import { inCommandUnits, parseChoice, parseValue, splitList } from '../value-text.ts';
import { removeLinks } from './items.ts';

defineCommand({
  name: 'channel.value',
  help: "Sets a channel's constant, which links and keys win over. `?` gives the evaluated value.",
  example: 'channel.value [25 cm] channel:{ball:pos.X}',
  args: {
    value: argument.text('The value, or ?. A vector is {1 2 3}. A file is taken into the scene.'),
    channel: channelArgument('The channel or component.'),
  },
  run({ value, channel: { item, port } }, { store, evaluation, open }) {
    requireWritable(port);
    if (port.type === 'file' && value && !store.assets.has(value)) {
      return open(value).then(async ({ name, bytes }) => {
        await loadDecoders([bytes]);
        const path = assetPath(name, bytes);
        if (!store.assets.has(path)) store.setAsset(path, bytes);
        setConstant(store, item.id, port, path);
      });
    }
    setConstant(store, item.id, port, parseValue(value, port, store.settings.fps));
    evaluation.release(store.find(item.id), port.whole);
  },
  queries: {
    value: ({ channel: { item, port } }, { evaluation }) =>
      inCommandUnits(port, evaluation.peek(item, port)),
  },
});

defineCommand({
  name: 'channel.reset',
  help: "Removes a channel's constant, keys and links, which leaves it at its default.",
  example: 'channel.reset {ball:pos}',
  args: { channel: channelArgument('The channel. A component resets its whole channel.') },
  run({ channel: { item, port } }, { store }) {
    requireWritable(port);
    clear(store, item.id, port.whole);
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
    const paths = new Set([whole, ...whole.leaves].map(({ path }) => path));
    for (const id of [...store.readerIds(item.id)]) {
      removeLinks(store, id, (source) => source.item === item.id && paths.has(source.channel));
    }
    clear(store, item.id, whole);
    const kept = item.userChannels.filter(({ name }) => name !== whole.path);
    store.edit(item.id, (draft) => (draft.userChannels = castDraft(kept)));
  },
});

export function requireWritable(port: Port): void {
  if (!isWritable(port)) throw new InputError(`${port.path} is computed, so it cannot be set`);
}

export function setConstant(store: Store, id: string, port: Port, value: Value): void {
  const { whole } = port;
  const item = store.find(id);
  const current = constantOf(item, whole);
  const next =
    port === whole ? value : (current as number[]).with(port.index - whole.index, value as number);
  // A channel that follows the time stops following once it holds a constant, even its default.
  const isDefault = sameValue(next, whole.initial) && !whole.spec.follows;
  store.edit(id, (draft) => {
    if (isDefault) draft.values.delete(whole.path);
    else if (!sameValue(next, item.values.get(whole.path))) draft.values.set(whole.path, next);
  });
}

function clear(store: Store, id: string, whole: Port): void {
  store.edit(id, (draft) => {
    for (const { path } of [whole, ...whole.leaves]) {
      for (const entries of [draft.values, draft.keys, draft.links]) entries.delete(path);
    }
  });
}
