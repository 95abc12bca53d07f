// What the viewport adds to a scene's own light: a studio, shadows that fit, and a lamp when it has none.

import * as THREE from 'three';
import { DirectionalLight, Light, Sphere, Vector3, Box3, type Scene } from 'three';
import type { WebGPURenderer } from 'three/webgpu';
import { DIMMED, KEY_LIGHT } from '../scene/studio.ts';
import { Extent } from './extent.ts';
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
const NOWHERE = new Box3();

const point = new Vector3();
const isVisible = ({ visible }: Light): boolean => visible;

export class Lighting {
  private readonly lamp = new DirectionalLight(0xffffff, KEY_LIGHT.intensity);
  private readonly sphere = new Sphere();
  /** The view's count of changes when the items were last sorted into the rest. */
  private sortedAt = -1;
  private lights: DirectionalLight[] = [];
  /** Meshes, and whatever else has an object. */
  private solids = new Extent([], new Set());
  private others = this.solids;

  constructor(
    world: Scene,
    private readonly view: LiveView,
  ) {
    this.lamp.castShadow = true;
    world.add(this.lamp, this.lamp.target);
    this.setStudio(1);
  }

  update(renderer: WebGPURenderer): void {
    const { view, lamp, sphere } = this;
    const { environment } = view;
    this.sortItems();
    const { lights, solids, others } = this;
    const isLit = lights.some(isVisible);
    this.setStudio(isLit ? DIMMED : 1);
    renderer.toneMapping = TONE_MAPPINGS[environment?.toneMapping ?? 'neutral'];
    renderer.toneMappingExposure = 2 ** (environment?.exposure ?? 0);

    (solids.measure() ?? others.measure() ?? NOWHERE).getBoundingSphere(sphere);
    // At survey coordinates, the graphics card's floats are too coarse to take the camera's place from an item's.
    if (
      sphere.radius > 0 &&
      sphere.center.length() > FAR * sphere.radius &&
      !renderer.highPrecision
    ) {
      renderer.highPrecision = true;
      renderer.contextNode.needsUpdate = true;
    }
    lamp.visible = !isLit && !environment;
    lamp.target.position.copy(sphere.center);
    lamp.position.fromArray(KEY_LIGHT.at).add(sphere.center);
    lamp.updateMatrixWorld();
    lamp.target.updateMatrixWorld();
    if (!(sphere.radius > 0)) return;
    fitShadow(lamp, sphere);
    for (const light of lights) if (light.visible && light.castShadow) fitShadow(light, sphere);
  }

  dispose(): void {
    this.lamp.dispose();
  }

  /** It is needed only after more than the time has changed. */
  private sortItems(): void {
    const { view } = this;
    const changes = view.edits + view.root.walks;
    if (changes === this.sortedAt) return;
    this.sortedAt = changes;
    const { moving, blinking, changing } = view.animated;
    const animated = new Set([...moving, ...blinking, ...changing]);
    const made = [...view.entries.values()].filter(({ isMade }) => isMade);
    const objects = made.map(({ object }) => object);
    this.lights = objects.filter((object) => object instanceof Light) as DirectionalLight[];
    this.solids = new Extent(
      made.filter(({ item }) => item.draws.kind === 'geometry'),
      animated,
    );
    this.others = new Extent(
      made.filter(({ item }) => item.draws.kind !== 'environment'),
      animated,
    );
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
    const { x, y, z } = point.copy(center).applyMatrix4(camera.matrixWorldInverse);
    camera.left = x - radius;
    camera.right = x + radius;
    camera.bottom = y - radius;
    camera.top = y + radius;
    camera.near = -z - radius;
    camera.far = -z + radius;
  } else {
    camera.far = light.getWorldPosition(point).distanceTo(center) + radius;
    camera.near = camera.far / 200;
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
