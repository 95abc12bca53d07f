// Shows a scene as three.js objects. They are a view only: each takes its world matrix from the
// evaluator, so they lie side by side in one group and three.js composes no transforms for them.
// After an edit every item is visited. After a change of time, or of a handle, only those that it reaches are.

import type { Object3D } from 'three';
import type { Warn } from '../core/errors.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { EnvironmentDrawable } from '../scene/drawables/drawable.ts';
import { drawnItemsOf, environmentItemOf } from '../scene/drawables/drawn-item.ts';
import { environmentOf } from '../scene/drawables/optics.ts';
import type { LiveScene } from '../scene/live-scene.ts';
import type { Limits } from './drawable-view.ts';
import { ItemView, type ItemHost } from './item-view.ts';
import { Pool } from './pool.ts';
import { ReachedItems } from './reached-items.ts';
import { Resources } from './resources.ts';
import { ViewRoot } from './view-root.ts';

export interface SceneView {
  /** Holds the whole scene. Move it, or hide it, like any other object. */
  readonly object: Object3D;
  /** The object that shows an item, by id or name: for example a camera to render with. */
  objectOf(item: string): Object3D | undefined;
  /** Takes the scene out of its parent, and frees what it holds on the graphics card. */
  dispose(): void;
}

export interface ViewOptions {
  /** Called when the picture changes by itself, as when a texture has been decoded. It is for applications that draw only on demand. */
  readonly onLoad?: () => void;
}

/** @internal */
export class LiveView implements SceneView, ItemHost {
  readonly root = new ViewRoot(
    () => this.update(),
    () => this.makeAllObjects(),
  );
  readonly object = this.root.object;
  entries = new Map<string, ItemView>();
  limits: Limits = { points: Infinity, triangles: Infinity };
  readonly resources: Resources;
  readonly warn: Warn;
  environment?: EnvironmentDrawable;
  /** It rises with each update in which more than the time has changed. */
  edits = 0;
  private readonly stopObserving: () => void;
  private evaluator!: Evaluator;
  /** The counts of the evaluator and of the overrides, as they were at the last update. */
  private revision = 0;
  private overrides = { revision: 0, turnover: 0 };
  private isInvalid = true;
  private isDisposed = false;
  /** What the time reaches, and what the time and the handles reach. Each is found when it is first needed. */
  private timed?: ReachedItems;
  private steered?: ReachedItems;

  constructor(
    private readonly scene: LiveScene,
    private readonly options: ViewOptions,
  ) {
    this.warn = scene.warn;
    this.resources = new Resources(scene.warn, () => {
      this.invalidate();
      options.onLoad?.();
    });
    this.stopObserving = scene.composed.observe(() => this.invalidate());
  }

  /** The items that time can change, as of the last update. */
  get animated(): ReachedItems {
    return (this.timed ??= new ReachedItems(this.evaluator, this.entries.values()));
  }

  objectOf(item: string): Object3D | undefined {
    this.object.updateMatrixWorld();
    const object = this.entries.get(this.scene.composed.find(item).id)?.object;
    // The application may place it or its parts by itself, as controls do with a camera.
    if (object) this.root.follow(object);
    return object;
  }

  /** Those that stand somewhere, and are not hidden. It makes the objects of all locators. */
  shown(): ItemView[] {
    return [...this.entries.values()].filter(
      ({ item, object }) => item.draws.kind !== 'environment' && object.visible,
    );
  }

  admit(view: ItemView): void {
    this.update();
    if (this.entries.get(view.item.id) !== view) return;
    this.root.isBuilding = true;
    view.update();
    this.root.isBuilding = false;
    this.timed = this.steered = undefined;
  }

  /** The next update visits every item. */
  invalidate(): void {
    this.isInvalid = true;
  }

  redraw(): void {
    if (this.isDisposed) return;
    this.invalidate();
    this.update();
    this.options.onLoad?.();
  }

  /** Says whether anything may have changed. */
  update(): boolean {
    const { root, resources, overrides: seen } = this;
    const { evaluator, overrides } = this.scene.evaluation;
    const isEdited =
      this.isInvalid || evaluator !== this.evaluator || overrides.turnover !== seen.turnover;
    const isSteered = overrides.revision !== seen.revision;
    if (root.isBuilding || !(isEdited || isSteered || evaluator.revision !== this.revision))
      return false;
    this.isInvalid = false;
    this.revision = evaluator.revision;
    seen.revision = overrides.revision;
    seen.turnover = overrides.turnover;
    resources.isEdited = isEdited || isSteered;
    if (resources.isEdited) this.edits++;
    if (isEdited) this.timed = this.steered = undefined;

    root.isBuilding = true;
    try {
      if (evaluator !== this.evaluator) this.adopt(evaluator);
      if (isEdited || !this.visitReached(isSteered)) this.visitAll();
    } finally {
      root.isBuilding = false;
    }
    return true;
  }

  dispose(): void {
    this.isDisposed = true;
    for (const view of this.entries.values()) view.dispose();
    this.entries.clear();
    this.stopObserving();
    this.resources.begin();
    this.resources.sweep();
    this.root.dispose();
  }

  private makeAllObjects(): Object3D[] {
    this.update();
    return Array.from(this.entries.values(), ({ object }) => object);
  }

  private visitAll(): void {
    const { resources } = this;
    resources.begin();
    this.updateEnvironment();
    for (const view of this.entries.values()) view.update();
    resources.sweep();
    this.root.isStale = true;
  }

  /** Says whether that was enough. It is not if a resource was made, since only a visit to all can free the old one. */
  private visitReached(isSteered: boolean): boolean {
    const { evaluator, resources } = this;
    const { moving, blinking, changing, steered, changesEnvironment } = isSteered
      ? (this.steered ??= new ReachedItems(
          evaluator,
          this.entries.values(),
          this.scene.evaluation.overrides.list(),
        ))
      : this.animated;
    const { made } = Pool;
    if (changesEnvironment) this.updateEnvironment();
    if (!resources.refresh(evaluator)) return false;
    evaluator.settle();
    for (const view of moving) view.move(evaluator.machine);
    for (const view of blinking) view.blink();
    for (const view of changing) view.draw(!steered.has(view));
    return Pool.made === made;
  }

  private updateEnvironment(): void {
    const { resources } = this;
    const { surroundings, images } = resources;
    const { key } = surroundings;
    const item = environmentItemOf(this.evaluator);
    this.environment = item && environmentOf(item);
    surroundings.update(this.environment, images);
    if (surroundings.key !== key) resources.isEdited = true;
  }

  /** Items keep their objects from one plan to the next. */
  private adopt(evaluator: Evaluator): void {
    const earlier = this.entries;
    this.entries = new Map();
    this.evaluator = evaluator;
    for (const [id, item] of drawnItemsOf(evaluator)) {
      let view = earlier.get(id);
      if (view?.item.draws === item.draws) earlier.delete(id);
      else view = new ItemView(item, this);
      view.item = item;
      this.entries.set(id, view);
    }
    // Taking them out one by one would take quadratic time.
    for (const view of earlier.values()) view.dispose();
    this.object.children = this.object.children.filter((child) => child.parent);
  }
}
