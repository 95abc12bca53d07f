// Cameras and lights. Each is its item's own object, so that an application can keep hold of it.

import { DirectionalLight, Light, MathUtils, PerspectiveCamera } from 'three';
import { PointLight, SpotLight, type Object3D } from 'three';
import { fixedChannelsOf } from '../kit/draws.ts';
import type { CameraDrawable, LightDrawable } from '../scene/drawables/drawable.ts';
import { cameraOf, lightOf } from '../scene/drawables/optics.ts';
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
  private shown!: LightDrawable;

  constructor(private readonly light: Object3D) {}

  update(shown: LightDrawable): void {
    const { light } = this;
    const { color, intensity, range, innerAngle, outerAngle, shadows } = shown;
    this.shown = shown;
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

  advance(): boolean {
    this.update(lightOf(this.shown.item, this.shown));
    return true;
  }

  dispose(): void {
    if (this.light instanceof Light) this.light.dispose();
  }
}

/** One camera object serves both projections. */
export class CameraView implements DrawableView<CameraDrawable> {
  private readonly camera: PerspectiveCamera;
  private lens?: CameraDrawable;
  /** The aspect that the projection was made for. */
  private aspect = 0;
  private isTimed = false;

  constructor(object: Object3D) {
    this.camera = object as PerspectiveCamera;
    // Applications call it when their canvas is resized, and renderers when they first draw with it.
    this.camera.updateProjectionMatrix = () => this.project();
  }

  update(lens: CameraDrawable): void {
    this.isTimed = lens.item.isTimed(...fixedChannelsOf({ kind: 'camera' }));
    this.show(lens);
  }

  advance(): boolean {
    const { lens, isTimed, camera } = this;
    if (lens && (isTimed || camera.aspect !== this.aspect)) this.show(cameraOf(lens.item));
    return true;
  }

  private show(lens: CameraDrawable): void {
    const { camera } = this;
    const { orthographic, height, aspect, near, far } = lens;
    this.lens = lens;
    camera.aspect = aspect || camera.aspect;
    camera.near = near;
    camera.far = Math.min(far, FARTHEST);
    Object.assign(camera, {
      isPerspectiveCamera: !orthographic,
      isOrthographicCamera: orthographic,
    });
    if (!orthographic) camera.fov = MathUtils.radToDeg(height);
    this.aspect = camera.aspect;
    this.project();
  }

  private project(): void {
    const { camera, lens } = this;
    if (!lens?.orthographic) return PerspectiveCamera.prototype.updateProjectionMatrix.call(camera);
    const { near, far, coordinateSystem, reversedDepth, projectionMatrix } = camera;
    const top = lens.height / 2;
    const right = top * camera.aspect;
    projectionMatrix.makeOrthographic(
      -right,
      right,
      top,
      -top,
      near,
      far,
      coordinateSystem,
      reversedDepth,
    );
    camera.projectionMatrixInverse.copy(projectionMatrix).invert();
  }
}
