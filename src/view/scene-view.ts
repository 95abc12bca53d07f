// Shows a scene as three.js objects. They are a view only: each takes its world matrix from the
// evaluator, so they lie side by side in one group and three.js composes no transforms for them.

import { Group, type Object3D } from 'three';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { EnvironmentDrawable } from '../scene/drawables/drawable.ts';
import { drawnItemsOf, environmentItemOf } from '../scene/drawables/drawn-item.ts';
import { environmentOf } from '../scene/drawables/optics.ts';
import { LiveScene } from '../scene/live-scene.ts';
import type { Scene } from '../scene/public.ts';
import type { Limits } from './drawable-view.ts';
import { ItemView } from './item-view.ts';
import { Resources } from './resources.ts';

export interface SceneView {
  /** Holds the whole scene. Move it, or hide it, like any other object. */
  readonly object: Object3D;
  /** The object that shows an item, by id or name: for example a camera to render with. */
  objectOf(item: string): Object3D | undefined;
  /** Takes the scene out of its parent, and frees what it holds on the graphics card. */
  dispose(): void;
}

export interface ViewOptions {
  /** Called when a texture has been decoded, for applications that draw only on demand. */
  readonly onLoad?: () => void;
}

/** @internal */
export class LiveView implements SceneView {
  readonly object = new Group();
  entries = new Map<string, ItemView>();
  limits: Limits = { points: Infinity, triangles: Infinity };
  readonly resources: Resources;
  environment?: EnvironmentDrawable;
  private readonly stopObserving: () => void;
  private overrides = 0;
  private evaluator?: Evaluator;
  private revision = 0;

  constructor(
    private readonly scene: LiveScene,
    { onLoad }: ViewOptions,
  ) {
    this.resources = new Resources(scene.warn, () => {
      this.invalidate();
      onLoad?.();
    });
    this.stopObserving = scene.composed.observe(() => this.invalidate());
    // The renderer calls this before each picture, so the view needs no call from the application.
    this.object.updateMatrixWorld = (force) => {
      this.update();
      Group.prototype.updateMatrixWorld.call(this.object, force);
    };
  }

  objectOf(item: string): Object3D | undefined {
    this.object.updateMatrixWorld();
    return this.entries.get(this.scene.composed.find(item).id)?.object;
  }

  /** Those that stand somewhere, and are not hidden. */
  shown(): ItemView[] {
    return [...this.entries.values()].filter(
      ({ item, object }) => item.draws.kind !== 'environment' && object.visible,
    );
  }

  invalidate(): void {
    this.resources.isEdited = true;
    this.revision = 0;
  }

  /** Says whether anything may have changed. */
  update(): boolean {
    const { evaluator, overrides } = this.scene.evaluation;
    if (overrides.revision !== this.overrides || evaluator !== this.evaluator) this.invalidate();
    this.overrides = overrides.revision;
    if (evaluator === this.evaluator && evaluator.revision === this.revision) return false;
    if (evaluator !== this.evaluator) this.adopt(evaluator);
    this.revision = evaluator.revision;

    const environment = environmentItemOf(evaluator);
    this.environment = environment && environmentOf(environment);
    this.resources.surroundings.update(this.environment, this.resources.images);
    for (const view of this.entries.values()) view.update(this);
    this.resources.sweep();
    return true;
  }

  dispose(): void {
    for (const view of this.entries.values()) view.dispose();
    this.entries.clear();
    this.stopObserving();
    this.resources.sweep();
    this.object.updateMatrixWorld = Group.prototype.updateMatrixWorld;
    this.object.clear().removeFromParent();
  }

  /** Items keep their objects from one plan to the next. */
  private adopt(evaluator: Evaluator): void {
    const earlier = this.entries;
    this.entries = new Map();
    this.evaluator = evaluator;
    for (const [id, item] of drawnItemsOf(evaluator)) {
      let view = earlier.get(id);
      if (view?.item.draws === item.draws) earlier.delete(id);
      else {
        view = new ItemView(item, this.scene.warn);
        this.object.add(view.object);
      }
      view.item = item;
      view.object.name = item.name;
      this.entries.set(id, view);
    }
    // Taking them out one by one would take quadratic time.
    for (const view of earlier.values()) {
      view.dispose();
      view.object.parent = null;
    }
    this.object.children = this.object.children.filter((child) => child.parent);
  }
}

/** Adds a scene to a three.js scene or object. It is current each time that is rendered. */
export function showScene(scene: Scene, parent: Object3D, options: ViewOptions = {}): SceneView {
  if (!(scene instanceof LiveScene))
    throw new TypeError('expected a scene from createScene or openScene');
  const view = new LiveView(scene, options);
  parent.add(view.object);
  view.update();
  return view;
}
