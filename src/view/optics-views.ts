// Cameras and lights. Each is its item's own object, so that an application can keep hold of it.

import { DirectionalLight, Light, MathUtils, PerspectiveCamera } from 'three';
import { PointLight, SpotLight, type Object3D } from 'three';
import type { CameraDrawable, LightDrawable } from '../scene/drawables/drawable.ts';
import type { DrawableView } from './drawable-view.ts';

const FARTHEST = 2e6;
const LIGHTS = { point: PointLight, spot: SpotLight, directional: DirectionalLight };

export function createLight(shape: LightDrawable['shape']): Light {
  const light = new LIGHTS[shape]();
  if (light instanceof SpotLight || light instanceof DirectionalLight) {
    light.add(light.target);
    light.target.position.set(0, 0, -1);
  }
  return light;
}

export class LightView implements DrawableView<LightDrawable> {
  constructor(private readonly light: Object3D) {}

  update({ color, intensity, range, innerAngle, outerAngle, shadows }: LightDrawable): void {
    const { light } = this;
    if (!(light instanceof Light)) return;
    light.color.fromArray(color);
    light.intensity = intensity;
    light.castShadow = shadows;
    if (light instanceof PointLight || light instanceof SpotLight) light.distance = range;
    if (light instanceof SpotLight) {
      light.angle = outerAngle;
      light.penumbra = 1 - innerAngle / outerAngle;
    }
  }

  dispose(): void {
    if (this.light instanceof Light) this.light.dispose();
  }
}

/** One camera object serves both projections. */
export class CameraView implements DrawableView<CameraDrawable> {
  constructor(private readonly camera: Object3D) {}

  update({ orthographic, height, aspect, near, far }: CameraDrawable): void {
    const { camera } = this;
    if (!(camera instanceof PerspectiveCamera)) return;
    camera.aspect = aspect || camera.aspect;
    camera.near = near;
    camera.far = Math.min(far, FARTHEST);
    Object.assign(camera, {
      isPerspectiveCamera: !orthographic,
      isOrthographicCamera: orthographic,
    });
    if (orthographic) {
      const top = height / 2;
      const right = top * camera.aspect;
      camera.projectionMatrix.makeOrthographic(-right, right, top, -top, camera.near, camera.far);
      camera.projectionMatrixInverse.copy(camera.projectionMatrix).invert();
    } else {
      camera.fov = MathUtils.radToDeg(height);
      camera.updateProjectionMatrix();
    }
  }
}
