// What the ramp control needs to know of a gradient.

import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { formatAddress } from '../../document/address.ts';
import { listKeys, NO_KEYS } from '../../document/keyframes.ts';
import type { Item } from '../../document/types.ts';
import { requirePort } from '../../kit/registry.ts';
import { constantOf } from '../../kit/values.ts';
import { addressOf } from '../keying.ts';

export interface Stop {
  readonly number: number;
  readonly at: number;
  readonly color: readonly number[];
}

export const isOfStop = (path: string): boolean => /^(stops|at\d|color\d)$/.test(path);

export function colorAt(stops: readonly Stop[], at: number, blend: string): number[] {
  const sorted = stops.toSorted((a, b) => a.at - b.at);
  const below = sorted.findLast((stop) => stop.at <= at) ?? sorted[0];
  const above = sorted.find((stop) => stop.at > at) ?? below;
  const x = above === below || blend === 'stepped' ? 0 : (at - below.at) / (above.at - below.at);
  const share = blend === 'smooth' ? x * x * (3 - 2 * x) : x;
  return below.color.map((part, index) => part + share * (above.color[index] - part));
}

/** The last stop takes the number that comes free, with its keys and the links into it. */
export function removeStop(item: Item, number: number, count: number): Invocation[] {
  const moves = ['at', 'color'].flatMap((name) => {
    const [from, to] = [count, number].map((n) => requirePort(item, name + n));
    const reset = (port: typeof from): Invocation =>
      invoke('channel.reset', { channel: addressOf(item, port) });
    if (from === to) return reset(from);
    const value = [constantOf(item, from)].flat().join(' ');
    const drivers = [...new Set([from, ...from.leaves])].flatMap(({ path }) => {
      const channel = addressOf(item, requirePort(item, to.path + path.slice(from.path.length)));
      return [
        ...listKeys(item.keys.get(path) ?? NO_KEYS).map(
          ({ time, value, interpolation = 'curve' }) =>
            invoke('channel.key', { time, value: String(value), channel, interpolation }),
        ),
        ...(item.links.get(path) ?? []).map((source) =>
          invoke('channel.link', { mode: 'add', from: formatAddress(source), to: channel }),
        ),
      ];
    });
    return [
      reset(to),
      invoke('channel.value', { value, channel: addressOf(item, to) }),
      ...drivers,
      reset(from),
    ];
  });
  return [
    ...moves,
    invoke('channel.value', {
      value: count - 1,
      channel: addressOf(item, requirePort(item, 'stops')),
    }),
  ];
}
