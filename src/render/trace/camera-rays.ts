// A thin-lens or orthographic camera: from a position on the film to a ray, and back.

import { Vector3 } from 'three';
import { RAY, type Camera, type World } from '../world/world.ts';
import { sphericalDirection } from './directions.ts';
import { AnimatedTransform } from './animated-transform.ts';
import type { Ray } from './ray.ts';

export class CameraRays {
  /** In pixels from the top left. */
  x = 0.5;
  y = 0.5;
  /** The width of a pixel at a distance of 1. */
  readonly pixelWidth: number;
  private readonly camera: Camera;
  private readonly transform = new AnimatedTransform();
  private readonly shift = new Vector3();

  constructor(private readonly world: World) {
    this.camera = world.camera;
    this.pixelWidth = (2 * world.camera.reach) / world.height;
    this.moveTo({ time: 0 });
  }

  moveTo(moment: { time: number }): void {
    const { matrices } = this.camera;
    this.transform.setToKeys(matrices, 0, matrices.length, moment);
  }

  /** With a sampler it samples the lens, for depth of field. Without one it is a pinhole. */
  generateRay(ray: Ray, position: Vector3, sampler?: { u: number; v: number }): void {
    const { pixelWidth, transform, shift, world } = this;
    const { isOrthographic, aperture, focus, offset, convergence, near, far } = this.camera;
    const { origin, direction } = ray;
    const x = (this.x - world.width / 2) * pixelWidth;
    const y = (world.height / 2 - this.y) * pixelWidth;
    origin.set(offset + (isOrthographic ? x : 0), isOrthographic ? y : 0, 0);
    direction.set((isOrthographic ? 0 : x) - offset / convergence, isOrthographic ? 0 : y, -1);
    if (sampler) {
      sphericalDirection(Math.sqrt(1 - sampler.u), sampler.v, shift);
      origin.add(shift.setZ(0).multiplyScalar(aperture));
      direction.addScaledVector(shift, -1 / focus);
    }
    transform.applyToPoint(position.copy(origin));
    transform.applyToPoint(origin.addScaledVector(direction, near));
    const length = transform.applyToVector(direction).length();
    direction.divideScalar(length);
    ray.far = (far - near) * length;
    ray.kind = RAY.camera;
  }

  /** Projects a point in place, to its position on the film and its depth along the camera's axis. */
  project(point: Vector3): Vector3 {
    const { isOrthographic, offset, convergence } = this.camera;
    const { x, y, z } = this.transform.inverseToPoint(point);
    const scale = 1 / (this.pixelWidth * (isOrthographic ? 1 : -z));
    return point.set(
      this.world.width / 2 + (x - offset - (z * offset) / convergence) * scale,
      this.world.height / 2 - y * scale,
      -z,
    );
  }
}
