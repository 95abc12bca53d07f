// What the editor sets on a node that it adds. These are commands of their own, so a recorded macro has them.

import { invoke, type Invocation } from './parse.ts';
import { formatAddress } from '../document/address.ts';
import { requireType } from '../kit/registry.ts';

export function startingValues(type: string, item: string): Invocation[] {
  return Object.entries(requireType(type).startsWith ?? {}).map(([channel, value]) =>
    invoke('channel.value', { value, channel: formatAddress({ item, channel }) }),
  );
}
