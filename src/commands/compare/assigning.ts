// Writes one channel of an item in all its layers at once.

import { isSame } from '../../graph/compose/composition.ts';
import { filtered, withBase } from '../../graph/compose/inherit.ts';
import { isLayered } from '../../graph/compose/layers.ts';
import { formatAddress } from '../../document/address.ts';
import type { Warn } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import { fieldAt, packKeys, type Keyframes } from '../../document/keyframes.ts';
import { wholeOf, type Address, type Value } from '../../document/types.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { constantOf, sameValue } from '../../kit/values.ts';
import {
  aliasOf,
  driverOf,
  followsTime,
  upstreamLeaves,
  type Driver,
  type Leaf,
} from './drivers.ts';
import { inherits } from '../../graph/compose/relations.ts';
import type { Layer } from './layer-views.ts';
import { documentFor, evaluatorOf, keysThrough, sampled, timesIn, wholeRange } from './sampling.ts';
import type { Target } from '../../scene/target.ts';

export interface EditContext {
  readonly store: Store;
  readonly warn: Warn;
}

/** What is to drive a leaf, and the leaf that this was taken from. */
export interface Assignment {
  readonly leaf: Leaf;
  readonly driver: Driver;
}

export const asItIs = (leaf: Leaf): Assignment => ({ leaf, driver: driverOf(leaf) });

/** Why a leaf has no one link: its layers differ. */
const MIXED = 'mixed';

/**
 * Gives a whole channel a driver for each of its leaves in each layer, whatever the item inherits.
 * A link is the same in every layer, so one that only some layers have is baked in those. Gives the
 * leaves for which that was done.
 */
export function assignChannel(
  { store, warn }: EditContext,
  { item, port: whole }: Target,
  layers: readonly Layer[],
  assignmentIn: (layer: number, part: number) => Assignment,
): number[] {
  const own = store.find(item.id);
  const columns = whole.leaves.map((_, part) =>
    layers.map((_, layer) => assignmentIn(layer, part)),
  );
  const { links, linked } = linksFor(whole, columns);
  const drivers = columns.map((column, part) => {
    if (linked[part] !== MIXED || !keyPorts(whole).length)
      return column.map(({ driver }) => driver);
    const isPlayed = column.some(
      ({ driver }, at) => driver.kind === 'links' && !layers[at].isSetup,
    );
    const address = formatAddress({ item: item.id, channel: whole.leaves[part].path });
    if (isPlayed)
      warn(
        `${address} is wired in some actions and not in others, so the wire is replaced by what it gives on each frame`,
      );
    return column.map((wanted, at) =>
      wanted.driver.kind === 'links' ? baked(store, wanted.leaf, layers[at]) : wanted.driver,
    );
  });

  const constants = constantsFor(whole, drivers, columns);
  const tracks = tracksFor(whole, layers, drivers, constants.scene);
  const isOther = (path: string): boolean => wholeOf(path) !== whole.path;
  const replaced = <T>(
    table: ReadonlyMap<string, T> | undefined,
    entries: Iterable<readonly [string, T]>,
  ): Map<string, T> => new Map([...filtered(table ?? new Map<string, T>(), isOther), ...entries]);

  const follows = drivers.some(([driver]) => driver.kind === 'follows');
  const isHeld = whole.initial !== null && !whole.spec.ordered && !follows;
  const isWired = linked.every((link) => link === true);
  // A value hides all that the item would inherit on this channel, and so does an empty list of links.
  const hides = inherits(own) && !isWired;
  if (hides && !isHeld && !links.has(whole.path)) links.set(whole.path, []);
  const hasRest = withBase(own).setup !== undefined || !sameValue(constants.scene, constants.rest);
  const isDefault = [constants.scene, constants.rest].every((x) => sameValue(x, whole.initial));
  const isStored = isHeld && (hides || !isDefault || (!!whole.spec.follows && !isWired));
  const stored = (value: unknown): [string, unknown][] => (isStored ? [[whole.path, value]] : []);

  const { ports } = layoutOf(item);
  // An item that has no rest pose of its own rests at its constants.
  const setup = withBase(own).setup
    ? own.setup
    : filtered(withBase(own).values, (path) => isLayered(ports.get(path)));
  const actions = new Map(own.actions);
  for (const [at, layer] of layers.entries()) {
    if (layer.kind !== 'action') continue;
    const curves = replaced(actions.get(layer.actions[0]), tracks[at]);
    if (curves.size) actions.set(layer.actions[0], curves);
    else actions.delete(layer.actions[0]);
  }
  const edits = replaced(
    own.edits,
    [...tracks[layers.length - 1]].map(
      ([path, keys]) => [path, fieldAt(keys, 0, 'value') as Value] as const,
    ),
  );
  const isInSetup = hasRest && isLayered(whole);
  const isAtRest = isInSetup && sameValue(constants.scene, constants.rest) && !own.base;
  store.replace({
    ...own,
    values: replaced(own.values, isAtRest ? [] : stored(constants.scene)),
    setup: isInSetup ? replaced(setup, stored(constants.rest)) : own.setup,
    keys: replaced(own.keys, tracks[0]),
    links: replaced(own.links, links),
    routes: own.routes && filtered(own.routes, (path) => isOther(path) || links.has(path)),
    actions: actions.size ? actions : undefined,
    edits: edits.size ? edits : undefined,
  });
  return linked.flatMap((link, part) => (link === MIXED && keyPorts(whole).length ? part : []));
}

/** A link to the whole channel stays one if it can, and is otherwise split into its components. */
function linksFor(
  whole: Port,
  columns: readonly (readonly Assignment[])[],
): { links: Map<string, readonly Address[]>; linked: (boolean | typeof MIXED)[] } {
  const links = new Map<string, readonly Address[]>();
  const isToWhole = ({ leaf, driver }: Assignment): boolean =>
    driver.kind === 'links' && driver.target !== leaf.port;
  const sourcesOf = ({ driver }: Assignment): readonly Address[] | undefined =>
    driver.kind === 'links' ? driver.sources : undefined;
  const ownSourcesOf = (wanted: Assignment): readonly Address[] | undefined => {
    if (!isToWhole(wanted)) return sourcesOf(wanted);
    const alias = aliasOf(wanted.leaf);
    return alias && [{ item: alias.item.id, channel: alias.port.path }];
  };

  const all = columns.flat();
  const shared = all.find(isToWhole);
  const staysWhole =
    shared &&
    shared.leaf.port.whole.leaves.length === whole.leaves.length &&
    all.every((wanted) =>
      isToWhole(wanted) ? isSame(sourcesOf(wanted), sourcesOf(shared)) : sourcesOf(wanted),
    );
  if (staysWhole) links.set(whole.path, sourcesOf(shared) ?? []);
  const linked = columns.map((column, part) => {
    if (!column.some(sourcesOf)) return false;
    if (staysWhole && column.every(isToWhole)) return true;
    const [first, ...others] = column.map(ownSourcesOf);
    const isOne = first && others.every((other) => isSame(other, first));
    // What cannot be keyed cannot be baked either, so it gets the link that is shown.
    const sources = isOne ? first : keyPorts(whole).length ? undefined : others.at(-1);
    if (sources) links.set(whole.leaves[part].path, sources);
    return sources ? true : MIXED;
  });
  if (linked.includes(MIXED)) links.delete(whole.path);
  return {
    links,
    linked: linked.map((link, part) =>
      link === true && !links.has(whole.path) && !links.has(whole.leaves[part].path) ? MIXED : link,
    ),
  };
}

function baked(store: Store, leaf: Leaf, layer: Layer): Driver {
  const { view, item, port } = leaf;
  const [keyed] = keyPorts(port);
  const isStill = layer.isSetup || ![...upstreamLeaves([leaf])].some(followsTime);
  const document = documentFor(store, view, [item]);
  const times = isStill ? [0] : timesIn(wholeRange(store, layer, document));
  const values = sampled(evaluatorOf(document), times, (readerOf) =>
    readerOf(item.id)<Value>(isStill ? port.path : keyed.path),
  );
  return isStill
    ? { kind: 'constant', value: values[0] }
    : { kind: 'keys', keys: keysThrough(times, values) };
}

/** The channel's value in the scene and at rest. Where one of them is covered, it is the other's. */
function constantsFor(
  whole: Port,
  drivers: readonly (readonly Driver[])[],
  columns: readonly (readonly Assignment[])[],
): { scene: Value | null; rest: Value | null } {
  const valueIn = (layers: readonly number[]): Value | null => {
    const parts = drivers.map((column, part) => {
      const held = layers.map((at) => column[at]).find(({ kind }) => kind === 'constant');
      const { item, port } = columns[part][0].leaf;
      const isAlike = port.type === whole.leaves[part].type;
      if (held?.kind === 'constant') return held.value;
      return isAlike ? constantOf(item, port) : whole.leaves[part].initial;
    });
    return whole.leaves[0] === whole ? parts[0] : (parts as number[]);
  };
  return { scene: valueIn([0, 1]), rest: valueIn([1, 0]) };
}

/** For each layer, the keys that it needs over those below it. */
function tracksFor(
  whole: Port,
  layers: readonly Layer[],
  drivers: readonly (readonly Driver[])[],
  constant: Value | null,
): Map<string, Keyframes>[] {
  const tracks = layers.map(() => new Map<string, Keyframes>());
  for (const keyed of keyPorts(whole)) {
    const parts = keyed.leaves.map(({ index }) => index - whole.index);
    const held = (part: number): unknown => (Array.isArray(constant) ? constant[part] : constant);
    const inLayer = (at: number): Keyframes => {
      const column = parts.map((part) => drivers[part][at]);
      for (const driver of column) if (driver.kind === 'keys') return driver.keys;
      const values = column.map((driver, index) =>
        driver.kind === 'constant' ? driver.value : held(parts[index]),
      );
      return packKeys([{ time: 0, value: (parts.length > 1 ? values : values[0]) as Value }]);
    };
    const below = inLayer(0);
    if (parts.some((part) => drivers[part][0].kind === 'keys')) tracks[0].set(keyed.path, below);
    for (const [at, { kind, actions }] of isLayered(whole) ? layers.entries() : []) {
      const keys = inLayer(at);
      if (kind === 'action' && !isSame(keys, below)) tracks[at].set(keyed.path, keys);
      if (kind !== 'shown' || keys.length > 1) continue;
      const playing = tracks.findLast(
        (track, other) => track.has(keyed.path) && actions.includes(layers[other].actions[0]),
      );
      if (!isSame(keys, playing?.get(keyed.path) ?? below)) tracks[at].set(keyed.path, keys);
    }
  }
  return tracks;
}
