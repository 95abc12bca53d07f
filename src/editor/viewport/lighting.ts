// What the viewport adds to a scene's own light: reflections, shadows, and a lamp when it has none.

import { AmbientLight, DirectionalLight, Light, Sphere, Vector3 } from 'three';
import type { Box3, Scene } from 'three';
import type { Entry } from '../../view/scene-view.ts';
import { createSurroundings } from './surroundings.ts';

const STUDIO_REFLECTIONS = 0.4;

export class Lighting {
  private readonly lamp = new DirectionalLight(0xffffff, 1.8);
  private readonly room = createSurroundings();

  constructor(private readonly world: Scene) {
    world.environment = this.room;
    world.add(this.lamp, this.lamp.target);
  }

  update(entries: Entry[], bounds: Box3): void {
    const objects = entries.map(({ figure }) => figure.object);
    const lights = objects.filter((object) => object instanceof Light && object.visible) as Light[];
    const surround = lights.filter((light) => light instanceof AmbientLight);
    const sun = lights.find((light) => light instanceof DirectionalLight);
    const sphere = bounds.getBoundingSphere(new Sphere());

    // Metals are black without something to reflect, so the room stays, as bright as the surround.
    const brightness = ({ color, intensity }: Light): number =>
      (Math.max(color.r, color.g, color.b) * intensity) / Math.PI;
    const dimmed = surround.length ? surround.reduce((sum, l) => sum + brightness(l), 0) : 0.1;
    this.world.environmentIntensity = lights.length ? dimmed : STUDIO_REFLECTIONS;

    this.lamp.visible = !lights.length;
    this.lamp.target.position.copy(sphere.center);
    this.lamp.position.set(0.5, 1, 0.4).add(sphere.center);
    this.lamp.updateMatrixWorld();
    this.lamp.target.updateMatrixWorld();
    for (const light of lights) light.castShadow = false;
    fitShadow(sun ?? this.lamp, sphere);
  }

  dispose(): void {
    this.room.dispose();
    this.lamp.dispose();
  }
}

function fitShadow(light: DirectionalLight, { center, radius }: Sphere): void {
  if (!(radius > 0)) return;
  const { shadow } = light;
  light.castShadow = true;
  shadow.mapSize.setScalar(1024);
  shadow.normalBias = radius / 250;
  shadow.radius = 3;
  shadow.updateMatrices(light);
  const { x, y, z } = new Vector3().copy(center).applyMatrix4(shadow.camera.matrixWorldInverse);
  Object.assign(shadow.camera, {
    left: x - radius,
    right: x + radius,
    bottom: y - radius,
    top: y + radius,
    near: -z - radius,
    far: -z + radius,
  });
  shadow.camera.updateProjectionMatrix();
}
