// What the editor's key controls do, as commands.

import { isAt } from '../../commands/tracks.ts';
import { invoke, type Invocation } from '../../commands/parse.ts';
import { formatAddress } from '../../document/address.ts';
import type { Interpolation, Item, Key } from '../../document/types.ts';
import { isWritable, keyPorts, type Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';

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

export function hasKeyAt(item: Item, port: Port, time: number): boolean {
  return keyPorts(port).some(({ path }) => item.keys.get(path)?.some((key) => isAt(key, time)));
}

/** A value typed into a keyed channel becomes a key, since a constant would have no effect. */
export function setValue(
  editor: Editor,
  item: Item,
  port: Port,
  value: string,
  gesture?: object,
): void {
  const keyed = isKeyed(item, port);
  if (keyed) editor.playback.pause();
  const command = invoke(keyed ? 'channel.key' : 'channel.value', {
    value,
    channel: addressOf(item, port),
  });
  void editor.perform(keyed ? 'Set key' : 'Set value', [command], { gesture });
}

export function toggleKey(editor: Editor, item: Item, port: Port): void {
  editor.playback.pause();
  if (hasKeyAt(item, port, editor.time)) {
    void editor.perform('Delete key', [invoke('key.delete', { channel: addressOf(item, port) })]);
  } else void editor.perform('Set key', keyCommands(item, keyablePorts(item, port)));
}

function keyCommands(item: Item, ports: Port[]): Invocation[] {
  return ports.map((port) => invoke('channel.key', { channel: addressOf(item, port) }));
}

/** Keys the channels that have keys; on an item that has none, its main channels. */
export function keySelection(editor: Editor): void {
  editor.playback.pause();
  const commands = selectedItems(editor).flatMap((item) => {
    const all = layoutOf(item).channels.flatMap((port) => keyablePorts(item, port));
    const keyed = all.filter((port) => isKeyed(item, port));
    const main = all.filter(({ spec, type }) => !spec.tucked && type !== 'choice');
    return keyCommands(item, keyed.length ? keyed : main);
  });
  void editor.perform('Set key', commands);
}

export interface SelectedKey {
  readonly channel: string;
  readonly key: Key;
}

export function keysOfSelection(editor: Editor): SelectedKey[] {
  return selectedItems(editor).flatMap((item) =>
    [...item.keys].flatMap(([path, keys]) => {
      const channel = formatAddress({ item: item.id, channel: path });
      return layoutOf(item).ports.has(path) ? keys.map((key) => ({ channel, key })) : [];
    }),
  );
}

export function deleteKeys(editor: Editor, keys: SelectedKey[]): void {
  const commands = keys.map(({ channel, key }) =>
    invoke('key.delete', { time: key.time, channel }),
  );
  void editor.perform('Delete key', commands);
}

export function interpolateKeys(
  editor: Editor,
  keys: SelectedKey[],
  interpolation: Interpolation,
): void {
  const commands = keys.map(({ channel, key }) =>
    invoke('channel.key', { time: key.time, channel, interpolation }),
  );
  void editor.perform('Set interpolation', commands);
}

function selectedItems(editor: Editor): Item[] {
  return [...editor.selection].flatMap((id) => editor.item(id) ?? []);
}
