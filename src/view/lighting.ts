// What the viewport adds to a scene's own light: a studio, shadows that fit, and a lamp when it has none.

import * as THREE from 'three';
import { DirectionalLight, Light, Sphere, Vector3, Box3, type Scene } from 'three';
import type { WebGPURenderer } from 'three/webgpu';
import { DIMMED, KEY_LIGHT } from '../scene/studio.ts';
import type { ItemView } from './item-view.ts';
import type { LiveView } from './scene-view.ts';

const TONE_MAPPINGS: Record<string, THREE.ToneMapping> = {
  neutral: THREE.NeutralToneMapping,
  agx: THREE.AgXToneMapping,
  aces: THREE.ACESFilmicToneMapping,
  reinhard: THREE.ReinhardToneMapping,
  none: THREE.LinearToneMapping,
};

/** In sizes of the scene. */
const FAR = 1000;

export class Lighting {
  private readonly lamp = new DirectionalLight(0xffffff, KEY_LIGHT.intensity);

  constructor(
    world: Scene,
    private readonly view: LiveView,
  ) {
    this.lamp.castShadow = true;
    world.add(this.lamp, this.lamp.target);
    this.setStudio(1);
  }

  update(renderer: WebGPURenderer, shown = this.view.shown()): void {
    const { view, lamp } = this;
    const { environment } = view;
    const objects = [...view.entries.values()].map(({ object }) => object);
    const lights = objects.filter(
      (object) => object instanceof Light && object.visible,
    ) as DirectionalLight[];
    this.setStudio(lights.length ? DIMMED : 1);
    renderer.toneMapping = TONE_MAPPINGS[environment?.toneMapping ?? 'neutral'];
    renderer.toneMappingExposure = 2 ** (environment?.exposure ?? 0);

    const solids = shown.filter(({ item }) => item.draws.kind === 'geometry');
    const sphere = boundsOf(solids.length ? solids : shown).getBoundingSphere(new Sphere());
    // At survey coordinates, the graphics card's floats are too coarse to take the camera's place from an item's.
    if (
      sphere.radius > 0 &&
      sphere.center.length() > FAR * sphere.radius &&
      !renderer.highPrecision
    ) {
      renderer.highPrecision = true;
      renderer.contextNode.needsUpdate = true;
    }
    lamp.visible = !lights.length && !environment;
    lamp.target.position.copy(sphere.center);
    lamp.position.fromArray(KEY_LIGHT.at).add(sphere.center);
    lamp.updateMatrixWorld();
    lamp.target.updateMatrixWorld();
    for (const light of [lamp, ...lights])
      if (light.castShadow && sphere.radius > 0) fitShadow(light, sphere);
  }

  dispose(): void {
    this.lamp.dispose();
  }

  private setStudio(brightness: number): void {
    const { surroundings } = this.view.resources;
    if (surroundings.fallback === brightness) return;
    surroundings.fallback = brightness;
    this.view.invalidate();
  }
}

function fitShadow(light: DirectionalLight, { center, radius }: Sphere): void {
  const { shadow } = light;
  const { camera } = shadow;
  shadow.mapSize.setScalar(1024);
  // The second part covers the rounding of a place in the world.
  shadow.normalBias = radius / 250 + 2e-7 * center.length();
  shadow.radius = 3;
  if (light.isDirectionalLight) {
    shadow.updateMatrices(light);
    const { x, y, z } = new Vector3().copy(center).applyMatrix4(camera.matrixWorldInverse);
    Object.assign(camera, {
      left: x - radius,
      right: x + radius,
      bottom: y - radius,
      top: y + radius,
      near: -z - radius,
      far: -z + radius,
    });
  } else {
    const far = light.getWorldPosition(new Vector3()).distanceTo(center) + radius;
    Object.assign(camera, { near: far / 200, far });
  }
  camera.updateProjectionMatrix();
}

/** Of the surfaces; or, where there are none, of the items' origins. */
export function boundsOf(views: ItemView[]): Box3 {
  const bounds = new Box3();
  for (const { object } of views) if (object.children.length) bounds.expandByObject(object);
  if (!bounds.isEmpty()) return bounds;
  const origin = new Vector3();
  for (const { object } of views) bounds.expandByPoint(origin.setFromMatrixPosition(object.matrix));
  return bounds;
}
