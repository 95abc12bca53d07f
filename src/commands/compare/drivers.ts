// What drives a channel, and whether two channels are driven alike. Nothing is evaluated here, so an
// answer holds at every time.

import { isSame } from '../../graph/compose/composition.ts';
import type { Keyframes } from '../../document/keyframes.ts';
import type { Address, Item, Value } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { conversionFor, numberConversion, type Conversion } from '../../kit/conversions.ts';
import { isWritable, keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { constantOf, encodeLeaf } from '../../kit/values.ts';
import type { LayerView } from './layer-views.ts';

/** A channel that has no components, or one component, in one layer. */
export interface Leaf {
  readonly view: LayerView;
  readonly item: Item;
  readonly port: Port;
}

export type Driver =
  | { readonly kind: 'links'; readonly sources: readonly Address[]; readonly target: Port }
  | { readonly kind: 'keys'; readonly keys: Keyframes }
  | { readonly kind: 'constant'; readonly value: Value | null }
  /** The time, the parent, or the point that is being shaded. */
  | { readonly kind: 'follows' };

export function leafAt(view: LayerView, { item: id, channel }: Address): Leaf | undefined {
  const item = view.item(id);
  const port = item && layoutOf(item).ports.get(channel);
  return item && port && { view, item, port };
}

export const leavesAt = (view: LayerView, address: Address): Leaf[] => {
  const whole = leafAt(view, address);
  return whole?.port.leaves.map((port) => ({ ...whole, port })) ?? [];
};

/** As the compiler decides it: a link, else keys, else a stored constant, else what it follows. */
export function driverOf({ item, port }: Leaf): Driver {
  for (const target of [port, port.whole]) {
    const sources = item.links.get(target.path);
    if (sources?.length) return { kind: 'links', sources, target };
  }
  const keys = item.keys.get(keyPorts(port)[0]?.path);
  if (keys?.length) return { kind: 'keys', keys };
  if (port.spec.follows && !(isWritable(port) && item.values.has(port.whole.path)))
    return { kind: 'follows' };
  return { kind: 'constant', value: constantOf(item, port) };
}

interface LinkInput {
  readonly conversion: Conversion;
  readonly leaves: readonly Leaf[];
}

/** What each of a leaf's links brings to it. A parent counts as a link. */
function linkInputsOf(leaf: Leaf, driver: Driver): LinkInput[] {
  const { view, item, port } = leaf;
  const { follows } = port.spec;
  const hasParent =
    driver.kind === 'follows' && typeof follows === 'object' && item.parent !== undefined;
  const inherited = hasParent ? [{ item: item.parent, channel: follows.parent }] : [];
  const target = driver.kind === 'links' ? driver.target : port.whole;
  return (driver.kind === 'links' ? driver.sources : inherited).flatMap((source) => {
    const from = leafAt(view, source);
    const conversion = from && conversionFor(from.port, target);
    if (!from || !conversion) return [];
    const all = from.port.leaves.map((own) => ({ ...from, port: own }));
    const leaves = conversion === 'direct' ? [all[port.index - target.index] ?? all[0]] : all;
    return { conversion, leaves };
  });
}

/** The leaf whose value this one takes unchanged, if there is one. */
export function aliasOf(leaf: Leaf): Leaf | undefined {
  if (leaf.port.role === 'output' || leaf.port.spec.ordered) return undefined;
  const [feed] = linkInputsOf(leaf, driverOf(leaf));
  return feed?.conversion === 'direct' ? feed.leaves[0] : undefined;
}

const nameOf = ({ item, port }: Leaf): string => `${item.id}:${port.path}`;

/** The leaf at the far end of a chain of aliases. */
function originOf(leaf: Leaf): Leaf {
  const seen = new Set([nameOf(leaf)]);
  for (let next = aliasOf(leaf); next && !seen.has(nameOf(next)); next = aliasOf(next)) {
    seen.add(nameOf(next));
    leaf = next;
  }
  return leaf;
}

/**
 * Whether two leaves take their value from one channel. Both chains of aliases are followed in turns,
 * since they mostly meet at once. Unless `countsStarts`, it is not enough that the two have one name.
 */
function shareSource(first: Leaf, second: Leaf, countsStarts: boolean): boolean {
  const ends: (Leaf | undefined)[] = [first, second];
  const seen = ends.map((leaf) => new Set([nameOf(leaf as Leaf)]));
  if (countsStarts && nameOf(first) === nameOf(second)) return true;
  for (let side = 0; ends[0] || ends[1]; side = 1 - side) {
    const end = ends[side];
    const next = end && aliasOf(end);
    ends[side] = next && !seen[side].has(nameOf(next)) ? next : undefined;
    if (!next || !ends[side]) continue;
    if (seen[1 - side].has(nameOf(next))) return true;
    seen[side].add(nameOf(next));
  }
  return false;
}

/** An empty geometry, material or the like, which an ordered input passes over. */
function isEmpty(leaf: Leaf): boolean {
  if (familyOf(leaf.port.type) !== 'reference') return false;
  const origin = originOf(leaf);
  return origin.port.role !== 'output' && driverOf(origin).kind === 'constant';
}

/** How a leaf gets its value, and from which others. Two that agree in both have the same value. */
interface Derivation {
  readonly method: readonly unknown[];
  readonly inputs: readonly Leaf[];
}

function derivationOf(leaf: Leaf): Derivation {
  const { item, port } = leaf;
  const { follows, keyedBy } = port.spec;
  const { ports, steps } = layoutOf(item);
  const own = (others: readonly Port[]): Leaf[] =>
    others.map((other) => ({ ...leaf, port: other }));
  if (follows === 'item') return { method: ['item', item.id], inputs: [] };
  if (port.role === 'output') {
    const reads = steps.find(({ writes }) => writes.includes(port))?.reads ?? [];
    const method = [item.type, port.path, !!item.bypassed, ...reads.map(({ path }) => path)];
    return { method, inputs: own(reads) };
  }
  const driver = driverOf(leaf);
  const part = port.index - port.whole.index;
  const feeds = linkInputsOf(leaf, driver).filter(({ leaves }) => !isEmpty(leaves[0]));
  if (feeds.length) {
    const method = ['links', part, ...feeds.map(({ conversion }) => nameOfConversion(conversion))];
    return { method, inputs: feeds.flatMap(({ leaves }) => leaves) };
  }
  if (driver.kind === 'keys') {
    const along = ports.get(keyedBy ?? '');
    const rounding = nameOfConversion(numberConversion(port));
    const method = ['keys', driver.keys, rounding, keyPorts(port)[0] === port ? 0 : part];
    return { method, inputs: own(along ? [along] : []) };
  }
  if (driver.kind === 'follows' && typeof follows === 'string')
    return { method: [follows, part], inputs: [] };
  return { method: ['constant', encodeLeaf(port, constantOf(item, port))], inputs: [] };
}

const nameOfConversion = (conversion: Conversion): string =>
  conversion === 'direct' ? conversion : conversion.name;

/**
 * Whether two leaves have the same value at every time, by comparing all that feeds them (a
 * bisimulation). A channel that feeds both is taken to be the same in both, even in two documents.
 */
export function drivenAlike(first: Leaf, second: Leaf): boolean {
  const pairs = [[first, second]];
  const seen = new Set<string>();
  for (const [index, pair] of pairs.entries()) {
    const key = JSON.stringify(pair.map(nameOf));
    // The first pair is the one in question, so having one name is not enough for it.
    if (seen.has(key) || shareSource(pair[0], pair[1], index > 0)) continue;
    seen.add(key);
    const [a, b] = pair.map((leaf) => derivationOf(originOf(leaf)));
    if (!isSame(a.method, b.method) || a.inputs.length !== b.inputs.length) return false;
    a.inputs.forEach((input, at) => pairs.push([input, b.inputs[at]]));
  }
  return true;
}

/** The leaves, and all that they depend on. */
export function* upstreamLeaves(starts: readonly Leaf[]): Generator<Leaf> {
  const found = new Map(starts.map((leaf) => [nameOf(leaf), leaf]));
  for (const leaf of found.values()) {
    yield leaf;
    for (const input of derivationOf(leaf).inputs)
      if (!found.has(nameOf(input))) found.set(nameOf(input), input);
  }
}

/** Whether time comes in here. */
export function followsTime(leaf: Leaf): boolean {
  const { kind } = driverOf(leaf);
  const { follows, keyedBy } = leaf.port.spec;
  return kind === 'keys'
    ? !keyedBy
    : kind === 'follows' && (follows === 'time' || follows === 'scene');
}

/** By list of views, what is known of each leaf so far. */
const steadiness = new WeakMap<readonly LayerView[], Map<string, boolean>>();

/** Whether a leaf brings in neither time nor a difference between layers, whatever its inputs do. */
function isSteadyItself(views: readonly LayerView[], leaf: Leaf): boolean {
  if (leaf.port.role === 'output') return true;
  if (followsTime(leaf)) return false;
  const here = { item: leaf.item.id, channel: leaf.port.path };
  return views.every((view) => {
    const other = leafAt(view, here) as Leaf;
    return other.item === leaf.item || drivenAlike(leaf, other);
  });
}

/**
 * Whether a channel has one value at all times, in all these layers. Answers are remembered, so the
 * views must be of a document that does not change.
 */
export function isSteady(views: readonly LayerView[], address: Address): boolean {
  const known = steadiness.get(views) ?? new Map<string, boolean>();
  steadiness.set(views, known);
  // A depth-first search. Each leaf on the way depends on the next, so if one is not steady, none is.
  const way = [{ name: '', inputs: leavesAt(views[0], address) }];
  while (way.length) {
    const leaf = way[way.length - 1].inputs.pop();
    if (!leaf) {
      way.pop();
      continue;
    }
    const name = nameOf(leaf);
    if (!known.has(name)) {
      known.set(name, isSteadyItself(views, leaf));
      way.push({ name, inputs: [...derivationOf(leaf).inputs] });
    }
    if (known.get(name)) continue;
    for (const step of way) known.set(step.name, false);
    return false;
  }
  return true;
}
