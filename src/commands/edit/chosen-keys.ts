// The keys that a command names by their times.

import { listKeys, timeAt, timesOf, type Keyframes } from '../../document/keyframes.ts';
import type { Key } from '../../document/types.ts';
import type { ArgumentSpec } from '../define-command.ts';
import { splitList } from '../syntax/parse.ts';
import { parseQuantity } from '../syntax/quantity.ts';
import { indexFrom, isAt, noKeyAt, type Track } from './tracks.ts';

export function timesArgument(help: string): ArgumentSpec<number[] | undefined> {
  return {
    help,
    optional: true,
    parse: (text, { store }) =>
      splitList(text).map((word) => parseQuantity(word, 'time', store.settings.fps)),
  };
}

/** For each track, the indexes of its keys at those times. */
export function chosenIn(tracks: Track[], wanted: number[] | undefined): Set<number>[] {
  const chosen = tracks.map(({ keys }) => new Set(wanted ? [] : timesOf(keys).keys()));
  for (const time of wanted ?? []) {
    const found = tracks.filter(({ keys }, at) => {
      const index = indexFrom(keys, time);
      return isAt(timeAt(keys, index), time) && chosen[at].add(index);
    });
    if (!found.length) throw noKeyAt(tracks[0], time);
  }
  return chosen;
}

/** The stretch of a curve that an edit can reach, unpacked. The rest is not looked at. */
interface Stretch {
  /** The index in the curve of its first key. */
  readonly start: number;
  readonly end: number;
  readonly keys: Key[];
}

/** From the key before the first of these to the key after the last. */
export function stretchAround(keys: Keyframes, indexes: Iterable<number>): Stretch {
  let start = keys.length;
  let end = 0;
  for (const index of indexes) {
    start = Math.min(start, Math.max(0, index - 1));
    end = Math.max(end, Math.min(keys.length, index + 2));
  }
  return { start, end, keys: listKeys(keys, start, end) };
}
