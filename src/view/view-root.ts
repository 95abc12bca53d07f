// The group that holds a view's objects. three.js would multiply the matrices of all of them in each frame, so
// this group goes through them only after it has moved, and otherwise through what an application has attached.

import { Group, Matrix4, type Object3D } from 'three';

const IDENTITY = new Matrix4();
/** Whoever calls one of these gets every item. The renderer does not use them to draw. */
const SEARCHES = [
  'clone',
  'toJSON',
  'traverse',
  'traverseVisible',
  'getObjectByProperty',
  'getObjectsByProperty',
] as const;

export class ViewRoot {
  readonly object = new Group();
  /** Whether the next update of the world matrices must go through every object. */
  isStale = true;
  /** How many updates have gone through every object. */
  walks = 0;
  /** While it is on, whatever is added to a watched object is the view's own. */
  isBuilding = false;
  private isAtOrigin = true;
  /** Whether an application has taken an object out, and so may have given it another parent. */
  private hasLostChild = false;
  private readonly lastWorld = new Matrix4();
  private readonly attached = new Set<Object3D>();

  /** `update` brings the objects up to date. `complete` makes those that are only made on demand. */
  constructor(update: () => void, complete: () => void) {
    const { object } = this;
    this.watch(object);
    object.addEventListener('childremoved', () => (this.hasLostChild = true));
    // The renderer calls this before each picture, so the view needs no call from the application.
    object.updateMatrixWorld = () => {
      this.placeSelf(false);
      update();
      this.placeChildren();
    };
    // Boxes and world positions are measured with this, also right after the group has been moved.
    object.updateWorldMatrix = (updatesParents, updatesChildren) => {
      if (this.placeSelf(updatesParents) || updatesChildren) this.placeChildren();
    };
    for (const name of SEARCHES) {
      const search = Group.prototype[name] as (...args: unknown[]) => unknown;
      Object.assign(object, {
        [name]: (...args: unknown[]) => {
          complete();
          return search.apply(object, args);
        },
      });
    }
  }

  /** Whether each item's world matrix is sure to be the same as its own matrix. */
  get isNeutral(): boolean {
    return this.isAtOrigin && !this.hasLostChild;
  }

  /** From now on, what an application adds to this object is updated in each frame. */
  watch(object: Object3D): void {
    object.addEventListener('childadded', this.onAdded);
  }

  /** Updates this object and all under it in each frame, for as long as it is in the group. */
  follow(object: Object3D): void {
    this.attached.add(object);
  }

  /** It is an ordinary, empty group afterwards. */
  dispose(): void {
    for (const name of [...SEARCHES, 'updateMatrixWorld', 'updateWorldMatrix'])
      Reflect.deleteProperty(this.object, name);
    this.attached.clear();
    this.object.clear().removeFromParent();
  }

  private readonly onAdded = ({ child }: { child: Object3D }): void => {
    if (!this.isBuilding) this.follow(child);
  };

  /** Says whether it has moved. */
  private placeSelf(updatesParents: boolean): boolean {
    const { object, lastWorld } = this;
    Group.prototype.updateWorldMatrix.call(object, updatesParents, false, true);
    if (lastWorld.equals(object.matrixWorld)) return false;
    lastWorld.copy(object.matrixWorld);
    this.isAtOrigin = lastWorld.equals(IDENTITY);
    this.isStale = true;
    return true;
  }

  private placeChildren(): void {
    if (this.isStale) {
      this.isStale = false;
      this.walks++;
      for (const child of this.object.children) child.updateMatrixWorld(true);
    } else this.attached.forEach(this.placeAttached);
  }

  private readonly placeAttached = (object: Object3D): void => {
    let ancestor = object.parent;
    while (ancestor && ancestor !== this.object) ancestor = ancestor.parent;
    if (ancestor) object.updateMatrixWorld(true);
    else this.attached.delete(object);
  };
}
