// Channel types that plug-ins add, for data of their own that travels between their nodes.

import { quote } from '../core/errors.ts';
import { findName } from '../core/names.ts';
import { guarded } from '../core/plugins.ts';
import { channelTypes, type AddedType } from './channel-types.ts';
import { declare, type ChannelDeclarer, type ChannelSpec } from './channel.ts';

export interface ChannelTypeDeclaration<Value> {
  /** The name in files and commands: letters and digits. */
  readonly name: string;
  /** Of its sockets and wires, as `#rrggbb`. */
  readonly color?: string;
  /** What a program gets when it reads such a channel, as JSON. Left out, it gets the whole value as JSON. */
  describe?(value: Value): unknown;
}

/** `carries` exists only for the type checker, which learns from it what the node is given. */
export type AddedSpec<Value> = ChannelSpec<AddedType> & { readonly carries?: { value: Value } };

/** Adds a type of channel, and gives the function that declares one, as `channel.geometry` does. */
export function defineChannelType<Value>(
  declaration: ChannelTypeDeclaration<Value>,
): ChannelDeclarer<AddedSpec<Value>> {
  const { name, color, describe = (value: Value): unknown => value } = declaration;
  if (typeof name !== 'string' || !/^[a-z][a-z\d]*$/i.test(name))
    throw new Error(`${quote(String(name))} cannot name a channel type: use letters and digits`);
  // Commands take a type's name in any letter case.
  if (findName(channelTypes.entries, name))
    throw new Error(`the channel type ${name} is already defined`);
  if (color !== undefined && !/^#[\da-f]{6}$/i.test(color))
    throw new Error(`the color of the channel type ${name} must be written as #rrggbb`);
  channelTypes.add(name, {
    family: 'reference',
    initial: null,
    color,
    describe: guarded((value: Value) => asJson(describe(value))),
  });
  return declare(name as AddedType);
}

/** A copy, so that no reader can change a value that nodes share. Typed arrays, Sets and Maps become lists of their entries. */
function asJson(value: unknown): unknown {
  const text = JSON.stringify(value ?? null, (_, entry) => {
    const isCollection = ArrayBuffer.isView(entry) || entry instanceof Map || entry instanceof Set;
    return isCollection ? Array.from(entry as Iterable<unknown>) : entry;
  });
  return JSON.parse(text);
}
