// Edits of wires that are there: putting a node into one, taking it out again, and their order.

import { formatAddress, sameAddress } from '../../document/address.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { linkFault } from '../../kit/conversions.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import { resultsOf } from '../../graph/plan/bypass.ts';
import { argument, channelArgument, itemArgument } from '../arguments.ts';
import type { Target } from '../../scene/target.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { deleteItems } from '../edit/deleting.ts';
import { leadPast } from '../edit/dissolving.ts';
import { addressOf, link, refuseLoop, setLinks } from '../edit/editing.ts';
import { inherits } from '../../graph/compose/relations.ts';
import { warnOfAll } from '../../core/listing.ts';
import { splitList } from '../syntax/parse.ts';

const category = 'Channels';
const ends = {
  from: channelArgument('The channel that drives.'),
  to: channelArgument('The channel that is driven.'),
};

function wireBetween(from: Target, to: Target): { sources: readonly Address[]; at: number } {
  const sources = to.item.links.get(to.port.path) ?? [];
  const at = sources.findLastIndex((source) => sameAddress(source, addressOf(from)));
  if (at >= 0) return { sources, at };
  throw new InputError(
    `there is no link from ${[from, to].map((end) => formatAddress(addressOf(end))).join(' to ')}`,
  );
}

/** The free input and the output by which a node fits into a wire. Those of the wire's own type come first. */
export function insertionOf(
  item: Pick<Item, 'links'>,
  channels: readonly Port[],
  from: Port,
  to: Port,
): [Port, Port] | undefined {
  const best = (ports: Port[], { type }: Port): Port | undefined =>
    ports.sort(
      (a, b) =>
        Number(!!a.spec.tucked) - Number(!!b.spec.tucked) ||
        Number(b.type === type) - Number(a.type === type),
    )[0];
  const isResult = ({ role, spec }: Port): boolean => role === 'output' || !!spec.leadsOut;
  const isFree = ({ path, spec }: Port): boolean =>
    !item.links.has(path) || (!!spec.ordered && !spec.single);
  const input = best(
    channels.filter((port) => !isResult(port) && isFree(port) && !linkFault(from, port)),
    { ...from, type: from.width === 1 ? 'float' : from.type },
  );
  const output = best(
    channels.filter((port) => isResult(port) && !linkFault(port, to)),
    to,
  );
  return input && output && [input, output];
}

defineCommand({
  name: 'channel.insert',
  label: 'Insert into a wire',
  category,
  help: 'Leads a wire through a node, by its first input and output that fit.',
  example: 'channel.insert {clock:time} {ball:pos.X} item:{limit}',
  args: { ...ends, item: itemArgument('The item.', 'last') },
  run({ from, to, item }, context) {
    const { sources, at } = wireBetween(from, to);
    const [input, output] = insertionOf(item, layoutOf(item).channels, from.port, to.port) ?? [];
    if (!input || !output)
      throw new InputError(`${quote(item.name)} has no free input and output that fit this wire`);
    link(context, from, { item, port: input });
    setLinks(
      context,
      to.item.id,
      to.port.path,
      sources.with(at, addressOf({ item, port: output })),
    );
    refuseLoop(context, to.item.id, to.port);
  },
});

defineCommand({
  name: 'channel.order',
  label: 'Reorder a link',
  category,
  help: 'Moves a link among those into an ordered input.',
  example: 'channel.order {wind:filter} {sim:filters} 0',
  args: { ...ends, position: argument.number('Its place from 0, or ?.', 'integer', [0, Infinity]) },
  run({ from, to, position }, context) {
    const { sources, at } = wireBetween(from, to);
    setLinks(
      context,
      to.item.id,
      to.port.path,
      sources.toSpliced(at, 1).toSpliced(position, 0, sources[at]),
    );
  },
  queries: { position: ({ from, to }) => wireBetween(from, to).at },
});

defineCommand({
  name: 'item.bypass',
  label: 'Bypass',
  category: 'Items',
  help: 'Makes a node act as if it were taken out: what it drives gets its first linked input of that kind, or else is not driven.',
  example: 'item.bypass on item:{limit}',
  toggle: { argument: 'state', off: 'false' },
  menu: [{ path: 'Nodes/Wiring', values: { state: true } }],
  args: { state: argument.boolean('Or ?.'), item: itemArgument('The item.') },
  run({ state, item }, { store }) {
    if (state === !!item.bypassed || (state && typeOf(item) && !resultsOf(item).length)) return;
    store.edit(
      item.id,
      (draft) => (draft.bypassed = state || (inherits(store.find(item.id)) ? false : undefined)),
    );
  },
  queries: { state: ({ item }) => !!item.bypassed },
});

function dissolve(context: CommandContext, items: readonly Item[]): void {
  const subject = items.length === 1 ? quote(items[0].name) : `the ${items.length} items`;
  warnOfAll(context.warn, `${subject} had no wire to pass on to`, leadPast(context, items));
  deleteItems(context, items, false);
}

const selected = itemArgument('The item.');

defineCommand({
  name: 'item.dissolve',
  label: 'Delete and reconnect',
  category: 'Items',
  help: 'Deletes a node, and links what it drove to what drove it. Its children stay.',
  example: 'item.dissolve item:{limit}',
  menu: [{ path: 'Nodes/Wiring' }],
  args: {
    item: {
      ...selected,
      fallback: (given, context) =>
        given.items === undefined
          ? (selected.fallback?.(given, context) ?? [])
          : splitList(given.items),
    },
    items: argument.optional({
      ...argument.text('Several items, in the place of `item`.'),
      type: 'items',
    }),
  },
  run: ({ item }, context) => dissolve(context, [item]),
  runTogether: (all, context) =>
    dissolve(
      context,
      all.map(({ item }) => item),
    ),
});
