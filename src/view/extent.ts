// A box round some items, cheap enough for each frame. Those that stand still are measured once.

import { Box3, Vector3, type Object3D } from 'three';
import type { ItemView } from './item-view.ts';

const box = new Box3();
const point = new Vector3();

/** Of the surfaces, and of the origins for when there are no surfaces. */
class Boxes {
  readonly surfaces = new Box3();
  readonly origins = new Box3();

  add({ object }: ItemView): void {
    if (!object.visible) return;
    this.origins.expandByPoint(point.setFromMatrixPosition(object.matrix));
    for (const part of object.children) expandLoosely(this.surfaces, part);
  }
}

/** What the graphics card deforms or places has a `looseBox`, which is known without computing its exact shape. */
function expandLoosely(bounds: Box3, part: Object3D): void {
  const loose = part.userData.looseBox as Box3 | undefined;
  if (loose) bounds.union(box.copy(loose).applyMatrix4(part.matrixWorld));
  else bounds.expandByObject(part);
}

export class Extent {
  private readonly moving: ItemView[];
  private still?: Boxes;
  private readonly all = new Boxes();

  constructor(
    private readonly views: readonly ItemView[],
    private readonly animated: ReadonlySet<ItemView>,
  ) {
    this.moving = views.filter((view) => animated.has(view));
  }

  /** Nothing, if none of the items is visible. The box is written again by the next call. */
  measure(): Box3 | undefined {
    const { all } = this;
    const still = (this.still ??= this.measureStill());
    all.surfaces.copy(still.surfaces);
    all.origins.copy(still.origins);
    for (const view of this.moving) all.add(view);
    if (all.origins.isEmpty()) return undefined;
    return all.surfaces.isEmpty() ? all.origins : all.surfaces;
  }

  private measureStill(): Boxes {
    const still = new Boxes();
    for (const view of this.views) if (!this.animated.has(view)) still.add(view);
    return still;
  }
}
