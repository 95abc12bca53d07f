// Which items a replicator copies: each prototype with what lies under it.

import { cached } from '../../core/arrays.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { drawnItemsOf, type DrawnItem } from './drawn-item.ts';

/** How deeply instances may nest. */
export const MAX_NESTING = 32;

const childrenByParent = cached((evaluator: Evaluator) => {
  const children = new Map<string | undefined, DrawnItem[]>();
  for (const item of drawnItemsOf(evaluator).values()) {
    const { parent } = item.placed.item;
    if (!children.has(parent)) children.set(parent, []);
    if (item.matrixPort) children.get(parent)?.push(item);
  }
  return children;
});

/** An item and then its descendants, down to the first that `counts` turns away. One with no place gives nothing. */
export function branchOf(
  top: DrawnItem | undefined,
  counts: (item: DrawnItem) => boolean,
): DrawnItem[] {
  const branch = new Set(top?.matrixPort ? [top] : []);
  // The loop also visits the items that it adds.
  for (const { evaluator, id } of branch)
    for (const child of childrenByParent(evaluator).get(id) ?? [])
      if (counts(child)) branch.add(child);
  return [...branch];
}

/**
 * For each prototype of a replicator: the prototype, even if it is hidden, and then its descendants, unless they
 * are. With `isForAllTimes`, those that time may show are among them.
 */
export function branchesOf(replicator: DrawnItem, isForAllTimes = false): DrawnItem[][] {
  const items = drawnItemsOf(replicator.evaluator);
  const counts = (item: DrawnItem): boolean =>
    !item.placed.layout.ports.has('visible') ||
    item.read('visible') ||
    (isForAllTimes && item.isTimed('visible'));
  return replicator.read<string[]>('prototypes').map((id) => branchOf(items.get(id), counts));
}

/** Whether `inner` is `replicator`, or copies it at some depth. The replicator must then leave it out. */
export function leadsBackTo(
  inner: DrawnItem,
  replicator: DrawnItem,
  isForAllTimes = false,
): boolean {
  const depths = new Map([[inner, 0]]);
  for (const [item, depth] of depths) {
    if (item === replicator) return true;
    if (item.draws.kind !== 'replicas' || depth >= MAX_NESTING) continue;
    for (const member of branchesOf(item, isForAllTimes).flat())
      if (!depths.has(member)) depths.set(member, depth + 1);
  }
  return false;
}

/** An item's world matrix, with the prototype `top` moved to the origin. */
export function matrixInPrototype(item: DrawnItem, top: DrawnItem): number[] {
  const origin = top.worldMatrix();
  return item.worldMatrix().map((x, at) => (at >= 12 && at < 15 ? x - origin[at] : x));
}
