// Edits that give some of an item's channels other values on purpose, and leave its result as it was:
// zeroing, baking, and parenting in place. Its instances, and what reads those channels, must keep their values.

import { formatAddress } from '../../document/address.ts';
import type { Store } from '../../document/store.ts';
import { wholeOf, type Address, type Item } from '../../document/types.ts';
import { layoutOf, requirePort } from '../../kit/registry.ts';
import type { CommandContext } from '../define-command.ts';
import { sourcesFirst, withInstances } from '../../graph/compose/relations.ts';
import { Comparison, isLikeSource } from './comparison.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';
import { hasPlace } from '../../kit/item-traits.ts';

export const POSE = ['pos', 'rot', 'shear', 'scl'] as const;
export const WORLD_INPUTS = ['constraint', 'wposMatrix', 'wrotMatrix', 'wsclMatrix'];

export interface ChannelRewrite {
  /** The whole channels that are written. */
  readonly written: readonly string[];
  /** The other channels that the new values are worked out from. */
  readonly given?: readonly string[];
  /** The channels of one of the items that give other values afterwards. */
  changed?(id: string): readonly string[];
}

/** The channels that are linked from these channels of an item. */
export function readersOf(composed: Store, id: string, paths: readonly string[]): Address[] {
  const isOne = ({ item, channel }: Address): boolean =>
    item === id && paths.includes(wholeOf(channel));
  return [...composed.readerIds(id)].flatMap((reader) =>
    [...composed.find(reader).links].flatMap(([channel, sources]) =>
      sources.some(isOne) ? { item: reader, channel } : [],
    ),
  );
}

function overrides(item: Item, paths: readonly string[]): boolean {
  const { values, keys, links, setup, edits, actions } = item;
  return [values, keys, links, setup, edits, ...(actions?.values() ?? [])].some((table) =>
    [...(table?.keys() ?? [])].some((path) => paths.includes(wholeOf(path))),
  );
}

/** Whether a node drives nothing but these items, as a constraint that is being baked does. */
function leadsOnlyTo(composed: Store, start: string, ids: ReadonlySet<string>): boolean {
  const reached = new Set([start]);
  for (const id of reached) {
    if (ids.has(id) && id !== start) continue;
    if (hasPlace(composed.find(id)) || !composed.isRead(id)) return false;
    for (const reader of composed.readerIds(id)) reached.add(reader);
  }
  return true;
}

/**
 * Runs `edit` for each item. An instance that is just like its source goes along, and any other keeps
 * the channels as they were. Gives the instances that do so, and what reads a changed channel of the items.
 */
export function rewriteChannels(
  context: CommandContext,
  ids: readonly string[],
  { written, given = [], changed }: ChannelRewrite,
  edit: (id: string, comparison: Comparison) => void,
): { apart: string[]; readers: string[] } {
  const { store, composed, warn } = context;
  const chosen = new Set(ids);
  const all = withInstances(store, ids);
  const changedOn = (id: string): readonly string[] =>
    chosen.has(id) ? (changed?.(id) ?? []) : changedOn(store.find(id).source as string);
  const affectedBy = (id: string): Address[] =>
    readersOf(composed(), id, changedOn(id)).filter(
      ({ item }) => !leadsOnlyTo(composed(), item, all),
    );
  const readers = ids.flatMap(affectedBy).map(formatAddress);
  return Comparison.during(context, (comparison) => {
    const goesAlong = (id: string): boolean => {
      const { ports } = layoutOf(composed().find(id));
      const leaves = [...written, ...given].flatMap((path) => ports.get(path)?.leaves ?? []);
      return (
        !overrides(store.find(id), written) &&
        !affectedBy(id).length &&
        leaves.every((port) => isLikeSource(comparison.before, id, port))
      );
    };
    const apart = new Set([...all].filter((id) => !chosen.has(id) && !goesAlong(id)));
    for (const id of sourcesFirst(store, all)) {
      if (chosen.has(id)) MemberSync.settleAfter(store, warn, () => edit(id, comparison));
      if (!apart.has(id)) continue;
      for (const path of written) comparison.restore(id, requirePort(composed().find(id), path));
    }
    return { apart: [...apart], readers };
  });
}
