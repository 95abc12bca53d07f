import { formatAddress, parseAddress, sameAddress } from '../../document/address.ts';
import { InputError } from '../../document/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Address, Item } from '../../document/types.ts';
import { linkFault } from '../../kit/conversions.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import { findLoop } from '../../plan/find-loop.ts';
import { argument, findChannel, type Target } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';

defineCommand({
  name: 'channel.link',
  help: 'Wires one channel to another. `add` appends to an ordered input, and otherwise replaces.',
  example: 'channel.link add {clock:time} {ball:pos.X}',
  args: {
    mode: argument.choice('What to do.', ['add', 'rem', 'replace']),
    from: argument.text('The channel that drives.'),
    to: argument.text('The channel that is driven.'),
  },
  run({ mode, from, to }, { store }) {
    if (mode === 'rem') unlink(store, from, to);
    else link(store, findChannel(store, from), findChannel(store, to), mode === 'add');
  },
});

const addressOf = ({ item, port }: Target): Address => ({ item: item.id, channel: port.path });

function link(store: Store, from: Target, to: Target, append: boolean): void {
  const { item, port } = to;
  const source = addressOf(from);
  const fault = linkFault(from.port, port);
  if (fault) {
    const [start, end] = [source, addressOf(to)].map(formatAddress);
    throw new InputError(`cannot link ${start} to ${end}: ${fault}`);
  }
  const existing = item.links.get(port.path) ?? [];
  const kept = append && port.spec.ordered ? existing : [];
  const isSame = !port.spec.ordered && existing.length === 1 && sameAddress(existing[0], source);
  store.edit(item.id, (draft) => {
    for (const leaf of port.leaves) if (leaf !== port) draft.links.delete(leaf.path);
    if (!isSame) draft.links.set(port.path, [...kept, source]);
  });
  refuseLoop(store, store.find(item.id), port);
}

/** Either end may be a channel that Rigwire does not know, so that a broken link can be removed. */
function unlink(store: Store, from: string, to: string): void {
  const resolve = (text: string): Address => {
    try {
      return addressOf(findChannel(store, text));
    } catch {
      return parseAddress(text);
    }
  };
  const [source, target] = [from, to].map(resolve);
  const item = store.find(target.item);
  const sources = item.links.get(target.channel) ?? [];
  const index = sources.findLastIndex((candidate) => sameAddress(candidate, source));
  if (index < 0) throw new InputError(`there is no link from ${from} to ${to}`);

  store.edit(item.id, (draft) => {
    if (sources.length === 1) draft.links.delete(target.channel);
    else draft.links.set(target.channel, sources.toSpliced(index, 1));
  });
  // A component falls back on the link to its whole channel, and that one may close a loop.
  const port = layoutOf(item).ports.get(target.channel);
  if (port && port !== port.whole) refuseLoop(store, store.find(item.id), port);
}

export function refuseLoop(store: Store, item: Item, port: Port): void {
  const loop = findLoop(store, item, port);
  if (loop) throw new InputError(`this would close a loop: ${loop.join(' → ')}`);
}
