// Traces some samples of a bucket. The result depends on nothing but the world and the task.

import { Vector3 } from 'three';
import {
  COMPONENT_NAMES,
  OUTPUTS,
  UNFILTERED,
  type Component,
  type Output,
  type Rectangle,
} from '../outputs.ts';
import type { Texels, World } from '../world/world.ts';
import { CameraRays } from './camera-rays.ts';
import { COMPONENTS_SIZE, PathIntegrator, offsetOf } from './path-integrator.ts';
import { MISSED } from './ray.ts';
import { aovReadersOf, BACKGROUND_VALUES, type AovReader } from './aovs.ts';
import { ComponentShading } from './component-shading.ts';

export interface Task extends Rectangle {
  readonly first: number;
  readonly count: number;
}

export interface Traced {
  /** For each pixel, the sum of each output over the samples. An unfiltered output comes once, with sample 0. */
  readonly sums: Float32Array;
  readonly rays: number;
}

interface Column {
  readonly output: Output;
  readonly offset: number;
  readonly size: number;
  readonly read?: AovReader;
}

const LUMINOUS = offsetOf('luminous');

export class Tracer {
  private readonly path: PathIntegrator;
  private readonly cameraRays: CameraRays;
  private readonly componentShading: ComponentShading;
  private readonly filtered: Column[];
  private readonly unfiltered: Column[];
  /** Each output of light, and the components that it adds up. */
  private readonly lights: { offset: number; places: number[] }[];
  private readonly alpha?: Column;
  private readonly pixel: Float64Array;
  private readonly components = new Float64Array(COMPONENTS_SIZE);
  private readonly value = new Vector3();
  private readonly spread: number;

  constructor(private readonly world: World) {
    this.path = new PathIntegrator(world);
    this.cameraRays = new CameraRays(world);
    this.componentShading = new ComponentShading(world, this.path);
    this.spread = world.camera.isOrthographic || world.texels ? 0 : this.cameraRays.pixelWidth;
    const readers = aovReadersOf(world, this.path);
    let end = 0;
    const columns = world.outputs.map((output): Column => {
      const size = OUTPUTS[output].length;
      const offset = end;
      end += size;
      return { output, size, offset, read: readers[output] };
    });
    this.pixel = new Float64Array(end);
    this.alpha = columns.find(({ output }) => output === 'alpha');
    this.unfiltered = columns.filter(({ output }) => UNFILTERED.includes(output));
    this.filtered = columns.filter((column) => column.read && !this.unfiltered.includes(column));
    this.lights = columns
      .filter((column) => !column.read && column !== this.alpha)
      .map(({ output, offset }) => ({
        offset,
        places: (output === 'color' ? COMPONENT_NAMES : [output as Component]).map(offsetOf),
      }));
  }

  trace({ x, y, width, height, first, count }: Task): Traced {
    const { pixel, components, path, world } = this;
    const sums = new Float32Array(width * height * pixel.length);
    path.bvh.rays = 0;
    for (let at = 0; at < width * height; at++) {
      const index = x + (at % width) + world.width * (y + Math.floor(at / width));
      pixel.fill(0);
      components.fill(0);
      if (!first && this.unfiltered.length) this.readPixelCentre(index);
      for (let sample = first; sample < first + count; sample++) this.addSample(index, sample);
      this.componentShading.resolve(components);
      for (const { offset, places } of this.lights)
        for (const place of places)
          for (let part = 0; part < 3; part++) pixel[offset + part] += components[place + part];
      for (let part = 0; part < pixel.length; part++) sums[at * pixel.length + part] = pixel[part];
    }
    return { sums, rays: path.bvh.rays };
  }

  private readPixelCentre(index: number): void {
    if (this.findFirstHit(index, true)) return this.read(this.unfiltered);
    for (const { output, offset } of this.unfiltered)
      this.pixel[offset] = BACKGROUND_VALUES[output] ?? 0;
  }

  private addSample(index: number, sample: number): void {
    const { path, components, value, pixel, alpha } = this;
    const { environment, texels, seed } = this.world;
    path.sampler.startPixelSample(index, sample, seed);
    const isHit = this.findFirstHit(index, false);
    if (!isHit && (!environment.isShown || texels)) return;
    if (alpha) pixel[alpha.offset]++;
    if (!isHit) return this.addLuminous(path.environment.radiance(path.ray.direction, value));
    this.read(this.filtered);
    if (!this.lights.length) return;

    let transmittance = 1;
    if (environment.fog.density && !texels) {
      transmittance = Math.exp(
        -environment.fog.density * path.surface.position.distanceTo(path.eye),
      );
      this.addLuminous(value.fromArray(environment.fog.color).multiplyScalar(1 - transmittance));
    }
    const sum = this.componentShading.accumulatorFor(transmittance) ?? components;
    path.integrate(this.spread);
    for (let at = 0; at < COMPONENTS_SIZE; at++) sum[at] += transmittance * path.components[at];
  }

  private addLuminous({ x, y, z }: Vector3): void {
    this.components[LUMINOUS] += x;
    this.components[LUMINOUS + 1] += y;
    this.components[LUMINOUS + 2] += z;
  }

  private read(columns: readonly Column[]): void {
    const { value, pixel } = this;
    for (const { read, offset, size } of columns) {
      read?.(value);
      for (let part = 0; part < size; part++) pixel[offset + part] += value.getComponent(part) || 0;
    }
  }

  private findFirstHit(index: number, isCentre: boolean): boolean {
    const { path, cameraRays } = this;
    const { sampler, ray } = path;
    const { texels, width, shutter, camera } = this.world;
    if (texels) return this.moveToTexel(texels, index);
    if (!isCentre) sampler.next2D();
    cameraRays.x = (index % width) + (isCentre ? 0.5 : sampler.u);
    cameraRays.y = Math.floor(index / width) + (isCentre ? 0.5 : sampler.v);
    ray.hit.time = 0;
    if (shutter) {
      if (!isCentre) sampler.next2D();
      ray.hit.time = isCentre ? 0 : shutter * sampler.u;
      cameraRays.moveTo(ray.hit);
    }
    const isBlurred = !isCentre && camera.aperture > 0;
    if (isBlurred) sampler.next2D();
    cameraRays.generateRay(ray, path.eye, isBlurred ? sampler : undefined);
    path.surface.footprint = camera.isOrthographic ? cameraRays.pixelWidth : 0;
    return path.advance(this.spread, isCentre);
  }

  private moveToTexel({ instances, triangles, weights }: Texels, index: number): boolean {
    const {
      surface,
      shading,
      eye,
      ray: { hit },
    } = this.path;
    hit.instance = instances[index];
    if (hit.instance === MISSED) return false;
    hit.primitive = triangles[index];
    hit.u = weights[2 * index];
    hit.v = weights[2 * index + 1];
    hit.time = 0;
    surface.moveTo(hit);
    surface.footprint = surface.uvScale() / this.world.width;
    eye.addVectors(surface.position, surface.normal);
    shading.evaluate(surface);
    return true;
  }
}
