import { InputError } from '../../core/errors.ts';
import { wholeOf, type Item } from '../../document/types.ts';
import { findName } from '../../core/names.ts';
import { isWritable } from '../../kit/ports.ts';
import { isA, layoutOf, requirePort, requireType } from '../../kit/registry.ts';
import {
  channelArgument,
  itemArgument,
  nameArgument,
  requireSelected,
  selectedItems,
  selectedWith,
  valueArgument,
} from '../arguments.ts';
import type { Target } from '../../scene/target.ts';
import { defineCommand, type ArgumentSpec, type CommandContext } from '../define-command.ts';
import {
  clearChannels,
  importAsset,
  refuseLoop,
  requireWritable,
  setConstant,
} from '../edit/editing.ts';
import { inherits, REFERENCE } from '../../graph/compose/relations.ts';
import { domainOf, inCommandUnits, parseValue } from '../syntax/value-text.ts';
import { loadReference } from './assemblies.ts';

function setValue(
  context: CommandContext,
  { item, port }: Target,
  value: string,
): Promise<void> | void {
  const { store, composed, evaluation } = context;
  requireWritable(port);
  if (item.type === REFERENCE && port.path === 'file')
    return loadReference(context, item.id, value);
  if (port.type === 'file' && value && !store.assets.has(value))
    return importAsset(context, value).then((path) => setConstant(context, item.id, port, path));
  setConstant(context, item.id, port, parseValue(value, port, store.settings.fps));
  evaluation.release(composed().find(item.id), port.whole);
}

const valueOf = ({ evaluation }: CommandContext, { item, port }: Target): unknown =>
  inCommandUnits(port, evaluation.peek(item, port));

defineCommand({
  name: 'channel.value',
  label: 'Set a value',
  category: 'Channels',
  help: "Sets a channel's constant, which links and keys win over. `?` gives the evaluated value.",
  example: 'channel.value [25 cm] channel:{ball:pos.X}',
  args: {
    value: valueArgument('The value, or ?. A vector is {1 2 3}. A file is taken into the scene.'),
    channel: channelArgument('The channel or component.'),
  },
  run: ({ value, channel }, context) => setValue(context, channel, value),
  queries: {
    value: ({ channel }, context) => valueOf(context, channel),
  },
});

/** Modo names a channel `type$channel` where only items of one type are meant. */
function partsOf(name: string): { type?: string; path: string } {
  const [, type, path = name] = /^(\w+)\$(.+)/.exec(name) ?? [];
  return { type, path };
}

const channelOf = (item: Item, name: string): Target => ({
  item,
  port: findName(layoutOf(item).ports, name) ?? requirePort(item, partsOf(name).path),
});

defineCommand({
  name: 'item.channel',
  label: 'Set a channel of the selection',
  category: 'Channels',
  help: 'Sets or gives a channel of each selected item that has it, as `channel.value` does.',
  example: 'item.channel pos.Y ?+1 item:{ball}',
  args: {
    name: nameArgument(
      'The channel. `camera$pos` is for cameras alone.',
      ({ item }, context) =>
        new Set(
          (item ? [context.composed().find(item)] : selectedItems(context)).flatMap((own) =>
            [...layoutOf(own).ports.values()].filter(isWritable).map(({ path }) => path),
          ),
        ),
    ),
    value: {
      ...valueArgument('The value, or ?.'),
      domain: ({ name = '', item = '' }, { composed }) =>
        domainOf(channelOf(composed().find(item), name).port),
    } as ArgumentSpec<string>,
    item: {
      ...itemArgument('The item.'),
      fallback({ name }, context) {
        const { type, path } = partsOf(name ?? '');
        const able = name ? selectedWith(path, context) : requireSelected(context);
        const items = able.filter((item) => !type || isA(item, requireType(type).type));
        if (!items.length) throw new InputError(`no ${type} is selected`);
        return items.map(({ id }) => id);
      },
    } as ArgumentSpec<Item>,
  },
  run: ({ name, value, item }, context) => setValue(context, channelOf(item, name), value),
  queries: { value: ({ name, item }, context) => valueOf(context, channelOf(item, name)) },
});

defineCommand({
  name: 'channel.reset',
  label: 'Reset a channel',
  category: 'Channels',
  help: "Removes a channel's constant, keys and links, in every layer, which leaves it at its default or its source's.",
  example: 'channel.reset {ball:pos}',
  args: { channel: channelArgument('The channel. A component resets its whole channel.') },
  run({ channel: { item, port } }, context) {
    requireWritable(port);
    clearChannels(context.store, item.id, (path) => wholeOf(path) === port.whole.path);
    // The link that an instance goes back to may close a loop.
    if (inherits(item)) refuseLoop(context, item.id, port.whole);
  },
});
