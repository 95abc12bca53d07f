// The kinds of argument that commands take, and how what was typed is matched to them.

import { parseAddress } from '../document/address.ts';
import { InputError, quote } from '../document/errors.ts';
import type { Store } from '../document/store.ts';
import type { Item } from '../document/types.ts';
import type { NumberType } from '../kit/channel-types.ts';
import type { Port } from '../kit/ports.ts';
import { requirePort } from '../kit/registry.ts';
import { usageOf, type ArgumentSpec, type Command, type CommandContext } from './define-command.ts';
import type { Argument } from './parse.ts';
import { parseQuantity } from './quantity.ts';
import { parseBoolean, parseChoice, splitList } from './value-text.ts';

export const argument = {
  text: (help: string): ArgumentSpec<string> => ({ help, parse: (text) => text }),
  boolean: (help: string): ArgumentSpec<boolean> => ({ help, parse: parseBoolean }),
  number: (help: string, unit: NumberType = 'float'): ArgumentSpec<number> => ({
    help,
    parse: (text, { store }) => parseQuantity(text, unit, store.settings.fps),
  }),
  choice: <const T extends string>(help: string, options: readonly T[]): ArgumentSpec<T> => ({
    help: `${help} One of ${options.join(', ')}.`,
    parse: (text) => parseChoice(text, options),
  }),
  optional: <T>(spec: ArgumentSpec<T>): ArgumentSpec<T | undefined> => ({
    ...spec,
    optional: true,
  }),
};

/** @internal */
export interface Target {
  readonly item: Item;
  readonly port: Port;
}

/** @internal */
export function findChannel(store: Store, address: string): Target {
  const parts = parseAddress(address);
  const item = store.find(parts.item);
  return { item, port: requirePort(item, parts.channel) };
}

/** @internal */
export function itemArgument(help: string): ArgumentSpec<Item> {
  return { help, parse: (text, { composed }) => composed().find(text) };
}

/** @internal It is optional: `itemsOr` falls back on the selection. */
export function itemsArgument(help: string): ArgumentSpec<Item[] | undefined> {
  return {
    help: `${help} A list, as in {a b {left foot}}. Left out, it is the selection.`,
    optional: true,
    parse: (text, { composed }) => [
      ...new Set(splitList(text).map((name) => composed().find(name))),
    ],
  };
}

/** @internal */
export function itemsOr(
  given: Item[] | undefined,
  { selection, composed }: CommandContext,
): Item[] {
  const items = given ?? selection.ids.flatMap((id) => composed().items.get(id) ?? []);
  if (!items.length)
    throw new InputError(
      given ? 'the list of items is empty' : 'nothing is selected; give items:{…}',
    );
  return items;
}

/** @internal */
export function channelArgument(help: string): ArgumentSpec<Target> {
  return { help, parse: (text, { composed }) => findChannel(composed(), text) };
}

/** @internal Named arguments take their places first, and the others fill what is left. */
export function matchArguments(
  command: Command,
  given: readonly Argument[],
): Map<string, Argument> {
  const names = Object.keys(command.args);
  const fail = (cause: string): never => {
    throw new InputError(`${cause}; usage: ${usageOf(command)}`);
  };
  const matched = new Map<string, Argument>();
  const positional: Argument[] = [];
  for (const arg of given) {
    const lower = arg.name?.toLowerCase();
    const name = lower && names.find((candidate) => candidate.toLowerCase() === lower);
    if (name) matched.set(matched.has(name) ? fail(`${name} is given twice`) : name, arg);
    else if (arg.name === undefined) positional.push(arg);
    else if (arg.wrapped || /^[-\d]/.test(arg.text))
      fail(`there is no argument ${quote(arg.name)}`);
    // A bare a:pos.X or C:\scene.glb is a value that holds a colon.
    else positional.push({ text: `${arg.name}:${arg.text}`, wrapped: false });
  }
  for (const name of names) {
    const arg = matched.get(name) ?? positional.shift();
    if (arg) matched.set(name, arg);
    else if (!command.args[name].optional) fail(`${name} is missing`);
  }
  if (positional.length) fail(`${quote(positional[0].text)} is one argument too many`);
  return matched;
}
