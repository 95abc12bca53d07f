// The node types that are known, and the channels that they give an item.

import { InputError, located, quote } from '../core/errors.ts';
import type { Item, UserChannel } from '../document/types.ts';
import { channelTypes, familyOf, isChannelType, NUMBER_TYPES } from './channel-types.ts';
import { channel, declare, type ChannelSpec } from './channel.ts';
import type { NodeType } from './node-type.ts';
import { EMPTY_LAYOUT, extendLayout, type Layout } from './layout.ts';
import { findName, suggestion } from '../core/names.ts';
import { withPackage } from './packages.ts';
import { Registry, type Plugin } from '../core/plugins.ts';
import type { Port } from './ports.ts';

const registry = new Registry<NodeType>('node type');
const types = registry.entries;

interface UserLayout {
  readonly layout: Layout;
  /** The channel types that come and go with plug-ins, and whether each was known. */
  readonly assumes: readonly (readonly [type: string, isKnown: boolean])[];
}

const userLayouts = new WeakMap<Layout, WeakMap<readonly UserChannel[], UserLayout>>();
const stillHolds = ([type, isKnown]: UserLayout['assumes'][number]): boolean =>
  isChannelType(type) === isKnown;

export function register(type: NodeType): NodeType {
  if (types.has(type.type)) throw new Error('a type of this name is already defined');
  for (const field of ['label', 'category', 'help'] as const)
    if (typeof type[field] !== 'string') throw new Error(`it needs a ${field}`);
  return registry.add(type.type, type);
}

export function nodeTypes(): NodeType[] {
  return [...types.values()];
}

/** An item whose type is not known is a placeholder (E10). */
export function typeOf(item: Item): NodeType | undefined {
  return types.get(item.type);
}

/** What another program calls a node. `values` make it act as that one does. */
export interface TypeAlias {
  readonly type: string;
  readonly values?: Readonly<Record<string, unknown>>;
}

export const typeAliases = new Map<string, TypeAlias>();

/** A type's own name wins over an alias. */
export function aliasNamed(name: string): TypeAlias | undefined {
  return findName(types, name) ? undefined : findName(typeAliases, name);
}

export function aliasesOf({ type }: NodeType): string[] {
  return [...typeAliases].flatMap(([name, alias]) => (alias.type === type ? name : []));
}

export function requireType(name: string): NodeType {
  return types.get(name) ?? registry.require(aliasNamed(name)?.type ?? name);
}

export function pluginOf({ type }: Item): Plugin | undefined {
  return registry.owners.get(type);
}

export function isA(item: Item, ancestor: string): boolean {
  let type = typeOf(item);
  while (type && type.type !== ancestor) type = type.extends;
  return type !== undefined;
}

export function layoutOf(item: Item): Layout {
  const own = typeOf(item)?.layout ?? EMPTY_LAYOUT;
  const base = item.packages ? item.packages.reduce(withPackage, own) : own;
  if (!item.userChannels.length) return base;
  const layouts = userLayouts.get(base) ?? new WeakMap<readonly UserChannel[], UserLayout>();
  const cached = layouts.get(item.userChannels);
  if (cached?.assumes.every(stillHolds)) return cached.layout;

  const names = new Set(base.ports.keys());
  const added = item.userChannels.flatMap((user): (readonly [string, ChannelSpec, 'user'])[] => {
    const spec = names.has(user.name) ? undefined : userSpec(user);
    names.add(user.name);
    if (!spec) return [];
    if (user.output) return [[user.name, { ...spec, leadsOut: true }, 'user'] as const];
    const isFeature =
      typeOf(item)?.userChannelsAreFeatures && /scalar|vector/.test(familyOf(spec.type));
    const feature = { follows: `sample:${user.name}`, mayVary: true } as const;
    return [[user.name, isFeature ? { ...spec, ...feature } : spec, 'user'] as const];
  });
  const layout = extendLayout(base, added);
  const assumes = item.userChannels
    .filter(({ type }) => !isChannelType(type) || channelTypes.owners.has(type))
    .map(({ type }) => [type, isChannelType(type)] as const);
  userLayouts.set(base, layouts.set(item.userChannels, { layout, assumes }));
  return layout;
}

export function userSpec(user: UserChannel): ChannelSpec | undefined {
  const { type, options, unit, label, min = -Infinity, max = Infinity } = user;
  const isLimited = min <= max && (user.min ?? user.max) !== undefined;
  const help = 'A user channel.';
  if (!isChannelType(type)) return undefined;
  if (type !== 'choice')
    return declare(type)(help, {
      label,
      unit: NUMBER_TYPES.find((name) => name === unit),
      softRange: isLimited ? [min, max] : undefined,
    });
  return options?.length ? channel.choice(help, options, { label }) : undefined;
}

export function requirePort(item: Item, path: string): Port {
  const { ports } = layoutOf(item);
  const port = findName(ports, path);
  if (port) return port;
  const hint = typeOf(item)
    ? suggestion(path, ports.keys())
    : `; its type ${quote(item.type)} is not known`;
  throw new InputError(`${quote(item.name)} has no channel ${quote(path)}${hint}`);
}

/** The player, which starts with no node types, says here how to get those of a scene. */
export const lateTypes: { fetch?(items: Iterable<Item>): Promise<unknown> } = {};

const loads = new WeakMap<() => Promise<void>, Promise<void> | 'done'>();

/** Gives a promise only if one of these types has something to fetch. */
export function loadTypes(
  items: Iterable<Pick<Item, 'type' | 'links'>>,
): Promise<unknown> | undefined {
  const pending = new Set<Promise<void>>();
  for (const item of items) {
    const { type } = item;
    const { load, needsLoad } = types.get(type) ?? {};
    if (!load || needsLoad?.(item) === false) continue;
    const state =
      loads.get(load) ??
      load().then(
        () => void loads.set(load, 'done'),
        (cause) => {
          loads.delete(load);
          throw located(`what ${type} needs could not be loaded`, cause);
        },
      );
    loads.set(load, state);
    if (state !== 'done') pending.add(state);
  }
  return pending.size ? Promise.all(pending) : undefined;
}
