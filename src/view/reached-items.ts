// Which items a frame must visit: those that the time, or a channel that a handle sets, can change.

import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Override } from '../graph/evaluate/overrides.ts';
import { fixedChannelsOf } from '../kit/draws.ts';
import { drawnItemsOf, type DrawnItem } from '../scene/drawables/drawn-item.ts';
import { branchOf } from '../scene/drawables/prototypes.ts';
import type { ItemView } from './item-view.ts';
import { reaches, reachOfHandles, reachOfTime } from './reach.ts';

/** An item is in as many of the lists as apply to it. */
export class ReachedItems {
  /** Their world matrices can change. */
  readonly moving: ItemView[] = [];
  /** They can be shown and hidden. */
  readonly blinking: ItemView[] = [];
  /** What they draw can change. */
  readonly changing: ItemView[] = [];
  /** Those of `changing` that a handle reaches. For the rest, nothing but the time changes. */
  readonly steered = new Set<ItemView>();
  readonly changesEnvironment: boolean;

  constructor(evaluator: Evaluator, views: Iterable<ItemView>, overrides?: readonly Override[]) {
    const ofTime = reachOfTime(evaluator);
    const ofHandles = overrides && reachOfHandles(evaluator, overrides);
    const reach = ofHandles?.map((flag, slot) => flag | ofTime[slot]) ?? ofTime;
    for (const view of views) {
      const { item, isMade } = view;
      if (!isMade) continue;
      if (reaches(reach, item, item.matrixPort?.path)) this.moving.push(view);
      if (reaches(reach, item, item.visiblePort?.path)) this.blinking.push(view);
      // An application may set a camera's aspect at any time.
      if (item.draws.kind === 'camera' || changes(reach, item)) this.changing.push(view);
    }
    for (const view of this.changing)
      if (ofHandles && changes(ofHandles, view.item)) this.steered.add(view);
    this.changesEnvironment = this.changing.some(({ item }) => item.draws.kind === 'environment');
  }
}

/** Whether it reaches what the item draws, or anything in the prototypes that the item copies. */
function changes(reach: Uint8Array, top: DrawnItem): boolean {
  const items = new Set([top]);
  // The loop also visits the items that it adds.
  for (const item of items) {
    if (drawnPathsOf(item).some((path) => reaches(reach, item, path))) return true;
    if (item.draws.kind !== 'replicas') continue;
    for (const id of item.read<string[]>('prototypes')) {
      for (const member of branchOf(drawnItemsOf(item.evaluator).get(id), () => true)) {
        if (reaches(reach, member, 'worldMatrix') || reaches(reach, member, 'visible')) return true;
        items.add(member);
      }
    }
  }
  return false;
}

/** The channels that its drawables may be made from. Those that only place it are not among them. */
function drawnPathsOf({ draws, contentPath }: DrawnItem): (string | undefined)[] {
  if (draws.kind === 'geometry') return [contentPath, draws.material, draws.partMaterials];
  if (draws.kind === 'points') return [contentPath, draws.material, draws.pointSize];
  return fixedChannelsOf(draws);
}
