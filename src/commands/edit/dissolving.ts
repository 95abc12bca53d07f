// Leading wires past nodes that are about to be deleted.

import { isSame } from '../../graph/compose/composition.ts';
import { mirrors } from '../../graph/compose/inherit.ts';
import { formatAddress } from '../../document/address.ts';
import { wholeOf, type Address, type Item } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { sourceBehind } from '../../graph/plan/bypass.ts';
import { asItIs, assignChannel } from '../compare/assigning.ts';
import type { CommandContext } from '../define-command.ts';
import { leavesAt } from '../compare/drivers.ts';
import { refuseLoop, setLinks } from './editing.ts';
import { sourcesFirst, withInstances, withMembers } from '../../graph/compose/relations.ts';
import { Comparison } from '../compare/comparison.ts';

/** Links what some nodes drive to what drives them. Gives the channels for which they had nothing to pass on. */
export function leadPast(context: CommandContext, going: readonly Item[]): string[] {
  const { store, composed } = context;
  // The members that follow them in instances of their assembly go too.
  const nodes = new Set(going.map(({ id }) => id));
  for (const id of nodes)
    for (const other of store.instanceIds(id))
      if (mirrors(store, store.find(other))) nodes.add(other);
  const readers = withInstances(
    store,
    [...nodes].flatMap((id) => [...composed().readerIds(id), ...store.readerIds(id)]),
  );
  const scene = new Map(composed().items);
  const readsNode = (sources: readonly Address[]): boolean =>
    sources.some(({ item }) => nodes.has(item));
  const behind = (start: Address, to: Port): Address | undefined => {
    let source: Address | undefined = start;
    // A node may feed another of its own inputs, and then there is no end to the way.
    for (let steps = 0; source && nodes.has(source.item); steps++) {
      if (steps === nodes.size) return undefined;
      source = sourceBehind(scene, scene.get(source.item) as Item, source.channel, to);
    }
    return source;
  };
  const ledPast = (sources: readonly Address[], to: Port): Address[] =>
    sources.flatMap((source) => behind(source, to) ?? []);
  const within = withMembers(store, nodes);

  const cut: string[] = [];
  Comparison.during(context, ({ layers, before, after }) => {
    for (const id of sourcesFirst(store, readers)) {
      if (within.has(id)) continue;
      const item = composed().find(id);
      const { ports } = layoutOf(item);
      // An instance may have a link in some layers only.
      const links = before.flatMap((view) => [...(view.item(id) as Item).links]);
      for (const [path, sources] of new Map(links.filter(([, own]) => readsNode(own)))) {
        const to = ports.get(path);
        if (!to) continue;
        const led = ledPast(sources, to);
        if (led.length < sources.length) cut.push(formatAddress({ item: id, channel: path }));
        const isLed = after.every((view) => isSame(view.item(id)?.links.get(path) ?? led, led));
        if (store.find(id).links.has(path)) setLinks(context, id, path, led);
        else if (led.length && !isLed) {
          assignChannel(context, { item, port: to.whole }, layers, (layer, part) => {
            const leaf = leavesAt(after[layer], { item: id, channel: wholeOf(path) })[part];
            const { driver } = asItIs(leaf);
            const isIt = driver.kind === 'links' && driver.target.path === path;
            if (!isIt) return { leaf, driver };
            const own = { ...leaf.item, links: new Map(leaf.item.links).set(path, led) };
            return asItIs({ ...leaf, item: own });
          });
        }
        refuseLoop(context, id, to);
      }
    }
  });
  return cut;
}
