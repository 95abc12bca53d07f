// The actions as the editor shows them: which play, where a channel's keys go, and choosing one.

import { invoke } from '../../commands/syntax/parse.ts';
import { playingAction, recordingAction } from '../../commands/edit/tracks.ts';
import { actionsOf, isLayered } from '../../graph/compose/layers.ts';
import { curvesOf, type Item } from '../../document/types.ts';
import type { Port } from '../../kit/ports.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';

/** The id of an action, or nothing for the scene's own keys. */
export type Layer = string | undefined;

/** The layer that takes a channel's first key. */
export function recordingLayer(editor: Editor): Layer {
  return recordingAction(editor.evaluation);
}

/** The layer whose curve a channel shows, or else the one that would take its first key. */
export function layerOf(editor: Editor, item: Item, port: Port): Layer {
  if (!isLayered(port)) return undefined;
  const playing = playingAction(editor.evaluation, item, port.path);
  return playing ?? (curvesOf(item).has(port.path) ? undefined : recordingLayer(editor));
}

/** By layer. Actions of one name, as two references to a file have, also say whose they are. */
export function layerNames(editor: Editor): Map<Layer, string> {
  const actions = actionsOf(editor);
  const counts = new Map([[t('Scene'), 1]]);
  for (const { name } of actions) counts.set(name, (counts.get(name) ?? 0) + 1);
  const names = new Map<Layer, string>([[undefined, t('Scene')]]);
  const numbers = new Map<string, number>();
  for (const { id, name, assembly } of actions) {
    if (counts.get(name) === 1) {
      names.set(id, name);
      continue;
    }
    numbers.set(name, (numbers.get(name) ?? 0) + 1);
    names.set(id, `${name} (${editor.item(assembly)?.name ?? numbers.get(name)})`);
  }
  return names;
}

/** The layers that keys on these channels go to, as words. */
export function destinationOf(editor: Editor, channels: readonly [Item, Port][]): string {
  const names = layerNames(editor);
  const layers = channels.length
    ? channels.map(([item, port]) => layerOf(editor, item, port))
    : [recordingLayer(editor)];
  return [...new Set(layers)].map((layer) => names.get(layer)).join(', ');
}

/** Keeps the scene's own range for when no action plays again. */
export function rememberRange(editor: Editor): void {
  const { start, end } = editor.range;
  if (!editor.activeActions.length) editor.saveView({ ownRange: { start, end } });
}

/** Plays one action over its own range, or the scene alone over the range that it had. */
export async function chooseAction(editor: Editor, action: Layer): Promise<void> {
  rememberRange(editor);
  const own = action === undefined && editor.view.ownRange;
  await editor.perform(t('Choose action'), [
    invoke('action.activate', { action: action ?? '', range: !own }),
    ...(own ? [invoke('scene.range', own)] : []),
  ]);
  if (!own) return;
  editor.saveView({ ownRange: undefined });
  if (editor.time < own.start || editor.time > own.end) editor.playback.seek(own.start);
}
