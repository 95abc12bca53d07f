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
import { Lens } from './lens.ts';
import { LIT_SIZE, Path, placeOf } from './path.ts';
import { MISSED } from './ray.ts';
import { readingsOf, WHERE_EMPTY, type Reading } from './readings.ts';
import { Restyling } from './restyling.ts';

export interface Task extends Rectangle {
  readonly first: number;
  readonly count: number;
}

export interface Traced {
  /** For each pixel, the sum of each output over the samples. One that is unfiltered comes once, with the first. */
  readonly sums: Float32Array;
  readonly rays: number;
}

interface Column {
  readonly output: Output;
  readonly offset: number;
  readonly size: number;
  readonly read?: Reading;
}

const LUMINOUS = placeOf('luminous');

export class Tracer {
  private readonly path: Path;
  private readonly lens: Lens;
  private readonly restyling: Restyling;
  private readonly filtered: Column[];
  private readonly unfiltered: Column[];
  /** Each output of light, and the components that it adds up. */
  private readonly lights: { offset: number; places: number[] }[];
  private readonly alpha?: Column;
  private readonly pixel: Float64Array;
  private readonly lit = new Float64Array(LIT_SIZE);
  private readonly value = new Vector3();
  private readonly spread: number;

  constructor(private readonly world: World) {
    this.path = new Path(world);
    this.lens = new Lens(world);
    this.restyling = new Restyling(world, this.path);
    this.spread = world.eye.isOrthographic || world.texels ? 0 : this.lens.pixel;
    const readings = readingsOf(world, this.path);
    let end = 0;
    const columns = world.outputs.map((output): Column => {
      const size = OUTPUTS[output].length;
      return { output, size, offset: (end += size) - size, read: readings[output] };
    });
    this.pixel = new Float64Array(end);
    this.alpha = columns.find(({ output }) => output === 'alpha');
    this.unfiltered = columns.filter(({ output }) => UNFILTERED.includes(output));
    this.filtered = columns.filter((column) => column.read && !this.unfiltered.includes(column));
    this.lights = columns
      .filter((column) => !column.read && column !== this.alpha)
      .map(({ output, offset }) => ({
        offset,
        places: (output === 'color' ? COMPONENT_NAMES : [output as Component]).map(placeOf),
      }));
  }

  trace({ x, y, width, height, first, count }: Task): Traced {
    const { pixel, lit, path, world } = this;
    const sums = new Float32Array(width * height * pixel.length);
    path.finder.rays = 0;
    for (let at = 0; at < width * height; at++) {
      const index = x + (at % width) + world.width * (y + Math.floor(at / width));
      pixel.fill(0);
      lit.fill(0);
      if (!first && this.unfiltered.length) this.readMiddle(index);
      for (let sample = first; sample < first + count; sample++) this.addSample(index, sample);
      this.restyling.release(lit);
      for (const { offset, places } of this.lights)
        for (const place of places)
          for (let part = 0; part < 3; part++) pixel[offset + part] += lit[place + part];
      for (let part = 0; part < pixel.length; part++) sums[at * pixel.length + part] = pixel[part];
    }
    return { sums, rays: path.finder.rays };
  }

  private readMiddle(index: number): void {
    if (this.reach(index, true)) return this.read(this.unfiltered);
    for (const { output, offset } of this.unfiltered) this.pixel[offset] = WHERE_EMPTY[output] ?? 0;
  }

  private addSample(index: number, sample: number): void {
    const { path, lit, value, pixel, alpha } = this;
    const { sky, texels, seed } = this.world;
    path.dice.start(index, sample, seed);
    const isMet = this.reach(index, false);
    if (!isMet && (!sky.isShown || texels)) return;
    if (alpha) pixel[alpha.offset]++;
    if (!isMet) return this.addGlow(path.surround.radiance(path.ray.direction, value));
    this.read(this.filtered);
    if (!this.lights.length) return;

    let clearness = 1;
    if (sky.fog.density && !texels) {
      clearness = Math.exp(-sky.fog.density * path.surface.position.distanceTo(path.eye));
      this.addGlow(value.fromArray(sky.fog.color).multiplyScalar(1 - clearness));
    }
    const sum = this.restyling.hold(clearness) ?? lit;
    path.gather(this.spread);
    for (let at = 0; at < LIT_SIZE; at++) sum[at] += clearness * path.lit[at];
  }

  private addGlow({ x, y, z }: Vector3): void {
    this.lit[LUMINOUS] += x;
    this.lit[LUMINOUS + 1] += y;
    this.lit[LUMINOUS + 2] += z;
  }

  private read(columns: readonly Column[]): void {
    const { value, pixel } = this;
    for (const { read, offset, size } of columns) {
      read?.(value);
      for (let part = 0; part < size; part++) pixel[offset + part] += value.getComponent(part) || 0;
    }
  }

  /** Finds the first surface. */
  private reach(index: number, isMiddle: boolean): boolean {
    const { path, lens } = this;
    const { dice, ray } = path;
    const { texels, width, shutter, eye } = this.world;
    if (texels) return this.reachTexel(texels, index);
    if (!isMiddle) dice.roll();
    lens.x = (index % width) + (isMiddle ? 0.5 : dice.u);
    lens.y = Math.floor(index / width) + (isMiddle ? 0.5 : dice.v);
    ray.hit.time = 0;
    if (shutter) {
      if (!isMiddle) dice.roll();
      ray.hit.time = isMiddle ? 0 : shutter * dice.u;
      lens.moveTo(ray.hit);
    }
    const isBlurred = !isMiddle && eye.aperture > 0;
    if (isBlurred) dice.roll();
    lens.aim(ray, path.eye, isBlurred ? dice : undefined);
    path.surface.footprint = eye.isOrthographic ? lens.pixel : 0;
    return path.advance(this.spread, isMiddle);
  }

  private reachTexel({ instances, triangles, weights }: Texels, index: number): boolean {
    const {
      surface,
      paint,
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
    paint.apply(surface);
    return true;
  }
}
