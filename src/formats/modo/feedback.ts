// In Modo a modifier may read the very channel that it drives, as a clamp on a position does. It then
// gets the channel's own value. Here that would be a loop, so the two become channels of their own.

import type { Link, ModoItem } from './item.ts';
import type { Translation } from './translation.ts';

/** Gives what is left to do once the channels are made. */
export function splitFeedback(translation: Translation): (() => void)[] {
  return translation.file.wires.flatMap((back) => {
    const { from: modifier, to: item, toChannel: channel } = back;
    const reads = item.wiresFrom(channel).filter(({ to }) => to === modifier);
    const isResult = !modifier.wiresInto(back.fromChannel).length && modifier.type !== 'group';
    const slot = reads.length && isResult && modifier !== item && translation.slotOf(item, channel);
    if (!slot || slot.port.width !== 1 || slot.port.role === 'user') return [];
    const { node, port } = slot;
    const declare = (role: string): string => {
      const name = `${channel} ${role}`;
      item.declared.push({ name, type: port.type, parts: '', initial: 0, hints: new Map() });
      return name;
    };
    if (port.whole.path !== 'pos' || !node.find('postTransforms')) {
      moveValues(item, channel, declare('own'), reads);
      return [];
    }

    // A position stays free, so that its handle works, and the difference is added to it.
    const result = declare('result');
    for (const wire of item.wiresFrom(channel))
      if (!reads.includes(wire)) Object.assign(wire, { fromChannel: result });
    Object.assign(back, { toChannel: result });
    return () => {
      const gap = translation.helper(node, 'math', `${channel} gap`).set({ operation: 'sub' });
      gap.link('input1', node.at(translation.slotOf(item, result)?.port.path ?? port.path));
      gap.link('input2', node.at(port.path));
      const shift = translation.helper(node, 'matrixFromParts', `${channel} shift`);
      node.prepend('postTransforms', shift.link(port.path, gap.at('output')).at('output'));
    };
  });
}

function moveValues(item: ModoItem, from: string, to: string, reads: readonly Link[]): void {
  for (const layer of item.layers) {
    const setting = layer.get(from);
    if (setting) layer.set(to, setting);
    layer.delete(from);
  }
  for (const wire of reads) Object.assign(wire, { fromChannel: to });
}
