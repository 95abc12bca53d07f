// Making instances independent of their sources.

import { mirrors, standalone } from '../../graph/compose/inherit.ts';
import { ACTION } from '../../graph/compose/layers.ts';
import { quote } from '../../core/errors.ts';
import type { EditContext } from '../compare/assigning.ts';
import { flatten } from '../../graph/compose/erase.ts';
import { Comparison } from '../compare/comparison.ts';
import { warnOfAll } from '../../core/listing.ts';

/** The items, with their members, follow their sources and files no longer, and keep their values. So do their instances, or those `among` them. */
export function makeIndependent(
  context: EditContext,
  ids: readonly string[],
  among?: ReadonlySet<string>,
): void {
  if (!ids.length) return;
  Comparison.during(context, (comparison) => {
    flatten(context.store, ids);
    comparison.keep(comparison.reached().filter((id) => among?.has(id) ?? true));
  });
}

/**
 * Makes the instances of items that are about to go independent, and says so. Gives those items, and
 * the members of instances that will go with them.
 */
export function freeInstances(context: EditContext, deleted: Iterable<string>): Set<string> {
  const { store, warn } = context;
  const going = new Set(deleted);
  const instancesOf = (ids: readonly string[]): string[] =>
    ids.flatMap((id) => [...store.instanceIds(id)]).filter((id) => !going.has(id));
  const names: string[] = [];
  for (let sources = [...going]; sources.length;) {
    const freed = instancesOf(sources).filter((id) => !mirrors(store, store.find(id)));
    for (const id of freed) names.push(quote(store.find(id).name));
    makeIndependent(context, freed);
    sources = instancesOf(sources);
    for (const id of sources) going.add(id);
  }
  warnOfAll(warn, 'these instances lose their source, and are independent from now on:', names);
  return going;
}

/** The actions within a deleted assembly that other items have keys in move out of it, and are taken out of `deleted`. */
export function keepUsedActions(
  { store, warn }: EditContext,
  chosen: ReadonlySet<string>,
  deleted: Set<string>,
): void {
  const within = [...deleted].filter((id) => !chosen.has(id) && store.find(id).type === ACTION);
  const survivors = within.length
    ? [...store.items.values()].filter(({ id }) => !deleted.has(id))
    : [];
  const spared = within.filter((id) => survivors.some(({ actions }) => actions?.get(id)?.size));
  for (const id of spared) {
    let { assembly } = store.find(id);
    while (assembly !== undefined && deleted.has(assembly)) ({ assembly } = store.find(assembly));
    store.replace({ ...standalone(store, store.find(id)), assembly });
    deleted.delete(id);
  }
  const names = spared.map((id) => quote(store.find(id).name));
  warnOfAll(warn, 'these actions stay, since other items have keys in them:', names);
}
