// The channels through which wires cross into and out of an assembly.

import { formatAddress } from '../../document/address.ts';
import { InputError } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import { wholeOf, type Address, type Item } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { checkChannelName } from '../../kit/layout.ts';
import { hasComponents, keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';
import { asItIs, assignChannel } from '../compare/assigning.ts';
import type { CommandContext } from '../define-command.ts';
import { aliasOf, driverOf, leafAt, type Leaf } from '../compare/drivers.ts';
import {
  createItem,
  dropChannels,
  isInUse,
  link,
  setConstant,
  setLinks,
  targetOf,
} from './editing.ts';
import { openLevel, withMembers } from '../../graph/compose/relations.ts';
import { keepingValues } from '../compare/comparison.ts';
import type { Target } from '../../scene/target.ts';

/** Gives an assembly a channel that is like a port. Without a name, it takes a free one from `path`. */
export function addExposed(
  { store, composed }: CommandContext,
  id: string,
  like: Port,
  output: boolean,
  path: string,
  given?: string,
): string {
  const layout = layoutOf(composed().find(id));
  const stem = path.replace('.', '');
  let name = given ?? stem;
  for (let suffix = 2; !given && layout.ports.has(name); suffix++) name = `${stem}_${suffix}`;
  checkChannelName(name, layout);
  const { type, spec } = like;
  const options = type === 'choice' ? [...(spec.options ?? [])] : undefined;
  const unit = hasComponents(like) ? spec.unit : undefined;
  store.edit(id, (draft) =>
    draft.userChannels.push({ name, type, options, unit, output: output || undefined }),
  );
  return name;
}

/** Hands all that drives a member's input to a new channel of its assembly, which drives it from then on. */
export function exposeInput(
  context: CommandContext,
  id: string,
  { item, port }: Target,
  given?: string,
): void {
  const address = formatAddress({ item: item.id, channel: port.path });
  keepingValues(context, (comparison) => {
    const { before, layers } = comparison;
    const leafIn = (layer: number, part: number): Leaf =>
      leafAt(before[layer], { item: item.id, channel: port.leaves[part].path }) as Leaf;
    if (port !== port.whole) layers.forEach((_, layer) => requireSeparable(leafIn(layer, 0)));
    const [source] = (port.spec.single && item.links.get(port.path)) || [];
    const like = (source && leafAt(before[0], source)?.port) ?? port;
    const name = addExposed(context, id, like, false, port.path, given);
    const exposed = targetOf(context, id, name);
    const followed = followedBy(context, id, leafIn(0, 0));
    const isFollower = driverOf(leafIn(0, 0)).kind === 'follows';
    if (source ?? followed) setLinks(context, id, name, [source ?? followed]);
    else if (!port.spec.ordered) {
      const baked = assignChannel(context, exposed, layers, (layer, part) =>
        asItIs(leafIn(layer, part)),
      );
      for (const part of baked) comparison.accept(item.id, port.leaves[part]);
    }
    link(context, targetOf(context, id, name), targetOf(context, item.id, port.path));

    const isAdded = port.spec.ordered && !source;
    if (isAdded || isFollower) for (const leaf of port.leaves) comparison.accept(item.id, leaf);
    const channel = formatAddress({ item: id, channel: name });
    // A list passes over an empty geometry or the like, and the identity adds nothing to a stack.
    const isNeutral =
      familyOf(port.type) === 'reference' || /^(pre|post)Transforms$/.test(port.path);
    if (isAdded && !isNeutral) context.warn(`${address} now also takes the value of ${channel}`);
    else if (isFollower && !followed && typeof port.spec.follows === 'string')
      context.warn(`${address} had a value for each point, and now has that of ${channel}`);
  });
}

/** Refuses a component whose value cannot be had apart from the others'. */
function requireSeparable(leaf: Leaf): void {
  const driver = driverOf(leaf);
  const { whole } = leaf.port;
  const address = formatAddress({ item: leaf.item.id, channel: whole.path });
  if (driver.kind === 'keys' && keyPorts(whole)[0] === whole)
    throw new InputError(`all of ${address} is keyed as one, so expose all of it`);
  if (driver.kind === 'links' && driver.target === whole && !aliasOf(leaf))
    throw new InputError(`all of ${address} is linked, so expose all of it`);
}

/** Where a wire gets what an input follows unwired: the parent's channel, or a new time node. */
function followedBy({ store }: CommandContext, id: string, leaf: Leaf): Address | undefined {
  if (driverOf(leaf).kind !== 'follows') return undefined;
  const { follows } = leaf.port.spec;
  const { parent } = leaf.item;
  if (typeof follows === 'object')
    return parent === undefined ? undefined : { item: parent, channel: follows.parent };
  if (follows !== 'time') return undefined;
  const assembly = openLevel(store, store.find(id).assembly);
  return { item: createItem(store, 'time', 'time', { assembly }), channel: 'time' };
}

function rewire(
  { store }: CommandContext,
  id: string,
  change: (source: Address, path: string) => Address,
): void {
  for (const [path, sources] of store.find(id).links) {
    const next = sources.map((source) => change(source, path));
    if (next.some((source, at) => source !== sources[at]))
      store.edit(id, (draft) => draft.links.set(path, next));
  }
}

/** Leads each link between a new assembly's members and the rest through a channel of its source's type. */
export function exposeCrossings(context: CommandContext, id: string): void {
  const { store, composed } = context;
  const members = [...store.memberIds(id)];
  const inside = withMembers(store, members);
  const exposed = new Map<string, Address>();
  const through = (source: Address, path: string, output: boolean): Address => {
    const item = composed().items.get(source.item);
    const port = item && layoutOf(item).ports.get(source.channel);
    if (!port) return source;
    let address = exposed.get(formatAddress(source));
    if (!address) {
      address = { item: id, channel: addExposed(context, id, port, output, path) };
      setLinks(context, id, address.channel, [source]);
      exposed.set(formatAddress(source), address);
    }
    return address;
  };
  const readers = new Set(
    members
      .flatMap((member) => [...store.readerIds(member)])
      .filter((reader) => !inside.has(reader)),
  );
  for (const member of members)
    rewire(context, member, (source, path) =>
      inside.has(source.item) ? source : through(source, path, false),
    );
  const own = new Set(members);
  for (const reader of readers)
    rewire(context, reader, (source) =>
      own.has(source.item) ? through(source, source.channel, true) : source,
    );
}

/** Joins what reads an assembly's channels to what feeds them, where that changes nothing, and drops those channels. */
export function bypassExposed(context: CommandContext, { id }: Item): void {
  const { store, composed } = context;
  for (const port of layoutOf(composed().find(id)).channels) {
    const assembly = composed().find(id);
    const [source] = assembly.links.get(port.path) ?? [];
    const feeder = source && composed().items.get(source.item);
    const from = feeder && layoutOf(feeder).ports.get(source.channel);
    const isAnimated = keyPorts(port).some(({ path }) =>
      [assembly.keys, ...(assembly.actions?.values() ?? [])].some((curves) => curves.has(path)),
    );
    const isSplit = hasComponents(port) && port.leaves.some(({ path }) => assembly.links.has(path));
    if (
      isUsedOnInstance(store, id, port.path) ||
      isSplit ||
      port.leaves.concat(port).some(({ path }) => assembly.controls?.has(path)) ||
      (source ? from?.type !== port.type : isAnimated)
    )
      continue;

    const uses = [...store.readerIds(id)].flatMap((reader) =>
      [...store.find(reader).links].flatMap(([path, sources]) =>
        sources
          .filter(({ item, channel }) => item === id && wholeOf(channel) === port.path)
          .map(({ channel }) => ({ reader, path, channel })),
      ),
    );
    if (source) {
      for (const { reader, channel } of uses) {
        const bypass = {
          item: source.item,
          channel: source.channel + channel.slice(port.path.length),
        };
        rewire(context, reader, (other) =>
          other.item === id && other.channel === channel ? bypass : other,
        );
      }
    } else if (port.initial !== null) {
      const targets = uses.map(({ reader, path }) => targetOf(context, reader, path));
      const fits = targets.every(
        ({ item, port: to }, at) =>
          uses[at].channel === port.path &&
          to.type === port.type &&
          !to.spec.ordered &&
          !keyPorts(to).some(({ path }) => item.keys.has(path)),
      );
      if (!fits) continue;
      for (const target of targets)
        setConstant(context, target.item.id, target.port, constantOf(assembly, port) ?? 0);
    }
    dropChannels(store, id, [port.path]);
  }
}

function isUsedOnInstance(store: Store, id: string, name: string): boolean {
  return [...store.instanceIds(id)].some(
    (instance) =>
      isInUse(store, store.find(instance), name) || isUsedOnInstance(store, instance, name),
  );
}
