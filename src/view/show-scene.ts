// Shows a scene that an application has opened itself. Unlike the player, it cannot wait for code to load.

import type { Object3D } from 'three';
import { LiveScene } from '../scene/live-scene.ts';
import type { Scene } from '../scene/public.ts';
import { installAllParts } from './all-parts.ts';
import { LiveView, type SceneView, type ViewOptions } from './scene-view.ts';

/** Adds a scene to a three.js scene or object. It is current each time that is rendered. */
export function showScene(scene: Scene, parent: Object3D, options: ViewOptions = {}): SceneView {
  if (!(scene instanceof LiveScene))
    throw new TypeError('expected a scene from createScene or openScene');
  installAllParts();
  const view = new LiveView(scene, options);
  parent.add(view.object);
  view.update();
  return view;
}
