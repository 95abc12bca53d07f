// Values over a span of time, in any one layer.

import { InputError } from '../../core/errors.ts';
import type { Store } from '../../document/store.ts';
import { packKeys, timeAt, type Keyframes } from '../../document/keyframes.ts';
import type { Item, Key, SceneDocument, Value } from '../../document/types.ts';
import { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { Services } from '../../graph/evaluate/version.ts';
import { requirePort } from '../../kit/registry.ts';
import { sameValue } from '../../kit/values.ts';
import { compile } from '../../graph/plan/compile.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import { curvesIn, timedCurves } from '../edit/clips.ts';
import type { Layer, LayerView } from './layer-views.ts';
import type { Reader } from '../rigging/placing.ts';

const MAX_KEYS = 200_000;

export interface TimeRange {
  readonly start: number;
  readonly end: number;
  /** Samples a second. */
  readonly rate: number;
}

/**
 * The scene's range, widened to hold the layer's actions and all the keys that play in `document`. The
 * rest pose has only time 0.
 */
export function wholeRange(
  store: Store,
  { isSetup, actions }: Layer,
  document: SceneDocument,
): TimeRange {
  const { start, end, fps: rate } = store.settings;
  if (isSetup) return { start: 0, end: 0, rate };
  const curves = [
    ...actions.flatMap((id) => curvesIn(store.items, id)),
    ...[...document.items.values()].flatMap(timedCurves),
  ].filter((keys) => keys.length > 1);
  const first = curves.reduce((least, keys) => Math.min(least, timeAt(keys, 0)), start);
  const last = curves.reduce((most, keys) => Math.max(most, timeAt(keys, keys.length - 1)), end);
  // It begins a whole number of frames early, so that the samples fall on the scene's frames.
  return { start: start - Math.ceil((start - first) * rate) / rate, end: last, rate };
}

export function timesIn({ start, end, rate }: TimeRange): number[] {
  if (end < start || rate <= 0)
    throw new InputError('it needs an end at or after its start, and a rate above 0');
  const count = Math.ceil((end - start) * rate - 1e-6) + 1;
  if (count > MAX_KEYS)
    throw new InputError(`it would take ${count} keys, and the limit is ${MAX_KEYS}`);
  return Array.from({ length: count }, (_, at) => (at === count - 1 ? end : start + at / rate));
}

/** These items, with all that they are linked from or lie under as a layer has it. */
export function documentFor(store: Store, view: LayerView, starts: readonly Item[]): SceneDocument {
  const items = new Map(starts.map((item) => [item.id, item]));
  const needed = new Set<string | undefined>(items.keys());
  for (const id of needed) {
    const item = items.get(id ?? '') ?? view.item(id);
    if (!item) continue;
    items.set(item.id, item);
    needed.add(item.parent);
    for (const sources of item.links.values())
      for (const source of sources) needed.add(source.item);
  }
  return { settings: store.settings, assets: store.assets, items };
}

export const evaluatorOf = (document: SceneDocument): Evaluator =>
  new Evaluator(compile(document.items), {
    document,
    overrides: () => [],
    services: new Services(),
  });

/** What `sample` gives at each time. */
export function sampled<T>(
  evaluator: Evaluator,
  times: readonly number[],
  sample: (readerOf: (id: string) => Reader, time: number) => T,
): T[] {
  const readerOf = (id: string): Reader => {
    const placed = evaluator.plan.items.get(id) as PlacedItem;
    return <V>(path: string) => evaluator.read(placed, requirePort(placed.item, path)) as V;
  };
  return times.map((time) => {
    evaluator.setTime(time);
    return sample(readerOf, time);
  });
}

/** Of a run of equal values, only the first and the last are needed. */
export function keysThrough(times: readonly number[], values: readonly Value[]): Keyframes {
  const isInRun = (at: number): boolean =>
    [at - 1, at + 1].every((other) => sameValue(values[other], values[at]));
  return packKeys(
    times.flatMap((time, at): Key[] =>
      isInRun(at) ? [] : [{ time, value: values[at], interpolation: 'linear' }],
    ),
  );
}
