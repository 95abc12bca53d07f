import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { branchesOf } from '../../scene/drawables/prototypes.ts';

/** Whether an item draws meshes or instances, and so can be a piece of a prototype. */
export const isCopyable = ({ draws }: DrawnItem): boolean =>
  draws.kind === 'geometry' || draws.kind === 'replicas';

/** The items that replicators copy. It is usual to hide those, so an export does not warn that they are hidden. */
export function copiedItemsOf(evaluator: Evaluator): Set<DrawnItem> {
  const items = [...drawnItemsOf(evaluator).values()];
  const replicators = items.filter(({ draws }) => draws.kind === 'replicas');
  return new Set(replicators.flatMap((item) => branchesOf(item).flat()).filter(isCopyable));
}
