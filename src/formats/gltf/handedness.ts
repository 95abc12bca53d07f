// Tells from the keys alone that items never change between mirrored and not, which spares playing every frame.

import { Segments } from '../../graph/plan/segments.ts';
import { requirePort } from '../../kit/registry.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { isSolved } from './motion.ts';
import type { Takes } from './takes.ts';

/** Whether one axis of an item's scale has the sign that it has now, throughout every take. */
function keepsSign(takes: Takes, item: DrawnItem, path: string): boolean {
  if (!item.isTimed(path)) return true;
  const { item: own } = item.placed;
  if (own.links.has('scl') || own.links.has(path)) return false;
  const sign = Math.sign(item.read(path));
  return takes.all.every((take) => {
    const keys = (take.items.get(own.id) ?? own).keys.get(path);
    if (!keys) return false;
    const segments = new Segments(requirePort(own, path), keys);
    if (segments.before || segments.after) return false;
    for (let key = 0; key < keys.length; key++) {
      if (Math.sign(segments.value(key)) !== sign) return false;
      // A spline may overshoot through 0.
      if (key + 1 < keys.length && segments.interpolation(key) === 'curve') return false;
    }
    return true;
  });
}

/** Of these items and all their parents. If it is false, they may or may not change. */
export function keepHandedness(takes: Takes, ids: readonly string[]): boolean {
  const items = drawnItemsOf(takes.evaluator);
  const pending = new Set(ids);
  for (const id of pending) {
    const item = items.get(id);
    if (!item) return false;
    if (!item.isTimed(item.matrixPort?.path)) continue;
    if (isSolved(item)) return false;
    if (![...'XYZ'].every((axis) => keepsSign(takes, item, `scl.${axis}`))) return false;
    const { parent } = item.placed.item;
    if (parent !== undefined) pending.add(parent);
  }
  return true;
}
