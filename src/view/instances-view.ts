// Instances as three.js's instanced meshes: one for each part of each mesh that is copied.

import type { Object3D } from 'three';
import type { InstancesDrawable } from '../scene/drawables/drawable.ts';
import { flattenInstances } from '../scene/drawables/flatten.ts';
import { totalInstancesOf } from '../scene/drawables/instance-counts.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { InstanceBudget } from './instance-budget.ts';
import { CopiesView } from './instances/copies-view.ts';
import { Placer } from './instances/placer.ts';

export { drawAsStrokes } from './instances/draw-call.ts';

export class InstancesView implements DrawableView<InstancesDrawable> {
  omitted = 0;
  copied: ShownCopies[] = [];
  /** Drawables are made anew for each frame, so these go by the order in which they are met. */
  private readonly placers: Placer[] = [];
  private readonly views: CopiesView[] = [];

  constructor(private readonly parent: Object3D) {}

  update(drawable: InstancesDrawable, { resources, limits }: ViewContext): void {
    const { placers, views } = this;
    let placed = 0;
    const budget = new InstanceBudget(limits, (each, share) =>
      (placers[placed++] ??= new Placer()).place(each, share),
    );
    this.omitted = totalInstancesOf(drawable) - budget.fit(drawable).instances;
    placers.length = placed;
    const all = flattenInstances(drawable, (each) => budget.fit(each).sets);
    for (const view of views.splice(all.length)) view.dispose();
    this.copied = all.flatMap((copies, at) =>
      (views[at] ??= new CopiesView(this.parent, at)).update(drawable.item, copies, resources),
    );
  }

  dispose(): void {
    for (const view of this.views.splice(0)) view.dispose();
  }
}
