// The three.js object of one item, and the views of the drawables that the item gives.

import { Group, Object3D, PerspectiveCamera } from 'three';
import type { Warn } from '../core/errors.ts';
import type { Draws } from '../kit/draws.ts';
import type { Drawable, DrawableOf } from '../scene/drawables/drawable.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';
import { shownDrawablesOf } from '../scene/drawables/list.ts';
import { BackdropView } from './backdrop-view.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { InstancesView } from './instances-view.ts';
import { MeshView } from './mesh-view.ts';
import { CameraView, createLight, LightView } from './optics-views.ts';
import { PointsView } from './points-view.ts';

type Kind = Drawable['kind'];

const VIEWS: { [Each in Kind]: new (object: Object3D) => DrawableView<DrawableOf<Each>> } = {
  mesh: MeshView,
  instances: InstancesView,
  points: PointsView,
  light: LightView,
  camera: CameraView,
  environment: BackdropView,
};

const KINDS = Object.keys(VIEWS) as Kind[];

function objectFor(draws: Draws): Object3D {
  if (draws.kind === 'light') return createLight(draws.shape);
  if (draws.kind === 'camera') return new PerspectiveCamera();
  return draws.kind === 'locator' ? new Object3D() : new Group();
}

export class ItemView {
  readonly object: Object3D;
  private readonly views: Partial<Record<Kind, DrawableView<Drawable>>> = {};
  private isRefused = false;

  /** `item` may be replaced by the same item of a later plan. */
  constructor(
    public item: DrawnItem,
    private readonly warn: Warn,
  ) {
    this.object = objectFor(item.draws);
    this.object.matrixAutoUpdate = false;
    this.object.userData.item = item.id;
  }

  /** How many particles or instances the limits have left out. */
  get omitted(): number {
    return (this.views.points?.omitted ?? 0) + (this.views.instances?.omitted ?? 0);
  }

  /** Its instances, as they were last shown. */
  get copied(): readonly ShownCopies[] {
    return this.views.instances?.copied ?? [];
  }

  /** Whether it draws anything that has an extent, as a camera or an empty mesh does not. */
  get hasContent(): boolean {
    return this.object.children.some((child) => 'geometry' in child);
  }

  update(context: ViewContext): void {
    const { item, object, views } = this;
    const { evaluator, placed, matrixPort, visiblePort } = item;
    if (matrixPort) {
      const address = evaluator.locate(placed, matrixPort);
      object.matrix.fromArray(evaluator.machine.numbers, address);
    } else object.matrix.identity();
    object.matrixWorldNeedsUpdate = true;
    if (visiblePort) {
      const address = evaluator.locate(placed, visiblePort);
      object.visible = evaluator.machine.numbers[address] !== 0;
    }
    // What is hidden asks for no geometry, so none is built for it (E5).
    if (item.draws.kind === 'locator' || (!object.visible && item.contentPath)) return;

    const drawables = this.drawables();
    for (const kind of KINDS) {
      if (!views[kind] || drawables.some((drawable) => drawable.kind === kind)) continue;
      views[kind].dispose?.();
      views[kind] = undefined;
    }
    for (const drawable of drawables) {
      const view: DrawableView<Drawable> = (views[drawable.kind] ??= new VIEWS[drawable.kind](
        object,
      ));
      view.update(drawable, context);
    }
  }

  dispose(): void {
    for (const view of Object.values(this.views)) view?.dispose?.();
  }

  /** A refusal is reported once, and not for each frame. */
  private drawables(): Drawable[] {
    const wasRefused = this.isRefused;
    this.isRefused = false;
    return shownDrawablesOf(this.item, ({ message }) => {
      if (!wasRefused) this.warn(message);
      this.isRefused = true;
    });
  }
}
