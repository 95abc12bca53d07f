// The three.js object of one item, and the views of the drawables that the item gives.

import { Group, Object3D, PerspectiveCamera } from 'three';
import type { Warn } from '../core/errors.ts';
import type { Machine } from '../graph/evaluate/machine.ts';
import type { Draws } from '../kit/draws.ts';
import type { Drawable } from '../scene/drawables/drawable.ts';
import type { DrawnItem } from '../scene/drawables/drawn-item.ts';
import { shownDrawablesOf } from '../scene/drawables/list.ts';
import type { DrawableView, ShownCopies, ViewContext } from './drawable-view.ts';
import { createView, KINDS, type Kind } from './drawable-views.ts';
import { createLight } from './optics-views.ts';
import type { ViewRoot } from './view-root.ts';

function objectFor(draws: Draws): Object3D {
  if (draws.kind === 'light') return createLight(draws.shape);
  if (draws.kind === 'camera') return new PerspectiveCamera();
  return draws.kind === 'locator' ? new Object3D() : new Group();
}

/** What the view of an item needs of the view of its scene. */
export interface ItemHost extends ViewContext {
  readonly root: ViewRoot;
  readonly warn: Warn;
  /** Hears that an item's object has been made on demand. */
  admit(view: ItemView): void;
}

export class ItemView {
  private made?: Object3D;
  private readonly views: Partial<Record<Kind, DrawableView<Drawable>>> = {};
  /** The same as `views`, as a list. */
  private viewList: DrawableView<Drawable>[] = [];
  private isRefused = false;
  /** Whether the drawables are those of the time before this one, so that the views can go on from them. */
  private canAdvance = false;
  /** Where its world matrix is in the evaluator's memory; or 0, if it must be asked for each time. */
  private address = 0;
  /** The elements of the object's two matrices. */
  private local: number[] = [];
  private world: number[] = [];
  /** Whether nothing but those two has to follow a move. */
  private movesAlone = true;
  /** What the scene says. An application may hide the object besides. */
  private isVisible = true;
  private isAdded = false;

  /** `item` may be replaced by the same item of a later plan. */
  constructor(
    public item: DrawnItem,
    private readonly host: ItemHost,
  ) {
    if (item.draws.kind !== 'locator') this.make();
  }

  /** A locator or a joint draws nothing, so it has no object until one is asked for. */
  get object(): Object3D {
    if (this.made) return this.made;
    const object = this.make();
    this.host.admit(this);
    return object;
  }

  get isMade(): boolean {
    return this.made !== undefined;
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
    return this.made?.children.some((child) => 'geometry' in child) ?? false;
  }

  /** Brings all of it up to date, after an edit. */
  update(): void {
    const { item, made: object, host } = this;
    if (!object) return;
    const { evaluator, placed, matrixPort } = item;
    // An application may take it out afterwards.
    if (!this.isAdded) host.root.object.add(object);
    this.isAdded = true;
    object.name = item.name;
    const isEager = matrixPort && !evaluator.isLazy(placed, matrixPort);
    this.address = isEager ? evaluator.locate(placed, matrixPort) : 0;
    this.canAdvance = false;
    if (!matrixPort) object.matrix.identity();
    this.move(evaluator.machine);
    this.readVisibility();
    this.draw(false);
  }

  /** The machine is the evaluator's, and must be settled. Its memory may grow from one item to the next. */
  move({ numbers }: Machine): void {
    const { address, local, world } = this;
    if (address && this.movesAlone && this.host.root.isNeutral) {
      // Adding zero turns −0 into 0, as a product with the identity would.
      for (let at = 0; at < 16; at++) world[at] = (local[at] = numbers[address + at]) + 0;
      return;
    }
    const { evaluator, placed, matrixPort } = this.item;
    if (matrixPort) {
      const first = address || evaluator.locate(placed, matrixPort);
      this.object.matrix.fromArray(evaluator.machine.numbers, first);
    }
    this.object.updateMatrixWorld(true);
  }

  /** Shows or hides it, and draws what was not kept up to date while it was hidden. */
  blink(): void {
    const wasVisible = this.isVisible;
    this.readVisibility();
    if (this.isVisible && !wasVisible) this.draw(false);
  }

  /** Brings what it draws up to date. With `isTimeAlone`, nothing but the time has changed. */
  draw(isTimeAlone: boolean): void {
    const { item, object } = this;
    // What is hidden asks for no geometry, so none is built for it (E5).
    const isIdle = item.draws.kind === 'locator' || (!this.isVisible && item.contentPath);
    if (!isIdle && !(isTimeAlone && this.advance())) this.updateViews();
    this.canAdvance = !isIdle && this.viewList.length > 0;
    if (!this.movesAlone) object.updateMatrixWorld(true);
  }

  dispose(): void {
    for (const view of this.viewList) view.dispose?.();
    if (this.made) this.made.parent = null;
  }

  private make(): Object3D {
    const object = objectFor(this.item.draws);
    object.matrixAutoUpdate = false;
    object.userData.item = this.item.id;
    this.local = object.matrix.elements;
    this.world = object.matrixWorld.elements;
    this.host.root.watch(object);
    // An application may aim a light by its target.
    for (const child of object.children) this.host.root.follow(child);
    return (this.made = object);
  }

  private readVisibility(): void {
    const { evaluator, placed, visiblePort } = this.item;
    if (!visiblePort) return;
    const address = evaluator.locate(placed, visiblePort);
    const isVisible = evaluator.machine.numbers[address] !== 0;
    if (isVisible !== this.isVisible) this.object.visible = isVisible;
    this.isVisible = isVisible;
  }

  private advance(): boolean {
    if (!this.canAdvance) return false;
    for (const view of this.viewList) if (!view.advance?.(this.host)) return false;
    return true;
  }

  private updateViews(): void {
    const { object, views, host } = this;
    const drawables = this.drawables();
    for (const kind of KINDS) {
      if (!views[kind] || drawables.some((drawable) => drawable.kind === kind)) continue;
      views[kind].dispose?.();
      delete views[kind];
    }
    for (const drawable of drawables) {
      const view = (views[drawable.kind] ??= createView(drawable.kind, object));
      view.update(drawable, host);
    }
    this.viewList = Object.values(views);
    this.movesAlone = this.viewList.every((view) => view.sharesWorldMatrix);
    for (const child of object.children) host.root.watch(child);
  }

  /** A refusal is reported once, and not for each frame. */
  private drawables(): Drawable[] {
    const wasRefused = this.isRefused;
    this.isRefused = false;
    return shownDrawablesOf(this.item, ({ message }) => {
      if (!wasRefused) this.host.warn(message);
      this.isRefused = true;
    });
  }
}
