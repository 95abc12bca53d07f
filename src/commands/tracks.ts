// A channel's keys in one layer: the scene's own, or a named action's.

import { castDraft } from 'immer';
import { isLayered } from '../compose/layers.ts';
import { InputError } from '../document/errors.ts';
import { curvesOf, type Item, type Key } from '../document/types.ts';
import { keyPorts, type Port } from '../kit/ports.ts';
import type { Target } from './target.ts';
import type { CommandContext } from './define-command.ts';
import { read, requireWritable } from './editing.ts';

export interface Track extends Target {
  /** Nothing, for the scene's own keys. */
  readonly action?: string;
  readonly keys: readonly Key[];
}

/** Times this close are the same time: a frame's time from a glTF file has only f32 precision. */
export function isAt(key: Key | undefined, time: number): boolean {
  return key !== undefined && Math.abs(key.time - time) <= 1.2e-7 * Math.max(1, Math.abs(time));
}

export function requireKeyPorts(port: Port): readonly Port[] {
  requireWritable(port);
  const ports = keyPorts(port);
  if (ports.length) return ports;
  throw new InputError(
    `${port.spec.fixed ? 'a fixed' : port.spec.ordered ? 'an ordered' : `a ${port.type}`} channel cannot be keyed`,
  );
}

/** Where a channel's keys lie now: the current time, or for a relationship the value of its input. */
export function keyPlace(context: CommandContext, { item, port }: Target): number {
  const { keyedBy } = port.spec;
  return keyedBy ? read<number>(context, item.id, keyedBy) : context.evaluation.time;
}

/** The keys that are seen. For new keys, an action that records comes before the scene. */
export function trackOf(
  { evaluation }: CommandContext,
  { item, port }: Target,
  given?: Item,
  isNew = false,
): Track {
  if (!isLayered(port)) return { item, port, keys: item.keys.get(port.path) ?? [] };
  if (evaluation.isSetup)
    throw new InputError('setup mode has no keys; leave it with action.setup 0');
  const active = evaluation.activeActions.map((id) => evaluation.store.find(id));
  const chosen =
    given ??
    active.findLast(({ id }) => item.actions?.get(id)?.get(port.path)?.length) ??
    (isNew ? active.findLast(({ values }) => values.get('record') === true) : undefined);
  const curves = chosen ? item.actions?.get(chosen.id) : curvesOf(item);
  return { item, port, action: chosen?.id, keys: curves?.get(port.path) ?? [] };
}

/** The curve's ends stay with it, on whichever keys are first and last. */
export function writeTrack(
  { store, composed }: CommandContext,
  { item: { id }, port: { path }, action, keys: old }: Track,
  given: readonly Key[],
  ends: Pick<Key, 'before' | 'after'> = {},
): void {
  const { before = old[0]?.before, after = old.at(-1)?.after } = ends;
  const keys = given.map((key, at) => {
    const wanted = [at === 0 ? before : undefined, at === given.length - 1 ? after : undefined].map(
      (end) => (end === 'constant' ? undefined : end),
    );
    return key.before === wanted[0] && key.after === wanted[1]
      ? key
      : { ...key, before: wanted[0], after: wanted[1] };
  });
  const write = (hides: boolean): void =>
    store.edit(id, (draft) => {
      const curves = action === undefined ? draft.keys : (draft.actions?.get(action) ?? new Map());
      // Immer does not look inside what is frozen, which spares it a walk over every key.
      if (keys.length || hides) curves.set(path, castDraft(Object.freeze(keys)));
      else curves.delete(path);
      if (action === undefined) return;
      if (curves.size) (draft.actions ??= new Map()).set(action, curves);
      else draft.actions?.delete(action);
    });
  write(false);
  if (keys.length) return;
  const left = composed().find(id);
  if ((action === undefined ? curvesOf(left) : left.actions?.get(action))?.get(path) === old)
    write(true);
}

/** Adds a key, or changes the one at that time. It ends an edit of the channel. */
export function setKey(
  context: CommandContext,
  target: Target,
  time: number,
  change: Pick<Key, 'value' | 'interpolation'>,
  action?: Item,
): void {
  const track = trackOf(
    context,
    { ...target, item: context.composed().find(target.item.id) },
    action,
    true,
  );
  const { keys } = track;
  const index = keys.findLastIndex((key) => key.time < time && !isAt(key, time)) + 1;
  const old = isAt(keys[index], time) ? keys[index] : undefined;
  const key = {
    time,
    ...old,
    value: change.value,
    interpolation: change.interpolation ?? old?.interpolation,
  };
  writeTrack(context, track, keys.toSpliced(index, old ? 1 : 0, key));
  if (target.item.edits)
    context.store.edit(target.item.id, (draft) => draft.edits?.delete(target.port.path));
}
