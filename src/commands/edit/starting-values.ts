// What is set on a new node, where its type's defaults must stay as they are for saved scenes.

import { invoke, type Invocation } from '../syntax/parse.ts';
import { formatAddress } from '../../document/address.ts';
import type { Value } from '../../document/types.ts';
import { requireType } from '../../kit/registry.ts';

/** What every command gives it. */
export function startingSwitches(type: string): Map<string, Value> {
  return new Map(requireType(type).startsOn?.map((channel) => [channel, true]));
}

/** What the editor adds to that. These are commands of their own, so a recorded macro has them. */
export function startingValues(type: string, item: string): Invocation[] {
  return Object.entries(requireType(type).startsWith ?? {}).map(([channel, value]) =>
    invoke('channel.value', { value, channel: formatAddress({ item, channel }) }),
  );
}
