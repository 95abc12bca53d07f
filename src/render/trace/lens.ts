// From a place in the picture to a ray, and back.

import { Vector3 } from 'three';
import { RAY, type Eye, type World } from '../world/world.ts';
import { onSphere } from './frame.ts';
import { Pose } from './pose.ts';
import type { Ray } from './ray.ts';

export class Lens {
  /** In pixels from the top left. */
  x = 0.5;
  y = 0.5;
  /** The width of a pixel at a distance of 1. */
  readonly pixel: number;
  private readonly eye: Eye;
  private readonly pose = new Pose();
  private readonly shift = new Vector3();

  constructor(private readonly world: World) {
    this.eye = world.eye;
    this.pixel = (2 * world.eye.reach) / world.height;
    this.moveTo({ time: 0 });
  }

  moveTo(moment: { time: number }): void {
    const { matrices } = this.eye;
    this.pose.read(matrices, 0, matrices.length, moment);
  }

  /** Through the middle of the lens, unless there are dice. */
  aim(ray: Ray, position: Vector3, dice?: { u: number; v: number }): void {
    const { pixel, pose, shift, world } = this;
    const { isOrthographic, aperture, focus, offset, convergence, near, far } = this.eye;
    const { origin, direction } = ray;
    const x = (this.x - world.width / 2) * pixel,
      y = (world.height / 2 - this.y) * pixel;
    origin.set(offset + (isOrthographic ? x : 0), isOrthographic ? y : 0, 0);
    direction.set((isOrthographic ? 0 : x) - offset / convergence, isOrthographic ? 0 : y, -1);
    if (dice) {
      onSphere(Math.sqrt(1 - dice.u), dice.v, shift);
      origin.add(shift.setZ(0).multiplyScalar(aperture));
      direction.addScaledVector(shift, -1 / focus);
    }
    pose.move(position.copy(origin));
    pose.move(origin.addScaledVector(direction, near));
    const length = pose.turn(direction).length();
    direction.divideScalar(length);
    ray.far = (far - near) * length;
    ray.kind = RAY.camera;
  }

  /** Turns a point into its place in the picture, and its distance along the camera's axis. */
  project(point: Vector3): Vector3 {
    const { isOrthographic, offset, convergence } = this.eye;
    const { x, y, z } = this.pose.moveBack(point);
    const scale = 1 / (this.pixel * (isOrthographic ? 1 : -z));
    return point.set(
      this.world.width / 2 + (x - offset - (z * offset) / convergence) * scale,
      this.world.height / 2 - y * scale,
      -z,
    );
  }
}
