// Instances as three.js's instanced meshes: one for each part of each mesh that is copied. WebAssembly fills their
// matrices, unless they are many moving replicas, which the graphics card poses.

import type { Object3D } from 'three';
import type { InstancesDrawable } from '../scene/drawables/drawable.ts';
import { flattenInstances } from '../scene/drawables/flatten.ts';
import { totalInstancesOf } from '../scene/drawables/instance-counts.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { InstanceBudget } from './instance-budget.ts';
import { replicaCard, type CardReplicas } from './instances/card-replicas.ts';
import { CopiesView } from './instances/copies-view.ts';
import { Placer } from './instances/placer.ts';

export { drawAsStrokes } from './instances/draw-call.ts';

let fetching: Promise<void> | undefined;

/** If it cannot be fetched, the processor goes on drawing the same picture. */
const fetchCardCode = (): Promise<void> =>
  import('./replicas/install.ts').then(
    ({ poseOnCard }) => poseOnCard(),
    () => undefined,
  );

export class InstancesView implements DrawableView<InstancesDrawable> {
  private leftOut = 0;
  private shown: ShownCopies[] = [];
  /** Drawables are made anew for each frame, so these go by the order in which they are met. */
  private readonly placers: Placer[] = [];
  private readonly views: CopiesView[] = [];
  private card?: CardReplicas;
  /** Once the card has turned the replicas down, it is asked again only after an edit. Each change of sides builds shaders. */
  private isTurnedDown = false;

  constructor(private readonly parent: Object3D) {}

  get omitted(): number {
    return this.card?.omitted ?? this.leftOut;
  }

  get copied(): readonly ShownCopies[] {
    return this.card?.copied ?? this.shown;
  }

  update(drawable: InstancesDrawable, context: ViewContext): void {
    if (this.updateCard(drawable, context)) return this.dropOwn();
    const { placers, views } = this;
    let placed = 0;
    const budget = new InstanceBudget(context.limits, (each, share) =>
      (placers[placed++] ??= new Placer()).place(each, share),
    );
    this.leftOut = totalInstancesOf(drawable) - budget.fit(drawable).instances;
    placers.length = placed;
    const all = flattenInstances(drawable, (each) => budget.fit(each).sets);
    for (const view of views.splice(all.length)) view.dispose();
    this.shown = all.flatMap((copies, at) =>
      (views[at] ??= new CopiesView(this.parent, at)).update(
        drawable.item,
        copies,
        context.resources,
      ),
    );
  }

  advance(): boolean {
    return this.card?.advance() ?? false;
  }

  dispose(): void {
    this.dropOwn();
    this.card?.dispose();
    this.card = undefined;
  }

  /** Says whether the card poses the replicas. Those that stand still are posed once, by the processor. */
  private updateCard(drawable: InstancesDrawable, context: ViewContext): boolean {
    const { item } = drawable;
    if (context.resources.isEdited) this.isTurnedDown = false;
    if (this.isTurnedDown || item.draws.kind !== 'replicas') return false;
    const isMoving = item.isTimed('particles');
    const { leastCount } = replicaCard;
    // Limits as low as that are for a machine without a graphics card.
    const isWorthIt = isMoving && context.limits.points > leastCount;
    if (!this.card && isWorthIt && drawable.count() >= leastCount) {
      if (!replicaCard.create) fetching ??= fetchCardCode();
      this.card = replicaCard.create?.(this.parent);
    }
    if (!this.card) return false;
    if (isMoving && this.card.update(drawable, context)) return true;
    this.card.dispose();
    this.card = undefined;
    this.isTurnedDown = true;
    return false;
  }

  private dropOwn(): void {
    for (const view of this.views.splice(0)) view.dispose();
    this.placers.length = 0;
    this.shown = [];
  }
}
