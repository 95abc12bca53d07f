// Instances as three.js's instanced meshes: one for each part of each mesh that is copied. WebAssembly fills their
// matrices, unless they are many moving replicas, which the graphics card poses.

import type { Object3D } from 'three';
import type { InstancesDrawable } from '../scene/drawables/drawable.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';
import { flattenInstances } from '../scene/drawables/flatten.ts';
import { totalInstancesOf } from '../scene/drawables/instance-counts.ts';
import { cloudOf } from '../scene/drawables/list.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { InstanceBudget } from './instance-budget.ts';
import { replicaCard, type CardReplicas } from './instances/card-replicas.ts';
import { CopiesView } from './instances/copies-view.ts';
import { Placer } from './instances/placer.ts';
import { areSteadyReplicas } from './instances/steady-replicas.ts';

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
  /** Once the application has drawn the copies with a material of its own, the processor poses and deforms them. */
  private needsExactShape = false;
  private item!: DrawnItem;
  private context!: ViewContext;
  /** Up to so many replicas, a frame needs no new drawable. */
  private steadyUpTo = -1;

  constructor(private readonly parent: Object3D) {}

  get omitted(): number {
    return this.card?.omitted ?? this.leftOut;
  }

  get copied(): readonly ShownCopies[] {
    return this.card?.copied ?? this.shown;
  }

  update(drawable: InstancesDrawable, context: ViewContext): void {
    this.item = drawable.item;
    this.context = context;
    const room = this.updateCard(drawable, context) ?? this.updateOwn(drawable, context);
    const isWaiting = !this.card && this.wantsCard(context);
    const most = isWaiting ? Math.min(room, replicaCard.leastCount - 1) : room;
    this.steadyUpTo = drawable.count() <= most && areSteadyReplicas(drawable) ? most : -1;
  }

  advance(): boolean {
    if (this.steadyUpTo < 0) return false;
    const cloud = cloudOf(this.item, 'particles');
    if (cloud().count > this.steadyUpTo) return false;
    if (this.card) return this.card.advance(cloud);
    this.placers[0].advance(cloud());
    return this.views.every((view) => view.advance());
  }

  dispose(): void {
    this.dropOwn();
    this.card?.dispose();
    this.card = undefined;
  }

  /** Gives how many instances the limits have room for. */
  private updateOwn(drawable: InstancesDrawable, { limits, resources }: ViewContext): number {
    const { placers, views } = this;
    let placed = 0;
    const budget = new InstanceBudget(limits, (each, share) =>
      (placers[placed++] ??= new Placer()).place(each, share),
    );
    const { instances, room } = budget.fit(drawable);
    this.leftOut = totalInstancesOf(drawable) - instances;
    placers.length = placed;
    const all = flattenInstances(drawable, (each) => budget.fit(each).sets);
    for (const view of views.splice(all.length)) view.dispose();
    this.shown = all.flatMap((copies, at) => {
      const mesh = this.needsExactShape ? { ...copies.mesh, undeformed: undefined } : copies.mesh;
      views[at] ??= new CopiesView(this.parent, at, this.leaveCard);
      return views[at].update(drawable.item, { ...copies, mesh }, resources);
    });
    return room;
  }

  /** The same, if the card poses the replicas; and otherwise nothing. */
  private updateCard(drawable: InstancesDrawable, context: ViewContext): number | undefined {
    if (context.resources.isEdited) this.isTurnedDown = false;
    const isWanted = this.wantsCard(context);
    if (!this.card && isWanted && drawable.count() >= replicaCard.leastCount) {
      if (!replicaCard.create) fetching ??= fetchCardCode();
      this.card = replicaCard.create?.(this.parent, this.leaveCard);
    }
    if (!this.card) return undefined;
    if (isWanted && this.card.update(drawable, context)) {
      this.dropOwn();
      return this.card.room;
    }
    this.card.dispose();
    this.card = undefined;
    this.isTurnedDown = true;
    return undefined;
  }

  /** Replicas that stand still are posed once, by the processor. Limits below the least count are for a machine without a card. */
  private wantsCard({ limits }: ViewContext): boolean {
    const { item } = this;
    if (this.isTurnedDown || this.needsExactShape || item.draws.kind !== 'replicas') return false;
    return limits.points > replicaCard.leastCount && item.isTimed('particles');
  }

  private readonly leaveCard = (): void => {
    if (this.needsExactShape) return;
    this.needsExactShape = true;
    // The renderer is still using the buffers.
    queueMicrotask(() => this.context.redraw());
  };

  private dropOwn(): void {
    for (const view of this.views.splice(0)) view.dispose();
    this.placers.length = 0;
    this.shown = [];
  }
}
