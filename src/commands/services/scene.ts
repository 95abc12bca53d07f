import { selectedItems } from '../arguments.ts';
import type { Target } from '../../scene/target.ts';
import { assetsInUse } from '../../scene/files/assets.ts';
import { workspacesOf } from '../layout/places.ts';
import { defineService, indexOf, subject, type Query } from '../define-service.ts';
import { inCommandUnits } from '../syntax/value-text.ts';
import { formatAddress } from '../../document/address.ts';
import { NO_KEYS, timesOf } from '../../document/keyframes.ts';
import { inOrder, type Item } from '../../document/types.ts';
import { hasComponents, labelOf, type Port } from '../../kit/ports.ts';
import { isA, layoutOf, nodeTypes, requirePort, requireType, typeOf } from '../../kit/registry.ts';
import { itemsIn, linksIn } from '../../scene/items.ts';

const idsOf = (items: readonly Item[]): string[] => items.map(({ id }) => id);
const typeIn = ({ selector }: Query): string | undefined =>
  selector === 'all' ? undefined : selector;
const itemsOf = (query: Query): Item[] => itemsIn(query.context.composed(), typeIn(query));

/** As in Modo, each component is a channel. */
const channelsOf = (item: Item): Port[] =>
  layoutOf(item).channels.flatMap((port) => (port.spec.internal ? [] : port.leaves));

const item = subject<Item>({
  name: 'item',
  help: 'an id, a name, or a number from 0',
  find(selector, { context }) {
    const scene = context.composed();
    if (scene.items.has(selector) || !/^\d+$/.test(selector)) return scene.find(selector);
    return inOrder(scene.items.values())[indexOf(selector, scene.items.size, 'item')];
  },
  attributes: {
    id: ({ id }) => id,
    name: ({ name }) => name,
    type: ({ type }) => type,
    typeLabel: (own) => typeOf(own)?.label,
    index: (own, { context }) => inOrder(context.composed().items.values()).indexOf(own),
    parent: ({ parent }) => parent,
    children: ({ id }, { context }) => idsOf(context.composed().childrenOf(id)),
    assembly: ({ assembly }) => assembly,
    members: ({ id }, { context }) => [...context.composed().memberIds(id)],
    source: ({ source }) => source,
    tags: ({ tags }) => Object.fromEntries(tags ?? []),
    packages: ({ packages }) => packages ?? [],
    isSelected: ({ id }, { context }) => context.selection.ids.includes(id),
    links: ({ id }, { context }) => linksIn(context.composed(), id),
  },
});

const channel = subject<Target>({
  name: 'channel',
  help: 'a name, or a number from 0, among the channels of the selected item',
  find(selector, query) {
    const own = query.selected(item);
    const all = channelsOf(own);
    const isNumber = /^\d+$/.test(selector) && !layoutOf(own).ports.has(selector);
    return {
      item: own,
      port: isNumber ? all[indexOf(selector, all.length, 'channel')] : requirePort(own, selector),
    };
  },
  attributes: {
    name: ({ port }) => port.path,
    label: ({ port }) => labelOf(port),
    type: ({ port }) => port.type,
    role: ({ port }) => port.role,
    desc: ({ port }) => port.spec.help,
    options: ({ port }) => port.spec.options ?? [],
    value: ({ item, port }, { context }) =>
      inCommandUnits(port, context.evaluation.peek(item, port)),
    keyTimes: ({ item, port }) => {
      const paths = hasComponents(port) ? [port, ...port.leaves] : [port];
      return [
        ...new Set(paths.flatMap(({ path }) => [...timesOf(item.keys.get(path) ?? NO_KEYS)])),
      ].sort((a, b) => a - b);
    },
    links: ({ item, port }) =>
      (item.links.get(port.path) ?? item.links.get(port.whole.path) ?? []).map(formatAddress),
  },
});

defineService({
  name: 'sceneservice',
  help: 'Items and their channels. `items`, `item.N` and `selection` take a type as their selector.',
  attributes: {
    items: (query) => idsOf(itemsOf(query)),
    'item.N': (query) => itemsOf(query).length,
    selection(query) {
      const type = typeIn(query);
      return idsOf(
        selectedItems(query.context).filter((own) => !type || isA(own, requireType(type).type)),
      );
    },
    types: () =>
      nodeTypes()
        .map(({ type }) => type)
        .sort(),
    links: ({ context }) => linksIn(context.composed()),
    workspaces: ({ context }) => workspacesOf(context.store),
    channels: (query) => channelsOf(query.selected(item)).map(({ path }) => path),
    'channel.N': (query) => channelsOf(query.selected(item)).length,
    'scene.start': ({ context }) => context.store.settings.start,
    'scene.end': ({ context }) => context.store.settings.end,
    'scene.fps': ({ context }) => context.store.settings.fps,
    'scene.time': ({ context }) => context.evaluation.time,
    'scene.assets': ({ context }) => [...assetsInUse(context.store).keys()],
  },
  subjects: [item, channel],
});
