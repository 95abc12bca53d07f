// Follows one path from the camera, and gathers its light by the component that it began with.

import { Vector3 } from 'three';
import { COMPONENT_NAMES, type Component } from '../outputs.ts';
import { RAY, ROW, type World } from '../world/world.ts';
import { Beam, type Source } from './beam.ts';
import { Dice } from './dice.ts';
import { Finder } from './finder.ts';
import { onSphere } from './frame.ts';
import { Glows } from './glows.ts';
import { Lamps } from './lamps.ts';
import { Paint } from './paint.ts';
import { Ray } from './ray.ts';
import type { Setting } from './routine.ts';
import { LOBE, Scatter } from './scatter.ts';
import { MAX_VEILS, Shadows } from './shadows.ts';
import { Surface } from './surface.ts';
import { Surround } from './surround.ts';

/** Where a component lies in `lit`. */
export const placeOf = (name: Component): number => 3 * COMPONENT_NAMES.indexOf(name);
export const LIT_SIZE = 3 * COMPONENT_NAMES.length;

const [DIFFUSE, SPECULAR, REFLECTION, LUMINOUS] = (
  ['diffuse', 'specular', 'reflection', 'luminous'] as const
).map(placeOf);
/** By lobe. */
const COMPONENT_OF = (
  ['diffuse', 'reflection', 'reflection', 'reflection', 'transmission', 'subsurface'] as const
).map(placeOf);
const KIND_OF = [
  RAY.indirect,
  RAY.reflection,
  RAY.reflection,
  RAY.indirect,
  RAY.refraction,
  RAY.indirect,
];
const UNDECIDED = -1;
/** Beneath a surface. */
const MAX_STEPS = 256;
/** After so many bounces, a path that carries less than a quarter may end early. */
const SURE_BOUNCES = 1;

export class Path implements Setting {
  readonly eye = new Vector3();
  readonly lit = new Float64Array(LIT_SIZE);
  readonly dice = new Dice();
  readonly ray = new Ray();
  readonly finder: Finder;
  readonly surface: Surface;
  readonly paint: Paint;
  readonly surround: Surround;
  readonly shadows: Shadows;
  readonly beam = new Beam();
  /** How far the last `advance` went. */
  distance = 0.5;

  private readonly scatter: Scatter;
  private readonly lamps: Lamps;
  private readonly glows: Glows;
  private readonly sources: Source[];
  private readonly carried = new Vector3();
  private readonly light = new Vector3();
  private component = UNDECIDED;
  private bounces = 0;
  private receivesShadows = true;

  constructor(private readonly world: World) {
    this.finder = new Finder(world);
    this.surface = new Surface(world);
    this.paint = new Paint(world, this);
    this.scatter = new Scatter(this.surface, this.paint.row);
    this.shadows = new Shadows(world, this.finder, this);
    this.surround = new Surround(world.sky);
    this.lamps = new Lamps(world.lamps);
    this.glows = new Glows(world);
    this.sources = [
      world.lamps.length ? this.lamps : [],
      this.glows.exist ? this.glows : [],
      this.surround.isWorthDrawing ? this.surround : [],
    ].flat();
  }

  /**
   * Goes along the ray to a surface that is not seen through: by chance, or if it `isFirm` wherever
   * the opacity is at least a half. `spread` is how much wider a pixel gets with each metre.
   */
  advance(spread: number, isFirm = false): boolean {
    const { ray, surface, paint } = this;
    const { far } = ray;
    this.distance = 0;
    for (let veils = 0; veils < MAX_VEILS && this.finder.find(ray); veils++) {
      this.distance += ray.far;
      surface.footprint += spread * ray.far;
      surface.moveTo(ray.hit, ray);
      paint.apply(surface);
      const opacity = paint.row[ROW.opacity];
      if (opacity >= 1 || opacity > (isFirm ? 0.499 : this.dice.loose())) return true;
      surface.launch(ray);
      ray.far = far - this.distance;
    }
    return false;
  }

  /** Fills `lit` with the light that leaves the surface towards its view. */
  gather(spread: number): void {
    const { ray, paint, scatter, carried, light, world } = this;
    const { row } = paint;
    for (let at = 0; at < LIT_SIZE; at++) this.lit[at] = 0;
    carried.setScalar(1);
    this.component = UNDECIDED;
    this.bounces = 0;
    this.add(
      light.fromArray(row, paint.finish.isUnlit ? ROW.baseColor : ROW.emissive),
      paint.finish.isUnlit ? DIFFUSE : LUMINOUS,
    );
    let isSeen = true;
    for (; !paint.finish.isUnlit && this.bounces <= world.bounces; this.bounces++) {
      this.receivesShadows = paint.finish.receivesShadows;
      scatter.prepare();
      if (!this.bounce() || (scatter.lobe === LOBE.subsurface && !(this.seep() && this.bounce())))
        return;
      this.surface.launch(ray);
      ray.kind = KIND_OF[scatter.lobe];
      isSeen &&= ray.kind !== RAY.indirect;
      if (!this.advance(spread)) {
        this.surround.radiance(ray.direction, light);
        return this.addMet(this.surround.densityOf(ray.direction));
      }
      if (isSeen && world.sky.fog.density) this.crossFog();
      if (
        light.fromArray(row, paint.finish.isUnlit ? ROW.baseColor : ROW.emissive).manhattanLength()
      )
        this.addMet(this.glows.densityOf(this.surface) * this.distance ** 2);
      const chance =
        this.bounces < SURE_BOUNCES ? 1 : 4 * Math.max(carried.x, carried.y, carried.z);
      if (chance >= 1) continue;
      if (this.dice.loose() >= chance) return;
      carried.divideScalar(chance);
    }
  }

  /** Takes the light of each kind of source, and then turns the ray. Says whether the path goes on. */
  private bounce(): boolean {
    const { scatter, beam, dice, surface, light, lamps, ray } = this;
    const { takesLight } = scatter;
    for (const source of this.sources) {
      dice.roll();
      if (
        !takesLight ||
        !source.draw(surface, dice, beam) ||
        !scatter.weigh(beam.direction, beam) ||
        !this.isLit()
      )
        continue;
      this.add(light.multiplyVectors(beam.light, scatter.matt), DIFFUSE);
      this.add(
        light.multiplyVectors(beam.light, scatter.shine),
        source === lamps ? SPECULAR : REFLECTION,
      );
    }
    if (!scatter.draw(dice, ray.direction)) return false;
    this.carried.multiply(scatter.weight);
    if (scatter.density < Infinity) {
      for (const bulb of lamps.wide) {
        beam.direction.copy(ray.direction);
        if (!lamps.meet(bulb, beam) || !this.isLit()) continue;
        light
          .copy(beam.light)
          .multiplyScalar(beam.density / (1 + (beam.density / scatter.density) ** 2));
        this.add(light, scatter.lobe === LOBE.diffuse ? DIFFUSE : SPECULAR);
      }
    }
    if (this.component === UNDECIDED) this.component = COMPONENT_OF[scatter.lobe];
    return true;
  }

  private isLit(): boolean {
    return (
      (!this.receivesShadows && this.beam.kind === RAY.shadow) ||
      this.shadows.dim(this.surface, this.beam)
    );
  }

  /** Through a thin wall, or by a random walk whose steps are as long as `thickness` on average. */
  private seep(): boolean {
    const { ray, surface, dice } = this;
    const thickness = this.paint.row[ROW.thickness];
    if (thickness) {
      surface.launch(ray);
      ray.kind = RAY.indirect | RAY.shadow | RAY.camera;
      for (let steps = 0; ; steps++) {
        ray.far = -thickness * Math.log(1 - dice.loose());
        if (this.finder.find(ray)) break;
        if (steps === MAX_STEPS) return false;
        ray.origin.addScaledVector(ray.direction, ray.far);
        onSphere(1 - 2 * dice.loose(), dice.loose(), ray.direction);
      }
      surface.moveTo(ray.hit, ray);
    }
    surface.flip();
    surface.view.copy(surface.normal);
    this.scatter.prepareWhite();
    return true;
  }

  private crossFog(): void {
    const { density, color } = this.world.sky.fog;
    const clearness = Math.exp(-density * this.distance);
    this.add(this.light.fromArray(color).multiplyScalar(1 - clearness), LUMINOUS);
    this.carried.multiplyScalar(clearness);
  }

  /** Light that the path has run into, which its source draws with this density. */
  private addMet(rival: number): void {
    this.add(this.light.divideScalar(1 + (rival / this.scatter.density) ** 2), LUMINOUS);
  }

  /** `component` counts only at the first surface. Light that has bounced is held to the limit. */
  private add(light: Vector3, component: number): void {
    const { lit, carried } = this;
    const x = light.x * carried.x,
      y = light.y * carried.y,
      z = light.z * carried.z;
    const mean = (x + y + z) / 3;
    if (!(mean > 0 && mean < Infinity)) return;
    const { clamp } = this.world;
    const scale = this.bounces && clamp && mean > clamp ? clamp / mean : 1;
    const at = this.component === UNDECIDED ? component : this.component;
    lit[at] += x * scale;
    lit[at + 1] += y * scale;
    lit[at + 2] += z * scale;
  }
}
