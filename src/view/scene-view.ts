// Shows a scene as three.js objects. They are a view only: each takes its world matrix from the
// evaluator, so they lie side by side in one group and three.js composes no transforms for them.

import { Group, type Object3D } from 'three';
import type { Scene } from '../scene/public.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Port } from '../kit/ports.ts';
import { LiveScene } from '../scene/live-scene.ts';
import { Prototypes } from '../scene/replicas.ts';
import { actorsOf, type Actor } from '../scene/stage.ts';
import { createFigure, type Figure, type Limits } from './figures.ts';
import { Resources } from './resources.ts';

const COSTLY = new Set(['mesh', 'points', 'replicator']);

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
export interface Entry {
  readonly actor: Actor;
  readonly figure: Figure;
  readonly ports: { matrix?: Port; visible?: Port };
}

/** @internal */
export class LiveView implements SceneView {
  readonly object = new Group();
  entries = new Map<string, Entry>();
  limits: Limits = { points: Infinity, triangles: Infinity };
  readonly resources: Resources;
  environment?: Actor;
  private readonly stopObserving: () => void;
  private overrides = 0;
  private prototypes = new Prototypes(new Map());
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
    return this.entries.get(this.scene.composed.find(item).id)?.figure.object;
  }

  /** Those that stand somewhere, and are not hidden. */
  shown(): Entry[] {
    return [...this.entries.values()].filter(
      ({ actor, figure }) => actor.role !== 'environment' && figure.object.visible,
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
    if (evaluator !== this.evaluator) this.recast(evaluator);
    this.revision = evaluator.revision;

    const { resources, prototypes, limits, environment } = this;
    const setting = { resources, prototypes, limits, environment };
    resources.surroundings.update(environment, resources.images);
    for (const { actor, figure, ports } of this.entries.values()) {
      const { object } = figure;
      if (ports.matrix) {
        const matrix = evaluator.locate(actor.placed, ports.matrix);
        object.matrix.fromArray(evaluator.machine.numbers, matrix);
        object.matrixWorldNeedsUpdate = true;
      }
      if (ports.visible) {
        const visible = evaluator.locate(actor.placed, ports.visible);
        object.visible = evaluator.machine.numbers[visible] !== 0;
      }
      // What is hidden asks for no geometry, so none is built for it (E5).
      if (object.visible || !COSTLY.has(actor.role)) figure.update(actor, setting);
    }
    this.resources.sweep();
    return true;
  }

  dispose(): void {
    for (const { figure } of this.entries.values()) figure.dispose?.();
    this.entries.clear();
    this.stopObserving();
    this.resources.sweep();
    this.object.updateMatrixWorld = Group.prototype.updateMatrixWorld;
    this.object.clear().removeFromParent();
  }

  /** Items keep their objects from one plan to the next. */
  private recast(evaluator: Evaluator): void {
    const earlier = this.entries;
    this.entries = new Map();
    this.evaluator = evaluator;
    const actors = actorsOf(evaluator);
    this.environment = actors.find(({ role }) => role === 'environment');
    this.prototypes = new Prototypes(new Map(actors.map((actor) => [actor.id, actor])));
    for (const actor of actors) {
      const { item } = actor.placed;
      const kept = earlier.get(item.id);
      const figure = kept?.actor.role === actor.role ? kept.figure : createFigure(actor.role);
      if (figure === kept?.figure) earlier.delete(item.id);
      else this.object.add(figure.object);
      Object.assign(figure.object, { name: item.name, matrixAutoUpdate: false });
      figure.object.userData.item = item.id;
      const { ports: all } = actor.placed.layout;
      const isPlaced = actor.role !== 'environment' && actor.role !== 'points';
      const ports = isPlaced
        ? { matrix: all.get('worldMatrix'), visible: all.get('worldVisible') }
        : { visible: actor.role === 'points' ? all.get('visible') : undefined };
      this.entries.set(item.id, { actor, figure, ports });
    }
    for (const { figure } of earlier.values()) {
      figure.dispose?.();
      figure.object.parent = null;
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
