// Loads the parts of the view that a scene needs, and no others.

import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { drawnItemsOf } from '../../scene/drawables/drawn-item.ts';
import { views } from '../drawable-views.ts';
import { isBuiltIn } from './late-types.ts';

export async function fetchParts(evaluator: Evaluator): Promise<void> {
  const items = Array.from(evaluator.plan.items.values(), ({ item }) => item);
  const drawn = new Set(Array.from(drawnItemsOf(evaluator).values(), ({ draws }) => draws.kind));
  // Only a plug-in's node can put instances into a geometry.
  const hasInstances = drawn.has('replicas') || !items.every(isBuiltIn);
  const [points, instances, deformation] = await Promise.all([
    drawn.has('points') ? import('../points-view.ts') : undefined,
    hasInstances ? import('../instances-view.ts') : undefined,
    items.some(({ links }) => links.has('deformers'))
      ? import('../deformation/install.ts')
      : undefined,
  ]);
  views.points ??= points?.PointsView;
  views.instances ??= instances?.InstancesView;
  deformation?.deformOnCard();
}
