// A pass before all others: links from a bypassed node are led past it, as if it had been taken out.

import type { Address, Item } from '../../document/types.ts';
import { familyOf } from '../../kit/channel-types.ts';
import { linkFault } from '../../kit/conversions.ts';
import { hasComponents, type Port } from '../../kit/ports.ts';
import { hasPlace } from '../../kit/item-traits.ts';
import { layoutOf } from '../../kit/registry.ts';

type Items = ReadonlyMap<string, Item>;

/** The outputs that bypassing a node affects. A locator keeps its place in space, so its matrices are left out. */
export function resultsOf(item: Item): Port[] {
  return layoutOf(item).channels.filter(
    ({ role, spec, type }) =>
      (role === 'output' || spec.leadsOut) &&
      !spec.follows &&
      (familyOf(type) === 'reference' || !hasPlace(item)),
  );
}

/**
 * What would drive `to` in the place of a node's output: the source of the first linked input that is of
 * its kind. Of several outputs of one type, only the first passes anything on.
 */
export function sourceBehind(
  items: Items,
  node: Item,
  path: string,
  to: Port,
): Address | undefined {
  const { ports, channels } = layoutOf(node);
  const output = ports.get(path);
  const results = resultsOf(node);
  if (!output || results.find(({ type }) => type === output.whole.type) !== output.whole)
    return undefined;
  const part = output.index - output.whole.index;
  const isAlike = (input: Port): boolean =>
    !results.includes(input) && familyOf(input.type) === familyOf(output.whole.type);

  for (const input of channels.filter(isAlike)) {
    const ownLink = output !== output.whole && node.links.get(input.leaves[part]?.path);
    const [source] = ownLink || node.links.get(input.path) || [];
    const owner = source && items.get(source.item);
    const whole = owner && layoutOf(owner).ports.get(source.channel);
    const from =
      whole && output !== output.whole && hasComponents(whole) ? whole.leaves[part] : whole;
    if (from && !linkFault(from, to)) return { item: source.item, channel: from.path };
  }
  return undefined;
}

/** Where nothing is passed on, the link has no effect. */
export function withoutBypassed(items: Items): Items {
  const bypassed = new Map<string, Port[]>();
  for (const item of items.values()) if (item.bypassed) bypassed.set(item.id, resultsOf(item));
  if (!bypassed.size) return items;

  const isResult = ({ item, channel }: Address): boolean =>
    !!bypassed.get(item)?.some(({ path }) => path === channel.split('.')[0]);
  const led = (source: Address | undefined, to: Port): Address[] => {
    for (let steps = 0; source && isResult(source); steps++)
      source =
        steps > bypassed.size
          ? undefined
          : sourceBehind(items, items.get(source.item) as Item, source.channel, to);
    return source ? [source] : [];
  };
  const result = new Map(items);
  for (const item of items.values()) {
    if (![...item.links.values()].some((sources) => sources.some(isResult))) continue;
    const links = [...item.links].map(([path, sources]) => {
      const to = layoutOf(item).ports.get(path);
      return [path, to ? sources.flatMap((source) => led(source, to)) : sources] as const;
    });
    result.set(item.id, { ...item, links: new Map(links.filter(([, sources]) => sources.length)) });
  }
  return result;
}
