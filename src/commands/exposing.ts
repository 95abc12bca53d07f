// The channels through which wires cross into and out of an assembly.

import { formatAddress } from '../document/address.ts';
import type { Store } from '../document/store.ts';
import { wholeOf, type Address, type Item } from '../document/types.ts';
import { checkChannelName } from '../kit/layout.ts';
import { hasComponents, keyPorts, type Port } from '../kit/ports.ts';
import { layoutOf } from '../kit/registry.ts';
import { constantOf } from '../kit/values.ts';
import type { CommandContext } from './define-command.ts';
import { isInUse, setConstant, setLinks, targetOf, withMembers } from './editing.ts';
import { dropChannels } from './erase.ts';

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
