// Deleting any number of items as one edit, so that the items that stay are updated only once.

import { quote } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import type { CommandContext } from '../define-command.ts';
import { requireOpen, setParent } from './editing.ts';
import { isLinkedAssembly, outermostOf, sourcesFirst } from '../../graph/compose/relations.ts';
import { erase } from '../../graph/compose/erase.ts';
import { stayingInPlace } from '../rigging/in-place.ts';
import { freeInstances, keepUsedActions } from './independence.ts';
import { warnOfAll } from '../../core/listing.ts';
import { MemberSync } from '../../graph/compose/member-sync.ts';
import { hasPlace } from '../../kit/item-traits.ts';

export function deleteItems(
  context: CommandContext,
  items: readonly Item[],
  takesChildren: boolean,
): void {
  const { store } = context;
  for (const item of outermostOf(store, items)) {
    // One that its file no longer has is the user's to delete.
    if (item.origin === undefined || item.base) requireOpen(store, item.assembly);
  }
  const isBound = (id: string): boolean => {
    const assembly = store.items.get(store.find(id).assembly ?? '');
    return assembly !== undefined && isLinkedAssembly(assembly);
  };
  const chosen = new Set(items.map(({ id }) => id));
  const deleted = new Set(chosen);
  for (const id of deleted) {
    for (const member of store.memberIds(id)) deleted.add(member);
    for (const child of takesChildren ? store.childIds(id) : [])
      if (!isBound(child)) deleted.add(child);
  }
  const going = freeInstances(context, deleted);
  keepUsedActions(context, chosen, deleted);
  reparentOrphans(context, going);
  MemberSync.settleAfter(store, context.warn, () => erase(store, deleted));
}

/** For each item that is going, its nearest ancestor that stays. */
function newParentsOf(
  composed: Store,
  going: ReadonlySet<string>,
): Map<string, string | undefined> {
  const newParents = new Map<string, string | undefined>();
  for (const id of going) {
    const way = new Set<string>();
    let at: string | undefined = id;
    while (at !== undefined && going.has(at) && !newParents.has(at) && !way.has(at)) {
      way.add(at);
      at = composed.items.get(composed.find(at).parent ?? '')?.id;
    }
    const newParent = at !== undefined && going.has(at) ? newParents.get(at) : at;
    for (const passed of way) newParents.set(passed, newParent);
  }
  return newParents;
}

/** The children that stay move up to the nearest ancestor that does, and keep their place in the world. */
function reparentOrphans(context: CommandContext, going: ReadonlySet<string>): void {
  const { store, composed, warn } = context;
  const ids = [...going].flatMap((id) => [...composed().childIds(id)]);
  const orphans = sourcesFirst(store, ids).flatMap((id) =>
    going.has(id) ? [] : composed().find(id),
  );
  if (!orphans.length) return;
  const newParents = newParentsOf(composed(), going);
  const locators = orphans.flatMap((orphan) => (hasPlace(orphan) ? orphan.id : []));
  const stuck = stayingInPlace(context, locators, () => {
    for (const orphan of orphans) {
      // An instance may have followed its source already.
      if (composed().find(orphan.id).parent !== orphan.parent) continue;
      const newParent = newParents.get(orphan.parent as string);
      setParent(context, orphan, newParent === orphan.id ? undefined : newParent);
    }
  });
  warnOfAll(
    warn,
    'the parent is scaled to nothing, so these cannot stay in place:',
    stuck.map(({ name }) => quote(name)),
  );
}
