// Actions as clips: how long each lasts, and names that tell them apart.

import { actionsOf, isLayered } from '../../graph/compose/layers.ts';
import type { Store } from '../../document/store.ts';
import { fieldAt, timeAt, type Keyframes } from '../../document/keyframes.ts';
import { curvesOf, type Item, type Settings } from '../../document/types.ts';
import { layoutOf } from '../../kit/registry.ts';
import { isAt } from './tracks.ts';

type Items = ReadonlyMap<string, Item>;

/** The curves that an action holds. */
export function curvesIn(items: Items, action: string): Keyframes[] {
  return [...items.values()]
    .flatMap(({ actions }) => [...(actions?.get(action)?.values() ?? [])])
    .filter((keys) => keys.length > 0);
}

/** The curves that a composed item plays along time, by channel. */
export function timedCurves(item: Item): Keyframes[] {
  return [...curvesOf(item)].flatMap(([path, keys]) =>
    keys.length && isLayered(layoutOf(item).ports.get(path)) ? [keys] : [],
  );
}

/** From time 0 to the last key. A curve that goes on past its keys lasts at least until `lastingEnd`. */
export function spanOf(
  curves: readonly Keyframes[],
  lastingEnd: number,
): Pick<Settings, 'start' | 'end'> {
  let start = 0;
  let end = 0;
  for (const keys of curves) {
    const last = keys.length - 1;
    start = Math.min(start, timeAt(keys, 0));
    end = Math.max(end, timeAt(keys, last), fieldAt(keys, last, 'after') ? lastingEnd : 0);
  }
  return { start, end };
}

/**
 * The range in which to play these actions. Those that only hold a pose have no length, and leave it
 * as it is. With no action, it grows to cover the scene's own keys.
 */
export function rangeFor(items: Items, actions: readonly string[], now: Settings): Settings {
  const { fps } = now;
  const curves = actions.length
    ? actions.flatMap((action) => curvesIn(items, action))
    : [...items.values()].flatMap(timedCurves);
  const moving = curves.filter((keys) => keys.length > 1);
  if (!moving.length) return now;
  // A time from a glTF file misses its frame by the rounding of an f32.
  const onFrame = (time: number): number => {
    const frame = Math.round(time * fps) / fps + 0;
    return isAt(time, frame) ? frame : time;
  };
  if (actions.length) {
    const { start, end } = spanOf(curves, now.end);
    return { start: onFrame(start), end: onFrame(end), fps };
  }
  const start = moving.reduce(
    (least, keys) => Math.min(least, onFrame(timeAt(keys, 0))),
    now.start,
  );
  return { start, end: Math.max(now.end, onFrame(spanOf(moving, 0).end)), fps };
}

/** The names, of which each that repeats an earlier or a taken one gets a number: Walk, Walk_2. */
export function distinctNames(names: readonly string[], taken: Iterable<string> = []): string[] {
  const used = new Set(taken);
  const wanted = new Set(names);
  const nextSuffix = new Map<string, number>();
  return names.map((name) => {
    let free = name;
    let suffix = nextSuffix.get(name) ?? 2;
    while (used.has(free) || (free !== name && wanted.has(free))) free = `${name}_${suffix++}`;
    nextSuffix.set(name, suffix);
    used.add(free);
    return free;
  });
}

/** Renames the actions that have arrived with the name of one that was `present`. A reference's are its file's to name. */
export function nameActionsApart(store: Store, present: readonly Item[]): void {
  const old = new Set(present.map(({ id }) => id));
  const arrived = actionsOf(store).filter(
    ({ id, source, origin }) => !old.has(id) && source === undefined && origin === undefined,
  );
  const names = distinctNames(
    arrived.map(({ name }) => name),
    present.map(({ name }) => name),
  );
  arrived.forEach((action, at) => {
    if (action.name !== names[at]) store.replace({ ...action, name: names[at] });
  });
}
