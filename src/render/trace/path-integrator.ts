// A path tracer with next event estimation, multiple importance sampling (MIS) and Russian roulette.
// Light is sorted into components by the lobe that the path took at its first surface.

import { Vector3 } from 'three';
import { COMPONENT_NAMES, type Component } from '../outputs.ts';
import { RAY, ROW, type World } from '../world/world.ts';
import { LightSample, type LightSampler } from './light-sample.ts';
import { SobolSampler } from './sobol-sampler.ts';
import { BvhTraversal } from './bvh-traversal.ts';
import { sphericalDirection } from './directions.ts';
import { EmissiveTriangles } from './emissive-triangles.ts';
import { AnalyticLights } from './analytic-lights.ts';
import { MaterialEvaluator } from './material-evaluator.ts';
import { Ray } from './ray.ts';
import type { ShadingContext } from './shader-evaluator.ts';
import { LOBE, Bsdf } from './bsdf.ts';
import { MAX_TRANSPARENT_HITS, ShadowRays } from './shadow-rays.ts';
import { SurfaceInteraction } from './surface-interaction.ts';
import { EnvironmentLight } from './environment-light.ts';

/** Where a component lies in `components`. */
export const offsetOf = (name: Component): number => 3 * COMPONENT_NAMES.indexOf(name);
export const COMPONENTS_SIZE = 3 * COMPONENT_NAMES.length;

const [DIFFUSE, SPECULAR, REFLECTION, LUMINOUS] = (
  ['diffuse', 'specular', 'reflection', 'luminous'] as const
).map(offsetOf);
/** By lobe. */
const COMPONENT_OF = (
  ['diffuse', 'reflection', 'reflection', 'reflection', 'transmission', 'subsurface'] as const
).map(offsetOf);
const RAY_KIND_OF = [
  RAY.indirect,
  RAY.reflection,
  RAY.reflection,
  RAY.indirect,
  RAY.refraction,
  RAY.indirect,
];
const UNDECIDED = -1;
/** Of a subsurface random walk. */
const MAX_WALK_STEPS = 256;
/** After so many bounces, Russian roulette may end a path whose throughput is below a quarter. */
const ROULETTE_AFTER = 1;

export class PathIntegrator implements ShadingContext {
  readonly eye = new Vector3();
  readonly components = new Float64Array(COMPONENTS_SIZE);
  readonly sampler = new SobolSampler();
  readonly ray = new Ray();
  readonly bvh: BvhTraversal;
  readonly surface: SurfaceInteraction;
  readonly shading: MaterialEvaluator;
  readonly environment: EnvironmentLight;
  readonly shadows: ShadowRays;
  readonly lightSample = new LightSample();
  /** How far the last `advance` went. */
  distance = 0.5;

  private readonly bsdf: Bsdf;
  private readonly lights: AnalyticLights;
  private readonly emissives: EmissiveTriangles;
  private readonly lightSamplers: LightSampler[];
  private readonly throughput = new Vector3();
  private readonly light = new Vector3();
  private component = UNDECIDED;
  private bounces = 0;
  private receivesShadows = true;

  constructor(private readonly world: World) {
    this.bvh = new BvhTraversal(world);
    this.surface = new SurfaceInteraction(world);
    this.shading = new MaterialEvaluator(world, this);
    this.bsdf = new Bsdf(this.surface, this.shading.row);
    this.shadows = new ShadowRays(world, this.bvh, this);
    this.environment = new EnvironmentLight(world.environment);
    this.lights = new AnalyticLights(world.lights);
    this.emissives = new EmissiveTriangles(world);
    this.lightSamplers = [
      world.lights.length ? this.lights : [],
      this.emissives.exist ? this.emissives : [],
      this.environment.isSampled ? this.environment : [],
    ].flat();
  }

  /**
   * Follows the ray to the next surface, through stochastic transparency. With `isDeterministic` it
   * stops wherever the opacity is at least a half. `spread` is how much a pixel widens for each metre.
   */
  advance(spread: number, isDeterministic = false): boolean {
    const { ray, surface, shading } = this;
    const { far } = ray;
    this.distance = 0;
    for (let crossed = 0; crossed < MAX_TRANSPARENT_HITS && this.bvh.intersect(ray); crossed++) {
      this.distance += ray.far;
      surface.footprint += spread * ray.far;
      surface.moveTo(ray.hit, ray);
      shading.evaluate(surface);
      const opacity = shading.row[ROW.opacity];
      if (opacity >= 1 || opacity > (isDeterministic ? 0.499 : this.sampler.random())) return true;
      surface.spawnRay(ray);
      ray.far = far - this.distance;
    }
    return false;
  }

  /** Fills `components` with the radiance that leaves the current surface towards its viewer. */
  integrate(spread: number): void {
    const { ray, shading, bsdf, throughput, light, world } = this;
    const { row } = shading;
    for (let at = 0; at < COMPONENTS_SIZE; at++) this.components[at] = 0;
    throughput.setScalar(1);
    this.component = UNDECIDED;
    this.bounces = 0;
    this.add(
      light.fromArray(row, shading.material.isUnlit ? ROW.baseColor : ROW.emissive),
      shading.material.isUnlit ? DIFFUSE : LUMINOUS,
    );
    let isSpecularChain = true;
    for (; !shading.material.isUnlit && this.bounces <= world.bounces; this.bounces++) {
      this.receivesShadows = shading.material.receivesShadows;
      bsdf.prepare();
      if (
        !this.bounce() ||
        (bsdf.lobe === LOBE.subsurface && !(this.scatterSubsurface() && this.bounce()))
      )
        return;
      this.surface.spawnRay(ray);
      ray.kind = RAY_KIND_OF[bsdf.lobe];
      isSpecularChain &&= ray.kind !== RAY.indirect;
      if (!this.advance(spread)) {
        this.environment.radiance(ray.direction, light);
        return this.addHitEmission(this.environment.pdf(ray.direction));
      }
      if (isSpecularChain && world.environment.fog.density) this.applyFog();
      if (
        light
          .fromArray(row, shading.material.isUnlit ? ROW.baseColor : ROW.emissive)
          .manhattanLength()
      )
        this.addHitEmission(this.emissives.pdf(this.surface) * this.distance ** 2);
      const survival =
        this.bounces < ROULETTE_AFTER ? 1 : 4 * Math.max(throughput.x, throughput.y, throughput.z);
      if (survival >= 1) continue;
      if (this.sampler.random() >= survival) return;
      throughput.divideScalar(survival);
    }
  }

  /** Samples each kind of light, and then the BSDF for the next direction. Returns whether the path goes on. */
  private bounce(): boolean {
    const { bsdf, lightSample, sampler, surface, light, lights, ray } = this;
    const { takesLight } = bsdf;
    for (const source of this.lightSamplers) {
      sampler.next2D();
      if (
        !takesLight ||
        !source.sample(surface, sampler, lightSample) ||
        !bsdf.evaluate(lightSample.direction, lightSample) ||
        !this.isUnshadowed()
      )
        continue;
      this.add(light.multiplyVectors(lightSample.light, bsdf.diffuse), DIFFUSE);
      this.add(
        light.multiplyVectors(lightSample.light, bsdf.specular),
        source === lights ? SPECULAR : REFLECTION,
      );
    }
    if (!bsdf.sample(sampler, ray.direction)) return false;
    this.throughput.multiply(bsdf.weight);
    if (bsdf.pdf < Infinity) {
      for (const sized of lights.withSize) {
        lightSample.direction.copy(ray.direction);
        if (!lights.evaluate(sized, lightSample) || !this.isUnshadowed()) continue;
        light
          .copy(lightSample.light)
          .multiplyScalar(lightSample.pdf / (1 + (lightSample.pdf / bsdf.pdf) ** 2));
        this.add(light, bsdf.lobe === LOBE.diffuse ? DIFFUSE : SPECULAR);
      }
    }
    if (this.component === UNDECIDED) this.component = COMPONENT_OF[bsdf.lobe];
    return true;
  }

  private isUnshadowed(): boolean {
    return (
      (!this.receivesShadows && this.lightSample.rayKind === RAY.shadow) ||
      this.shadows.attenuate(this.surface, this.lightSample)
    );
  }

  /** Subsurface scattering: straight through a thin wall, or a random walk whose mean free path is `thickness`. */
  private scatterSubsurface(): boolean {
    const { ray, surface, sampler } = this;
    const thickness = this.shading.row[ROW.thickness];
    if (thickness) {
      surface.spawnRay(ray);
      ray.kind = RAY.indirect | RAY.shadow | RAY.camera;
      for (let steps = 0; ; steps++) {
        ray.far = -thickness * Math.log(1 - sampler.random());
        if (this.bvh.intersect(ray)) break;
        if (steps === MAX_WALK_STEPS) return false;
        ray.origin.addScaledVector(ray.direction, ray.far);
        sphericalDirection(1 - 2 * sampler.random(), sampler.random(), ray.direction);
      }
      surface.moveTo(ray.hit, ray);
    }
    surface.flip();
    surface.view.copy(surface.normal);
    this.bsdf.prepareSubsurfaceExit();
    return true;
  }

  private applyFog(): void {
    const { density, color } = this.world.environment.fog;
    const transmittance = Math.exp(-density * this.distance);
    this.add(this.light.fromArray(color).multiplyScalar(1 - transmittance), LUMINOUS);
    this.throughput.multiplyScalar(transmittance);
  }

  /** Adds emission that the path has hit, with its MIS weight (power heuristic) against sampling that light. */
  private addHitEmission(lightPdf: number): void {
    this.add(this.light.divideScalar(1 + (lightPdf / this.bsdf.pdf) ** 2), LUMINOUS);
  }

  /** `component` counts only at the first surface. Indirect light is clamped, against fireflies. */
  private add(light: Vector3, component: number): void {
    const { components, throughput } = this;
    const x = light.x * throughput.x;
    const y = light.y * throughput.y;
    const z = light.z * throughput.z;
    const mean = (x + y + z) / 3;
    if (!(mean > 0 && mean < Infinity)) return;
    const { clamp } = this.world;
    const scale = this.bounces && clamp && mean > clamp ? clamp / mean : 1;
    const at = this.component === UNDECIDED ? component : this.component;
    components[at] += x * scale;
    components[at + 1] += y * scale;
    components[at + 2] += z * scale;
  }
}
