// The edits that many commands are made of.

import { castDraft } from 'immer';
import { filtered } from '../../graph/compose/inherit.ts';
import { isLayered } from '../../graph/compose/layers.ts';
import { formatAddress, sameAddress } from '../../document/address.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import { wholeOf, type Address, type Item, type Value } from '../../document/types.ts';
import { linkFault } from '../../kit/conversions.ts';
import { isWritable, type Port } from '../../kit/ports.ts';
import { layoutOf, requirePort, typeOf } from '../../kit/registry.ts';
import { constantOf, sameValue } from '../../kit/values.ts';
import { findLoop } from '../../graph/plan/find-loop.ts';
import type { Target } from '../../scene/target.ts';
import type { CommandContext } from '../define-command.ts';
import { removeLinks, unlink } from '../../graph/compose/erase.ts';
import { inherits, isLinkedAssembly, withInstances } from '../../graph/compose/relations.ts';
import { loadDecoders } from '../../media/images/decode.ts';
import { addAsset } from '../../scene/files/assets.ts';

export const addressOf = ({ item, port }: Target): Address => ({
  item: item.id,
  channel: port.path,
});

/** `wanted` has its article, as in `a mesh`. */
export const wrongType = ({ name, type }: Item, wanted: string): InputError =>
  new InputError(`${quote(name)} is a ${type}, and not ${wanted}`);

export function requireWritable(port: Port): void {
  if (!isWritable(port)) throw new InputError(`${port.path} is computed, so it cannot be set`);
}

/** Refuses an assembly that nothing can be put into or taken out of. No assembly is the top level. */
export function requireOpen(store: Store, id: string | undefined): void {
  const assembly = id === undefined ? undefined : store.items.get(id);
  if (!assembly) return;
  if (!typeOf(assembly)?.isContainer) throw wrongType(assembly, 'an assembly');
  if (!isLinkedAssembly(assembly)) return;
  const owner =
    assembly.source === undefined
      ? 'its file'
      : quote(store.items.get(assembly.source)?.name ?? assembly.source);
  throw new InputError(
    `${quote(assembly.name)} has the members that ${owner} has; change them there, or use item.realize`,
  );
}

/** Whether an item has a value, keys or a link on a channel, or anything reads it. */
export function isInUse(
  store: Store,
  { id, values, keys, links, actions }: Item,
  name: string,
): boolean {
  const own = [values, keys, links, ...(actions?.values() ?? [])].flatMap((table) => [
    ...table.keys(),
  ]);
  const sources = [...store.readerIds(id)].flatMap((reader) =>
    [...store.find(reader).links.values()].flat(),
  );
  const paths = [...own, ...sources.flatMap(({ item, channel }) => (item === id ? channel : []))];
  return paths.some((path) => wholeOf(path) === name);
}

export function createItem(
  store: Store,
  type: string,
  name: string,
  content?: Partial<Item>,
): string {
  const id = store.freeId(name);
  store.add(id, type, id, content);
  return id;
}

export function targetOf({ composed }: CommandContext, id: string, path: string): Target {
  const item = composed().find(id);
  return { item, port: requirePort(item, path) };
}

export function read<T = number[]>(
  context: CommandContext,
  id: string,
  path: string,
  time?: number,
): T {
  const { item, port } = targetOf(context, id, path);
  return context.evaluation.peek(item, port, time) as T;
}

/** In setup mode it goes to the setup layer, which the item's constants so far then also move to. */
export function setConstant(
  { store, composed, evaluation }: CommandContext,
  id: string,
  port: Port,
  value: Value,
): void {
  const { whole } = port;
  const item = composed().find(id);
  const own = store.find(id);
  const current = constantOf(item, whole);
  const next =
    port === whole ? value : (current as number[]).with(port.index - whole.index, value as number);
  // A channel that follows the time stops following once it holds a constant, even its default.
  const isDefault = sameValue(next, whole.initial) && !whole.spec.follows && !inherits(own);
  store.edit(id, (draft) => {
    if (evaluation.isSetup && isLayered(whole)) {
      const { ports } = layoutOf(item);
      const setup = (draft.setup ??= new Map(
        filtered(own.values, (path) => isLayered(ports.get(path))),
      ));
      if (!own.setup) for (const path of setup.keys()) draft.values.delete(path);
      if (isDefault) setup.delete(whole.path);
      else if (!sameValue(next, setup.get(whole.path))) setup.set(whole.path, next);
    } else if (
      own.setup?.has(whole.path) ? sameValue(next, own.setup.get(whole.path)) : isDefault
    ) {
      draft.values.delete(whole.path);
    } else if (!sameValue(next, own.values.get(whole.path))) draft.values.set(whole.path, next);
  });
}

export function setValues(
  context: CommandContext,
  id: string,
  values: Record<string, unknown>,
): void {
  for (const [path, value] of Object.entries(values))
    setConstant(context, id, targetOf(context, id, path).port, value as Value);
}

/** Takes channels out of every layer. */
export function clearChannels(store: Store, id: string, matches: (path: string) => boolean): void {
  store.edit(id, (draft) => {
    const { values, keys, links, routes, setup, edits, actions } = draft;
    for (const entries of [
      values,
      keys,
      links,
      routes,
      setup,
      edits,
      ...(actions?.values() ?? []),
    ]) {
      for (const path of [...(entries?.keys() ?? [])]) if (matches(path)) entries?.delete(path);
    }
    for (const [action, curves] of [...(actions ?? [])]) if (!curves.size) actions?.delete(action);
  });
}

export function link(context: CommandContext, from: Target, to: Target, append = true): void {
  const { item, port } = to;
  const source = addressOf(from);
  const fault = linkFault(from.port, port);
  if (fault) {
    const [start, end] = [source, addressOf(to)].map(formatAddress);
    throw new InputError(`cannot link ${start} to ${end}: ${fault}`);
  }
  const existing = item.links.get(port.path) ?? [];
  const takesMany = port.spec.ordered && !port.spec.single;
  const isSame = !takesMany && existing.length === 1 && sameAddress(existing[0], source);
  context.store.edit(item.id, (draft) => {
    for (const leaf of port.leaves) if (leaf !== port) unlink(draft, leaf.path);
    if (!isSame) draft.links.set(port.path, [...(append && takesMany ? existing : []), source]);
  });
  refuseLoop(context, item.id, port);
}

export function wire(context: CommandContext, from: Address, item: string, channel: string): void {
  link(context, targetOf(context, from.item, from.channel), targetOf(context, item, channel));
}

/** With no sources it also hides the link that the item would inherit. */
export function setLinks(
  { store, composed }: CommandContext,
  id: string,
  path: string,
  sources: readonly Address[],
): void {
  store.edit(id, (draft) =>
    sources.length ? draft.links.set(path, castDraft(sources)) : unlink(draft, path),
  );
  if (!sources.length && composed().find(id).links.has(path))
    store.edit(id, (draft) => draft.links.set(path, []));
}

/** An edit reaches the item's instances, where it may close a loop through what is set on them. */
export function refuseLoop({ store, composed }: CommandContext, id: string, port: Port): void {
  for (const own of withInstances(store, id)) {
    const item = composed().find(own);
    const same = layoutOf(item).ports.get(port.path);
    const loop = same && findLoop(composed(), item, same);
    if (loop) throw new InputError(`this would close a loop: ${loop.join(' → ')}`);
  }
}

export function setParent(context: CommandContext, child: Item, parent: string | undefined): void {
  context.store.edit(child.id, (draft) => (draft.parent = parent));
  for (const port of layoutOf(child).followers)
    if (typeof port.spec.follows === 'object') refuseLoop(context, child.id, port);
}

/** Takes channels off an item and its instances, with their data and every link from them. */
export function dropChannels(store: Store, id: string, names: readonly string[]): void {
  const matches = (path: string): boolean => names.includes(wholeOf(path));
  for (const own of withInstances(store, id)) {
    for (const reader of [...store.readerIds(own)]) {
      removeLinks(store, reader, (source) => source.item === own && matches(source.channel));
    }
    clearChannels(store, own, matches);
    const { userChannels, controls } = store.find(own);
    if (controls)
      store.replace({ ...store.find(own), controls: filtered(controls, (path) => !matches(path)) });
    const kept = userChannels.filter(({ name }) => !matches(name));
    if (kept.length < userChannels.length)
      store.edit(own, (draft) => (draft.userChannels = castDraft(kept)));
  }
}

/** Takes a file that a command names into the scene, and gives its path there. */
export async function importAsset({ store, open }: CommandContext, file: string): Promise<string> {
  const { name, bytes } = await open(file);
  await loadDecoders([bytes]);
  return addAsset(store, name, bytes);
}
