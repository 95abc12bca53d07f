// The view for each kind of drawable. The player fetches those of points and instances only for a scene that has them.

import type { Object3D } from 'three';
import type { Drawable, DrawableOf } from '../scene/drawables/drawable.ts';
import { BackdropView } from './backdrop-view.ts';
import type { DrawableView } from './drawable-view.ts';
import { MeshView } from './mesh-view.ts';
import { CameraView, LightView } from './optics-views.ts';

export type Kind = Drawable['kind'];

/** `all-parts.ts` and `player/late-parts.ts` fill in the rest. */
export const views: {
  [Each in Kind]: (new (object: Object3D) => DrawableView<DrawableOf<Each>>) | undefined;
} = {
  mesh: MeshView,
  instances: undefined,
  points: undefined,
  light: LightView,
  camera: CameraView,
  environment: BackdropView,
};

export const KINDS = Object.keys(views) as Kind[];

export function createView(kind: Kind, object: Object3D): DrawableView<Drawable> {
  const View = views[kind];
  if (!View) throw new Error(`the view of ${kind} has not been loaded`);
  return new View(object);
}
