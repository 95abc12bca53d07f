// A change of parent that moves nothing: neither the children nor their instances.

import { formatAddress } from '../../document/address.ts';
import { quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import type { Matrix } from '../../kernel/matrix.ts';
import { requirePort } from '../../kit/registry.ts';
import { asItIs, assignChannel } from '../compare/assigning.ts';
import type { CommandContext } from '../define-command.ts';
import { isSteady, leafAt, type Leaf } from '../compare/drivers.ts';
import { read } from '../edit/editing.ts';
import { inherits, withInstances } from '../../graph/compose/relations.ts';
import { POSE, readersOf, WORLD_INPUTS } from '../compare/rewriting.ts';
import { Comparison } from '../compare/comparison.ts';
import type { LayerView } from '../compare/layer-views.ts';
import { warnOfAll } from '../../core/listing.ts';
import { place } from './placing.ts';

/** With one of these set, an item is not simply carried by its parent. */
const DETACHING = [...WORLD_INPUTS, 'parentMatrix', 'inheritPos', 'inheritRot', 'inheritScl'];

const SPACES = ['freeMatrix', 'parentMatrix'];
const LOCAL = [...POSE, 'localMatrix'];

/** What is noted of an item before its parent changes. */
interface Snapshot {
  /** Those of `LOCAL` that drive something, and their values. */
  readonly wired: readonly string[];
  readonly locals: readonly Matrix[];
  /** The values of `SPACES`. */
  readonly matrices: readonly Matrix[];
  readonly pos: readonly number[];
}

const isNear = (a: Matrix, b: Matrix): boolean =>
  a.every(
    (x, at) => Math.abs(Number(x) - Number(b[at])) <= 1e-13 * Math.max(1, Math.abs(Number(x))),
  );

/** The items in an order in which each comes after its source, and after all that it is linked from or lies under. */
function upstreamFirst(composed: Store, store: Store, ids: ReadonlySet<string>): Set<string> {
  const order = new Set<string>();
  const add = (id: string | undefined): void => {
    if (id === undefined || !ids.has(id)) return;
    add(store.find(id).source);
    order.add(id);
  };
  const seen = new Set<string>();
  const way: { id?: string; inputs: (string | undefined)[] }[] = [{ inputs: [...ids].reverse() }];
  while (way.length) {
    const { inputs } = way[way.length - 1];
    if (!inputs.length) {
      add(way.pop()?.id);
      continue;
    }
    const item = composed.items.get(inputs.pop() ?? '');
    if (!item || seen.has(item.id)) continue;
    seen.add(item.id);
    const linked = [...item.links.values()].flat().map((source) => source.item);
    way.push({ id: item.id, inputs: [...linked, item.parent, store.find(item.id).source] });
  }
  return order;
}

/** Runs `change`, which gives locators other parents. Gives the items for which no pose has the same place. */
export function stayingInPlace(
  context: CommandContext,
  children: readonly string[],
  change: () => void,
): Item[] {
  const { store, composed, evaluation } = context;
  const ids = withInstances(store, children);
  const valuesOf = (id: string, paths: readonly string[]): Matrix[] =>
    paths.map((path) => read(context, id, path));
  // All is read before the change and placed after it, so that the scene is compiled only twice.
  const snapshotOf = (id: string): Snapshot => {
    const wired = LOCAL.filter((path) => readersOf(composed(), id, [path]).length);
    const pos = read(context, id, 'pos');
    return { wired, locals: valuesOf(id, wired), matrices: valuesOf(id, SPACES), pos };
  };
  const earlier = new Map([...ids].map((id) => [id, snapshotOf(id)]));
  const heldOn = new Map<Item, string[]>();
  const stuck: Item[] = [];
  const moving: string[] = [];
  const readers: string[] = [];
  Comparison.during(context, (comparison) => {
    const { before, after } = comparison;
    change();
    for (const id of upstreamFirst(composed(), store, ids)) {
      const item = composed().find(id);
      if (item.parent === before[0].item(id)?.parent) {
        for (const path of POSE) comparison.restore(id, requirePort(item, path));
        continue;
      }
      const { wired, locals, matrices, pos } = earlier.get(id) as Snapshot;
      const [world, space] = matrices;
      const [now, newSpace] = valuesOf(id, SPACES);
      const held: string[] = [];
      if (!isNear(now, world)) {
        const own = store.find(id);
        if (!place(context, id, world, 'stay in place', { held })) stuck.push(item);
        if (inherits(own) || store.find(id).setup) keepOtherLayers(context, comparison, own);
      }
      if (held.length) heldOn.set(item, held);
      const shifted = read(context, id, 'pos').flatMap((x, axis) =>
        x === pos[axis] ? [] : `pos.${'XYZ'[axis]}`,
      );
      const isExact =
        keepsDistance(before, after, id) && posesAlike(before, id, space, newSpace, shifted);
      if (!isExact && !held.length) moving.push(quote(item.name));
      const changed = wired.filter((path, part) => !isNear(locals[part], read(context, id, path)));
      for (const reader of readersOf(composed(), id, changed)) readers.push(formatAddress(reader));
    }
  });
  const [first] = heldOn.keys();
  const subject = heldOn.size === 1 ? quote(first.name) : `${heldOn.size} items`;
  warnOfAll(
    context.warn,
    `${subject} cannot stay in place, since these are keyed or linked:`,
    [...heldOn.values()].flat(),
  );
  const moment = evaluation.isSetup ? 'in the rest pose' : `at ${evaluation.time} s`;
  warnOfAll(
    context.warn,
    `these keep their place ${moment}, but move otherwise than they did:`,
    moving,
  );
  warnOfAll(context.warn, 'a position, rotation or scale has changed that drives', readers);
  return stuck;
}

/**
 * A value on one component hides the keys and links that the others inherit, so those become the item's
 * own. A value that the rest pose shared with the scene changes in both.
 */
function keepOtherLayers(context: CommandContext, comparison: Comparison, was: Item): void {
  const { before, after, layers } = comparison;
  const now = context.store.find(was.id);
  for (const path of POSE) {
    if (
      now.values.get(path) === was.values.get(path) &&
      now.setup?.get(path) === was.setup?.get(path)
    )
      continue;
    const item = context.composed().find(was.id);
    const port = requirePort(item, path);
    const isShared = port.leaves.map((leaf) =>
      isSteady(before, { item: item.id, channel: leaf.path }),
    );
    assignChannel(context, { item, port }, layers, (layer, part) => {
      const address = { item: item.id, channel: port.leaves[part].path };
      const old = asItIs(leafAt(before[layer], address) as Leaf);
      if (old.driver.kind !== 'constant') return old;
      const written = context.evaluation.isSetup ? layers.findIndex(({ isSetup }) => isSetup) : 0;
      return asItIs(leafAt(after[isShared[part] ? written : layer], address) as Leaf);
    });
  }
}

/** Whether the old parent and the new one never move against each other. */
function keepsDistance(
  before: readonly LayerView[],
  after: readonly LayerView[],
  id: string,
): boolean {
  const [old, next] = [before, after].map(([view]) => {
    const ancestors = new Set<Item>();
    for (
      let at = view.item(view.item(id)?.parent);
      at && !ancestors.has(at);
      at = view.item(at.parent)
    )
      ancestors.add(at);
    return new Set([...ancestors].map((item) => item.id));
  });
  const between = [...old, ...next].filter((other) => !old.has(other) || !next.has(other));
  const isCarried = (other: string): boolean =>
    before.every((view) => {
      const { values, keys, links } = view.item(other) as Item;
      const paths = other === id ? DETACHING.slice(WORLD_INPUTS.length) : DETACHING;
      return !paths.some((path) => values.has(path) || keys.has(path) || links.has(path));
    });
  return [id, ...between].every(isCarried)
    ? between.every((item) => isSteady(before, { item, channel: 'localMatrix' }))
    : [old, next].every(
        ([item]) => item === undefined || isSteady(before, { item, channel: 'worldMatrix' }),
      );
}

/** Whether one change of its constants suits every pose that the child takes. `shifted` are the components of `pos` that changed. */
function posesAlike(
  views: readonly LayerView[],
  item: string,
  old: Matrix,
  next: Matrix,
  shifted: readonly string[],
): boolean {
  if (isNear(old, next)) return true;
  const isShift = isNear(old.slice(0, 12), next.slice(0, 12));
  const channels = isShift ? [...shifted, 'postTransforms'] : ['localMatrix'];
  return channels.every((channel) => isSteady(views, { item, channel }));
}
