// Setting values and keys from any panel, as commands. A key always joins the curve that is shown.

import { inherits } from '../graph/compose/relations.ts';
import { keyAtTime } from '../commands/edit/tracks.ts';
import { invoke, type Invocation } from '../commands/syntax/parse.ts';
import { isLayered } from '../graph/compose/layers.ts';
import { formatAddress } from '../document/address.ts';
import { NO_KEYS, timesOf, type Keyframes } from '../document/keyframes.ts';
import { curvesOf, type Interpolation, type Item, type Key } from '../document/types.ts';
import { isWritable, keyPorts, type Port } from '../kit/ports.ts';
import { layoutOf } from '../kit/registry.ts';
import type { Editor } from './editor.svelte.ts';
import { t } from './locale.svelte.ts';
import { recordingLayer } from './timeline/clips.ts';

export const addressOf = (item: Item, port: Port): string =>
  formatAddress({ item: item.id, channel: port.path });

export function isLinked(item: Item, port: Port): boolean {
  return item.links.has(port.path) || item.links.has(port.whole.path);
}

/** The ports under which keys would have an effect. */
export function keyablePorts(item: Item, port: Port): Port[] {
  return isWritable(port) ? keyPorts(port).filter((keyed) => !isLinked(item, keyed)) : [];
}

export function isKeyed(item: Item, port: Port): boolean {
  return keyPorts(port).some(({ path }) => item.keys.has(path));
}

/** Whether any action has keys on it, even one that does not play. */
function isKeyedInAction({ actions }: Item, port: Port): boolean {
  const paths = keyPorts(port).map(({ path }) => path);
  return [...(actions?.values() ?? [])].some((curves) =>
    paths.some((path) => curves.get(path)?.length),
  );
}

/**
 * Whether a new value is meant as animation. While an action records, that is so for a channel that
 * other actions move too: a constant would change the rest pose that they all share.
 */
export function isAnimated(editor: Editor, item: Item, port: Port): boolean {
  if (isKeyed(item, port)) return true;
  return !editor.isSetup && isKeyedInAction(item, port) && recordingLayer(editor) !== undefined;
}

export function isEdited(item: Item, port: Port): boolean {
  return keyPorts(port).some(({ path }) => item.edits?.has(path));
}

/** Whether it has a key at the current time, or for a relationship at the value of its input. */
export function hasKeyHere(editor: Editor, item: Item, port: Port): boolean {
  const driver = layoutOf(item).ports.get(port.spec.keyedBy ?? '');
  const place = driver ? (editor.read(item.id, driver) as number) : editor.time;
  return keyPorts(port).some(({ path }) => keyAtTime(curvesOf(item).get(path) ?? NO_KEYS, place));
}

/** An instance's constant sets a whole vector, so one on a component would stop the others from following their source. */
function constantWouldStopSiblings({ scene }: Editor, item: Item, port: Port): boolean {
  const own = scene.store.items.get(item.id);
  if (!own || !inherits(own) || port === port.whole || !isLayered(port)) return false;
  const moves = (holder: Item, leaf: Port): boolean =>
    isKeyed(holder, leaf) || isKeyedInAction(holder, leaf) || isLinked(holder, leaf);
  return port.whole.leaves.some((leaf) => leaf !== port && moves(item, leaf) && !moves(own, leaf));
}

/** A constant would have no effect on a keyed channel, so there a value becomes a key or an edit. */
export function valueCommands(editor: Editor, item: Item, port: Port, value: string): Invocation[] {
  const { autoKey, isSetup, scene } = editor;
  const channel = addressOf(item, port);
  if (port.spec.keyedBy) return [invoke('channel.key', { value, channel })];
  const keysAnything = autoKey === 'all' && !isSetup && keyPorts(port).length > 0;
  if (!keysAnything && !isAnimated(editor, item, port)) {
    // One key holds at all times, as a constant does, and sets only its own component.
    if (!isSetup && constantWouldStopSiblings(editor, item, port))
      return [keyCommand(item, port, { value })];
    return [invoke('channel.value', { value, channel })];
  }
  editor.playback.pause();
  if (autoKey === 'off') return [invoke('edit.value', { value, channel })];
  // One key alone would hold at all times, so the value so far is keyed at the start.
  const first = keyablePorts(item, port)
    .filter((own) => !isKeyed(item, own))
    .map((own) => keyCommand(item, own, { time: scene.range.start }));
  return [...first, keyCommand(item, port, { value })];
}

function keyCommand(item: Item, port: Port, more?: { time?: number; value?: string }): Invocation {
  return invoke('channel.key', { ...more, channel: addressOf(item, port), shown: true });
}

export type Setting = readonly [item: Item, port: Port, value: string];

export function setValues(editor: Editor, settings: readonly Setting[], gesture?: object): void {
  const { items } = editor.scene.composed;
  const commands = settings.flatMap(([{ id }, port, value]) =>
    items.has(id) ? valueCommands(editor, items.get(id) as Item, port, value) : [],
  );
  void editor.perform(
    commands.some(({ name }) => name === 'channel.key') ? t('Set key') : t('Set value'),
    commands,
    { gesture },
  );
}

export function setValue(
  editor: Editor,
  item: Item,
  port: Port,
  value: string,
  gesture?: object,
): void {
  setValues(editor, [[item, port, value]], gesture);
}

/** Of some items, those that have a channel like this one which can be set, each with its own. */
export function matchingChannels(items: readonly Item[], { path, type }: Port): [Item, Port][] {
  return items.flatMap((item): [Item, Port][] => {
    const port = layoutOf(item).ports.get(path);
    return port?.type === type && port.role !== 'output' && !isLinked(item, port)
      ? [[item, port]]
      : [];
  });
}

/** Sets or deletes the key at this frame, and does the same on those of `others` that have the channel. */
export function toggleKey(
  editor: Editor,
  item: Item,
  port: Port,
  others: readonly Item[] = [],
): void {
  editor.playback.pause();
  const all: [Item, Port][] = [[item, port], ...matchingChannels(others, port)];
  if (hasKeyHere(editor, item, port) && !isEdited(item, port)) {
    const keyed = all.filter((own) => hasKeyHere(editor, ...own));
    void editor.perform(
      t('Delete key'),
      keyed.map((own) => invoke('key.delete', { channel: addressOf(...own) })),
    );
  } else
    void editor.perform(
      t('Set key'),
      all.flatMap((own) => keyablePorts(...own).map((keyed) => keyCommand(own[0], keyed))),
    );
}

/** Of each selected item, the channels that are animated; or if it has none, its main channels. */
export function channelsToKey(editor: Editor): [Item, Port][] {
  return editor.selectedItems.flatMap((item) => {
    const all = layoutOf(item).channels.flatMap((port) => keyablePorts(item, port));
    const animated = all.filter((port) => isAnimated(editor, item, port));
    const relations = all.filter(({ spec }) => spec.keyedBy);
    const main = relations.length
      ? relations
      : all.filter(({ spec, type }) => !spec.tucked && type !== 'choice');
    return (animated.length ? animated : main).map((port): [Item, Port] => [item, port]);
  });
}

export function keySelection(editor: Editor): void {
  editor.playback.pause();
  const channels = channelsToKey(editor);
  if (editor.isSetup && channels.some(([, port]) => isLayered(port))) {
    editor.notices.show('error', t('The rest pose has no keys. Switch Setup off to set one.'));
    return;
  }
  void editor.perform(
    t('Set key'),
    channels.map(([item, port]) => keyCommand(item, port)),
  );
}

/** Gives an action its own copies of the curves that these channels show. */
export function copyCurves(editor: Editor, channels: readonly string[], action: string): void {
  const commands = channels.map((channel) => invoke('curve.copy', { channel, action }));
  void editor.perform(t('Copy keys'), commands);
}

export interface SelectedKey {
  readonly channel: string;
  readonly key: Key;
}

/** The curves that the selected items play along time, by their channels' addresses. */
export function curvesOfSelection(editor: Editor): Map<string, Keyframes> {
  const found = new Map<string, Keyframes>();
  for (const item of editor.selectedItems)
    for (const [path, keys] of curvesOf(item))
      if (isLayered(layoutOf(item).ports.get(path)))
        found.set(formatAddress({ item: item.id, channel: path }), keys);
  return found;
}

export function keysAtTime(curves: ReadonlyMap<string, Keyframes>, time: number): SelectedKey[] {
  return [...curves].flatMap(([channel, keys]) => {
    const key = keyAtTime(keys, time);
    return key ? { channel, key } : [];
  });
}

/** Each time at which any of the curves has a key, in order. */
export function keyTimesOf(curves: Iterable<Keyframes>): number[] {
  const found = new Set<number>();
  let earlier: ArrayLike<number> = [];
  for (const keys of curves) {
    const times = timesOf(keys);
    // The curves of a baked or captured motion mostly have the same times.
    for (let at = 0; at < times.length; at++) if (times[at] !== earlier[at]) found.add(times[at]);
    earlier = times;
  }
  return [...found].sort((a, b) => a - b);
}

export function deleteKeys(editor: Editor, keys: SelectedKey[]): void {
  const commands = keys.map(({ channel, key }) =>
    invoke('key.delete', { time: key.time, channel }),
  );
  void editor.perform(t('Delete key'), commands);
}

export function interpolateKeys(
  editor: Editor,
  keys: SelectedKey[],
  interpolation: Interpolation,
): void {
  const commands = keys.map(({ channel, key }) =>
    invoke('key.interpolation', { channel, interpolation, times: key.time }),
  );
  void editor.perform(t('Set interpolation'), commands);
}
