// What each kind of drawable has in the three.js binding.

import type { InstancedMesh } from 'three';
import type { Geometry } from '../geometry/geometry.ts';
import type { Drawable, EnvironmentDrawable } from '../scene/drawables/drawable.ts';
import type { Resources } from './resources.ts';

/** The most that one item draws of its particles or instances. */
export interface Limits {
  readonly points: number;
  readonly triangles: number;
}

export interface ViewContext {
  readonly resources: Resources;
  readonly limits: Limits;
  /** The one that counts. */
  readonly environment?: EnvironmentDrawable;
  /** Visits every item now, and tells an application that draws on demand. */
  redraw(): void;
}

/** A mesh that is copied, and an object whose matrices place the copies. */
export interface ShownCopies {
  readonly geometry: Geometry;
  readonly copies: InstancedMesh;
}

/** Keeps three.js objects in step with a drawable. It is made with its item's object, and may add children to that. */
export interface DrawableView<Shown extends Drawable> {
  /** How many particles or instances the limits have left out. */
  readonly omitted?: number;
  readonly copied?: readonly ShownCopies[];
  /** Whether the children that it adds all use their item's own `matrixWorld`. */
  readonly sharesWorldMatrix?: boolean;
  update(drawable: Shown, context: ViewContext): void;
  /**
   * For when only the time has changed: goes on from what it kept at the last `update`, so that no drawable has to
   * be made. Says whether that was enough. If it was not, `update` follows.
   */
  advance?(context: ViewContext): boolean;
  /** Takes away the children that it has added. */
  dispose?(): void;
}
