// Cutting the tie between an instance and its source.

import { mirrors, standalone } from '../graph/compose/inherit.ts';
import { ACTION } from '../graph/compose/layers.ts';
import { quote } from '../core/errors.ts';
import type { Editing } from './assigning.ts';
import { flatten } from '../graph/compose/erase.ts';
import { Comparison } from './keeping.ts';
import { warnOfAll } from '../core/listing.ts';

/** The items, with their members, follow their sources and files no longer, and keep their values. So do their instances, or those `among` them. */
export function realize(
  editing: Editing,
  ids: readonly string[],
  among?: ReadonlySet<string>,
): void {
  if (!ids.length) return;
  Comparison.during(editing, (comparison) => {
    flatten(editing.store, ids);
    comparison.keep(comparison.reached().filter((id) => among?.has(id) ?? true));
  });
}

/**
 * Makes the instances of items that are about to go independent, and says so. Gives those items, and
 * the members of instances that will go with them.
 */
export function freeInstances(editing: Editing, doomed: Iterable<string>): Set<string> {
  const { store, warn } = editing;
  const going = new Set(doomed);
  const instancesOf = (ids: readonly string[]): string[] =>
    ids.flatMap((id) => [...store.instanceIds(id)]).filter((id) => !going.has(id));
  const names: string[] = [];
  for (let sources = [...going]; sources.length;) {
    const freed = instancesOf(sources).filter((id) => !mirrors(store, store.find(id)));
    for (const id of freed) names.push(quote(store.find(id).name));
    realize(editing, freed);
    sources = instancesOf(sources);
    for (const id of sources) going.add(id);
  }
  warnOfAll(warn, 'these instances lose their source, and are independent from now on:', names);
  return going;
}

/** The actions within a doomed assembly that other items have keys in move out of it, and are doomed no longer. */
export function spareActions(
  { store, warn }: Editing,
  chosen: ReadonlySet<string>,
  doomed: Set<string>,
): void {
  const within = [...doomed].filter((id) => !chosen.has(id) && store.find(id).type === ACTION);
  const survivors = within.length
    ? [...store.items.values()].filter(({ id }) => !doomed.has(id))
    : [];
  const spared = within.filter((id) => survivors.some(({ actions }) => actions?.get(id)?.size));
  for (const id of spared) {
    let { assembly } = store.find(id);
    while (assembly !== undefined && doomed.has(assembly)) ({ assembly } = store.find(assembly));
    store.replace({ ...standalone(store, store.find(id)), assembly });
    doomed.delete(id);
  }
  const names = spared.map((id) => quote(store.find(id).name));
  warnOfAll(warn, 'these actions stay, since other items have keys in them:', names);
}
