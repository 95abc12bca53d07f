// The kinds of argument that commands take.

import { formatAddress } from '../document/address.ts';
import { InputError, quote } from '../core/errors.ts';
import type { Item } from '../document/types.ts';
import type { NumberType } from '../kit/channel-types.ts';
import { findName } from '../core/names.ts';
import { layoutOf, nodeTypes, requirePort } from '../kit/registry.ts';
import type { NodeType } from '../kit/node-type.ts';
import type { CommandContext } from './context.ts';
import type { ArgumentSpec } from './define-command.ts';
import { joinList, splitList } from './syntax/parse.ts';
import { parseQuantity } from './syntax/quantity.ts';
import { findChannel, type Target } from '../scene/target.ts';
import { domainOf, parseBoolean, parseChoice } from './syntax/value-text.ts';
import { hasPlace } from '../kit/item-traits.ts';

const asText = (text: string): string => text;

/** @internal */
export function refined<T, U>(spec: ArgumentSpec<T>, refine: (value: T) => U): ArgumentSpec<U> {
  return { ...spec, parse: (text, context) => refine(spec.parse(text, context)) };
}

/** The kinds of argument that a command can declare, such as `argument.number('How far.', 'distance')`. */
export const argument = {
  /** Any text. */
  text: (help: string): ArgumentSpec<string> => ({ help, parse: asText }),
  /** Takes 1, true, on or yes, and their opposites. */
  boolean: (help: string): ArgumentSpec<boolean> => ({
    type: 'boolean',
    help,
    parse: parseBoolean,
    domain: () => ({ options: ['false', 'true'] }),
  }),
  /** A number, which may be typed with units and arithmetic. An angle is in degrees. */
  number: (
    help: string,
    unit: NumberType | 'integer' = 'float',
    range?: readonly [number, number],
  ): ArgumentSpec<number> => ({
    type: 'number',
    help,
    domain: () => ({ unit, range }),
    parse(text, { store }) {
      const value = parseQuantity(text, unit, store.settings.fps);
      if (unit === 'integer' && !Number.isInteger(value))
        throw new InputError(`expected a whole number, found ${quote(text)}`);
      if (range && (value < range[0] || value > range[1]))
        throw new InputError(
          `expected a number from ${range[0]} to ${range[1]}, found ${quote(text)}`,
        );
      return value;
    },
  }),
  /** One of some words, by name or by position. */
  choice: <const T extends string>(help: string, options: readonly T[]): ArgumentSpec<T> => ({
    type: 'choice',
    help,
    options,
    parse: (text) => parseChoice(text, options),
    domain: () => ({ options }),
  }),
  /** Gives an id. Left out, the command runs for each selected item. */
  item: (help: string): ArgumentSpec<string> => refined(itemArgument(help), ({ id }) => id),
  /** Gives ids. Left out, it is the selection. */
  items: (help: string): ArgumentSpec<string[]> =>
    refined(itemsArgument(help), (items) => items.map(({ id }) => id)),
  /** Gives `id:channel`. With no item in it, the command runs for each selected item that has the channel. */
  channel: (help: string): ArgumentSpec<string> =>
    refined(channelArgument(help), ({ item, port }) =>
      formatAddress({ item: item.id, channel: port.path }),
    ),
  /** Gives a name for the context's `open`. */
  file: (help: string, extensions?: readonly string[]): ArgumentSpec<string> => ({
    type: 'file',
    help,
    extensions,
    parse: asText,
  }),
  /** The same argument, which may be left out and is then `undefined`. */
  optional: <T>(spec: ArgumentSpec<T>): ArgumentSpec<T | undefined> => ({
    ...spec,
    optional: true,
    fallback: undefined,
  }),
};

/** @internal */
export function selectedItems({ selection, composed }: CommandContext): Item[] {
  const { items } = composed();
  return selection.ids.flatMap((id) => items.get(id) ?? []);
}

/** @internal */
export function requireSelected(context: CommandContext): Item[] {
  const items = selectedItems(context);
  if (items.length) return items;
  throw new InputError('nothing is selected, and no item is given');
}

/** @internal The selected items that have a channel. */
export function selectedWith(path: string, context: CommandContext): Item[] {
  const items = requireSelected(context);
  const able = items.filter((item) => findName(layoutOf(item).ports, path));
  if (!able.length) requirePort(items[0], path);
  return able;
}

/** @internal Left out, the command runs for each selected item, or with `last` for the one selected last. */
export function itemArgument(
  help: string,
  which: 'each' | 'last' | 'required' = 'each',
): ArgumentSpec<Item> {
  const fallback: ArgumentSpec['fallback'] = (_, context) =>
    requireSelected(context)
      .slice(which === 'last' ? -1 : 0)
      .map(({ id }) => id);
  return {
    type: 'item',
    help,
    parse: (text, { composed }) => composed().find(text),
    fallback: which === 'required' ? undefined : fallback,
  };
}

/** @internal */
export function itemsArgument(help: string): ArgumentSpec<Item[]> {
  return {
    type: 'items',
    help,
    fallback: (_, context) => [joinList(requireSelected(context).map(({ id }) => id))],
    parse(text, { composed }) {
      const items = [...new Set(splitList(text).map((name) => composed().find(name)))];
      if (!items.length) throw new InputError('the list of items is empty');
      return items;
    },
  };
}

/** @internal */
export function requireLocator(item: Item): Item {
  if (hasPlace(item)) return item;
  throw new InputError(`${quote(item.name)} is a ${item.type}, which has no place in space`);
}

/** @internal */
export const locatorsArgument = refined(itemsArgument('The locators.'), (items) =>
  items.map(requireLocator),
);

/** @internal */
export function vectorArgument(help: string, unit: NumberType): ArgumentSpec<string> {
  return { help, parse: asText, domain: () => ({ unit }) };
}

/** @internal */
export function channelArgument(help: string): ArgumentSpec<Target> {
  return {
    type: 'channel',
    help,
    parse: (text, { composed }) => findChannel(composed(), text),
    expand: (channel, context) =>
      channel.includes(':') || !selectedItems(context).length
        ? undefined
        : selectedWith(channel, context).map(({ id }) => formatAddress({ item: id, channel })),
  };
}

/** @internal The value of whatever the argument `channel` names. */
export function valueArgument(help: string): ArgumentSpec<string> {
  return {
    help,
    parse: asText,
    domain: ({ channel = '' }, { composed }) => domainOf(findChannel(composed(), channel).port),
  };
}

/** @internal A text for which completion offers these. */
export function nameArgument(
  help: string,
  options: (...asked: Parameters<NonNullable<ArgumentSpec['domain']>>) => Iterable<string>,
): ArgumentSpec<string> {
  return { help, parse: asText, domain: (...asked) => ({ options: [...options(...asked)] }) };
}

/** @internal */
export function typeArgument(
  help: string,
  fits: (type: NodeType) => boolean = () => true,
): ArgumentSpec<string> {
  return nameArgument(help, () =>
    nodeTypes()
      .filter(fits)
      .map(({ type }) => type)
      .sort(),
  );
}

/** @internal */
export function outputArgument(
  help: string,
  suggest: NonNullable<ArgumentSpec['suggest']>,
): ArgumentSpec<string> {
  return { type: 'output', help, parse: asText, suggest };
}

/** @internal */
export function parseRegion(text: string): number[] {
  const region = splitList(text.replaceAll(',', ' ')).map((word) =>
    parseQuantity(word, 'percent', 1),
  );
  const [left, top, right, bottom] = region;
  if (
    region.length === 4 &&
    left >= 0 &&
    top >= 0 &&
    left < right &&
    top < bottom &&
    right <= 1 &&
    bottom <= 1
  )
    return region;
  throw new InputError(`${quote(text)} is not left, top, right and bottom, each from 0 to 1`);
}

/** @internal */
export const regionArgument: ArgumentSpec<number[]> = {
  help: 'Left, top, right and bottom, from 0 to 1.',
  parse: parseRegion,
};
