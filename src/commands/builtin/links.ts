import { parseAddress, sameAddress } from '../../document/address.ts';
import { InputError } from '../../core/errors.ts';
import type { Address } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { argument } from '../arguments.ts';
import { placeBooleans } from '../edit/boolean-space.ts';
import { findChannel } from '../../scene/target.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { addressOf, link, refuseLoop, setLinks } from '../edit/editing.ts';

defineCommand({
  name: 'channel.link',
  label: 'Link',
  category: 'Channels',
  help: 'Wires one channel to another. `add` appends to an ordered input, and otherwise replaces.',
  example: 'channel.link add {clock:time} {ball:pos.X}',
  args: {
    mode: argument.choice('What to do.', ['add', 'rem', 'replace']),
    from: { ...argument.text('The channel that drives.'), type: 'channel' },
    to: { ...argument.text('The channel that is driven.'), type: 'channel' },
  },
  run({ mode, from, to }, context) {
    const scene = context.composed();
    if (mode === 'rem') return unlink(context, from, to);
    const source = findChannel(scene, from);
    const target = findChannel(scene, to);
    link(context, source, target, mode === 'add');
    placeBooleans(context, source, target);
  },
});

/** Either end may be a channel that Rigwire does not know, so that a broken link can be removed. */
function unlink(context: CommandContext, from: string, to: string): void {
  const scene = context.composed();
  const resolve = (text: string): Address => {
    try {
      return addressOf(findChannel(scene, text));
    } catch {
      return parseAddress(text);
    }
  };
  const [source, target] = [from, to].map(resolve);
  const item = scene.find(target.item);
  const sources = item.links.get(target.channel) ?? [];
  const index = sources.findLastIndex((candidate) => sameAddress(candidate, source));
  if (index < 0) throw new InputError(`there is no link from ${from} to ${to}`);

  setLinks(context, item.id, target.channel, sources.toSpliced(index, 1));
  // A component falls back on the link to its whole channel, and a relationship on its input. Those may close a loop.
  const port = layoutOf(item).ports.get(target.channel);
  if (port && (port !== port.whole || port.spec.keyedBy)) refuseLoop(context, item.id, port);
}
