// An imported clip turns an item by its orient channel, and a wire turns it by its rotation. Both act,
// which nobody who has just drawn the wire expects.

import { playingAction } from '../../commands/edit/tracks.ts';
import type { Item } from '../../document/types.ts';
import type { Evaluation } from '../../graph/evaluate/evaluation.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { t } from '../locale.svelte.ts';

const ROTATION = ['rot', 'rot.X', 'rot.Y', 'rot.Z'];

export const hasWiredRotation = ({ links }: Item): boolean =>
  ROTATION.some((path) => links.has(path));

/** The action that turns an item on top of its rotation, if one does. */
export function turningAction(evaluation: Evaluation, item: Item): string | undefined {
  const isKeyed = item.keys.has('orient') && !item.links.has('orient');
  return isKeyed ? playingAction(evaluation, item, 'orient') : undefined;
}

/** A warning on each item whose wired rotation an action adds to. */
export function overlapsIn(evaluation: Evaluation): Diagnostic[] {
  const { store, activeActions } = evaluation;
  const found: Diagnostic[] = [];
  for (const item of activeActions.length ? store.items.values() : []) {
    const action = turningAction(evaluation, item);
    if (action === undefined || !hasWiredRotation(item)) continue;
    const message = t(
      'The action “%1” turns it too, on top of the wire. Delete its keys under Rotation in the inspector, or choose no action.',
      store.find(action).name,
    );
    found.push({ severity: 'warning', item: item.id, channel: 'rot', message });
  }
  return found;
}
