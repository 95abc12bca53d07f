// The warnings that every exporter gives about the range and about setup mode.

import { timedCurves } from '../edit/clips.ts';
import { isAt } from '../edit/tracks.ts';
import { composeDocument } from '../../graph/compose/composition.ts';
import type { Store } from '../../document/store.ts';
import { quote, type Warn } from '../../core/errors.ts';
import { fieldAt, timeAt, type Keyframes } from '../../document/keyframes.ts';
import type { Item, Settings } from '../../document/types.ts';
import { upstreamOf } from '../../graph/evaluate/version.ts';
import { sameValue } from '../../kit/values.ts';

export const REST_POSE = 'Setup mode is on, so this is the rest pose';
const MAX_NAMED = 5;

/** The time of the outermost key that the curve moves to or from outside the range. One that only holds a value is no loss. */
function cutTime(keys: Keyframes, { start, end }: Settings): number | undefined {
  const moves = (from: number): boolean =>
    !sameValue(fieldAt(keys, from, 'value'), fieldAt(keys, from + 1, 'value'));
  for (let at = keys.length - 1; at > 0 && timeAt(keys, at) > end; at--)
    if (!isAt(timeAt(keys, at), end) && moves(at - 1)) return timeAt(keys, at);
  for (let at = 0; at < keys.length - 1 && timeAt(keys, at) < start; at++)
    if (!isAt(timeAt(keys, at), start) && moves(at)) return timeAt(keys, at);
  return undefined;
}

/** Warns of the composed items whose keys an export over this range does not reach. */
export function warnOfCutKeys(items: Iterable<Item>, range: Settings, warn: Warn): void {
  const frameOf = (time: number): number => Number((time * range.fps).toFixed(2)) + 0;
  const cut = [...items].flatMap((item) => {
    const times = timedCurves(item).flatMap((keys) => cutTime(keys, range) ?? []);
    if (!times.length) return [];
    const latest = Math.max(...times);
    const outermost = latest > range.end ? latest : Math.min(...times);
    return `${quote(item.name)} (frame ${frameOf(outermost)})`;
  });
  if (!cut.length) return;
  const frames = `frames ${frameOf(range.start)} to ${frameOf(range.end)}`;
  const more = cut.length > MAX_NAMED ? `, and ${cut.length - MAX_NAMED} more` : '';
  warn(
    `keys outside the range, ${frames}, are cut off; widen it to keep them: ${cut.slice(0, MAX_NAMED).join(', ')}${more}`,
  );
}

/** For what plays the whole scene over its range, even in setup mode. `matters` picks the only items that count, with what drives them. */
export function warnOfPlayback(store: Store, warn: Warn, matters?: (item: Item) => boolean): void {
  const playing = composeDocument(store, {});
  const all = [...playing.items.values()];
  const wanted = matters ? upstreamOf(playing, all.filter(matters)).values() : all;
  warnOfCutKeys(wanted, store.settings, warn);
}
