// A channel's keys in one layer: the scene's own, or a named action's.

import { castDraft } from 'immer';
import { isLayered } from '../../graph/compose/layers.ts';
import { formatAddress } from '../../document/address.ts';
import { InputError } from '../../core/errors.ts';
import {
  fieldAt,
  keyAt,
  keysUpTo,
  NO_KEYS,
  timeAt,
  type Keyframes,
} from '../../document/keyframes.ts';
import { changeKey, indexesWith, spliceKeys } from '../../document/splice-keys.ts';
import { curvesOf, type End, type Item, type Key } from '../../document/types.ts';
import type { Evaluation } from '../../graph/evaluate/evaluation.ts';
import { keyPorts, type Port } from '../../kit/ports.ts';
import type { Target } from '../../scene/target.ts';
import type { CommandContext } from '../define-command.ts';
import { addressOf, read, requireWritable } from './editing.ts';

export interface Track extends Target {
  /** Nothing, for the scene's own keys. */
  readonly action?: string;
  readonly keys: Keyframes;
}

/** Times this close are the same time: a frame's time from a glTF file has only f32 precision. */
export function isAt(keyTime: number, time: number): boolean {
  return Math.abs(keyTime - time) <= 1.2e-7 * Math.max(1, Math.abs(time));
}

/** The index of the first key at a time or after it. */
export function indexFrom(keys: Keyframes, time: number): number {
  let index = keysUpTo(keys, time);
  while (isAt(timeAt(keys, index - 1), time)) index--;
  return index;
}

/** The index of the first key after a time. */
export function indexAfter(keys: Keyframes, time: number): number {
  let index = keysUpTo(keys, time);
  while (isAt(timeAt(keys, index), time)) index++;
  return index;
}

export function keyAtTime(keys: Keyframes, time: number): Key | undefined {
  const index = indexFrom(keys, time);
  return isAt(timeAt(keys, index), time) ? keyAt(keys, index) : undefined;
}

export function requireKeyPorts(port: Port): readonly Port[] {
  requireWritable(port);
  const ports = keyPorts(port);
  if (ports.length) return ports;
  throw new InputError(
    `${port.spec.fixed ? 'a fixed' : port.spec.ordered ? 'an ordered' : `a ${port.type}`} channel cannot be keyed`,
  );
}

export function noKeyAt(target: Target, time: number): InputError {
  const place = target.port.spec.keyedBy ? time : `time ${time} s`;
  return new InputError(`${formatAddress(addressOf(target))} has no key at ${place}`);
}

/** Where a channel's keys lie now: the current time, or for a relationship the value of its input. */
export function keyPlace(context: CommandContext, { item, port }: Target): number {
  const { keyedBy } = port.spec;
  return keyedBy ? read<number>(context, item.id, keyedBy) : context.evaluation.time;
}

/** The active action whose keys a channel plays. Nothing, if they are the scene's own or it has none. */
export function playingAction(
  { activeActions }: Evaluation,
  item: Item,
  path: string,
): string | undefined {
  return item.actions && activeActions.findLast((id) => item.actions?.get(id)?.has(path));
}

/** The active action that takes new curves. Nothing, if the scene does. */
export function recordingAction({ activeActions, store }: Evaluation): string | undefined {
  return activeActions.findLast((id) => store.find(id).values.get('record') === true);
}

/** The keys that are seen. For new keys, an action that records comes before the scene. */
export function trackOf(
  { evaluation }: CommandContext,
  { item, port }: Target,
  given?: Item,
  isNew = false,
): Track {
  if (!isLayered(port)) return { item, port, keys: item.keys.get(port.path) ?? NO_KEYS };
  if (evaluation.isSetup)
    throw new InputError('setup mode has no keys; leave it with action.setup 0');
  const action =
    given?.id ??
    playingAction(evaluation, item, port.path) ??
    (isNew ? recordingAction(evaluation) : undefined);
  const curves = action === undefined ? curvesOf(item) : item.actions?.get(action);
  return { item, port, action, keys: curves?.get(port.path) ?? NO_KEYS };
}

/** The tracks of a channel's components that have keys. It is an error if none has. */
export function keyedTracks(context: CommandContext, target: Target, action?: Item): Track[] {
  const tracks = requireKeyPorts(target.port)
    .map((port) => trackOf(context, { ...target, port }, action))
    .filter(({ keys }) => keys.length);
  if (!tracks.length) throw new InputError(`${formatAddress(addressOf(target))} has no keys`);
  return tracks;
}

/**
 * The track that takes a key. With `shown` it is the curve that plays, if there is one. Without, an
 * action that records starts a curve of its own over the scene's.
 */
export function trackForKey(
  context: CommandContext,
  { item: { id }, port }: Target,
  { action, shown }: { action?: Item; shown?: boolean },
): Track {
  const item = context.composed().find(id);
  return trackOf(context, { item, port }, action, !(shown && curvesOf(item).has(port.path)));
}

/** How the curve travels at a time. A key that is added there with this leaves a straight span straight. */
export function interpolationAt(keys: Keyframes, time: number): Key['interpolation'] {
  return fieldAt(keys, Math.max(0, indexAfter(keys, time) - 1), 'interpolation');
}

/** The keys with this end on the one at `index`, and on no other. */
function withEnd(keys: Keyframes, side: 'before' | 'after', index: number, end?: End): Keyframes {
  const wanted = end === 'constant' ? undefined : end;
  for (const other of indexesWith(keys, side))
    if (other !== index) keys = changeKey(keys, other, { [side]: undefined });
  const isSet = !keys.length || fieldAt(keys, index, side) === wanted;
  return isSet ? keys : changeKey(keys, index, { [side]: wanted });
}

/** The curve's ends stay with it, on whichever keys are first and last. */
export function writeTrack(
  { store, composed }: CommandContext,
  { item: { id }, port: { path }, action, keys: old }: Track,
  given: Keyframes,
  ends: Pick<Key, 'before' | 'after'> = {},
): void {
  const { before = fieldAt(old, 0, 'before'), after = fieldAt(old, old.length - 1, 'after') } =
    ends;
  const keys = withEnd(withEnd(given, 'before', 0, before), 'after', given.length - 1, after);
  const write = (hides: boolean): void =>
    store.edit(id, (draft) => {
      const curves = action === undefined ? draft.keys : (draft.actions?.get(action) ?? new Map());
      if (keys.length || hides) curves.set(path, castDraft(keys));
      else curves.delete(path);
      if (action === undefined) return;
      if (curves.size) (draft.actions ??= new Map()).set(action, curves);
      else draft.actions?.delete(action);
    });
  write(false);
  if (keys.length) return;
  // An instance whose last key is deleted must not get its source's keys back.
  const left = composed().find(id);
  if ((action === undefined ? curvesOf(left) : left.actions?.get(action))?.get(path)?.length)
    write(true);
}

type KeyChange = Pick<Key, 'value' | 'interpolation'>;

/** The keys with one added, or with the one at that time changed. */
export function withKey(keys: Keyframes, time: number, change: KeyChange): Keyframes {
  const index = indexFrom(keys, time);
  const old = keyAtTime(keys, time);
  const key = {
    time,
    ...old,
    value: change.value,
    interpolation: change.interpolation ?? old?.interpolation,
  };
  return spliceKeys(keys, index, old ? index + 1 : index, [key]);
}

/** Adds a key, or changes the one at that time. It ends an edit of the channel. */
export function setKey(
  context: CommandContext,
  target: Target,
  time: number,
  change: KeyChange,
  track = trackForKey(context, target, { shown: true }),
): void {
  writeTrack(context, track, withKey(track.keys, time, change));
  if (target.item.edits)
    context.store.edit(target.item.id, (draft) => draft.edits?.delete(target.port.path));
}
