// Point, spot and directional lights. One is sampled in proportion to its estimated contribution.

import { Vector3 } from 'three';
import { RAY, type Light } from '../world/world.ts';
import type { LightSample, LightSampler } from './light-sample.ts';
import type { SobolSampler } from './sobol-sampler.ts';
import { OrthonormalBasis, sphericalDirection } from './directions.ts';
import type { SurfaceInteraction } from './surface-interaction.ts';

/** A light, as seen from the point that is being shaded. */
class SeenLight {
  readonly toward = new Vector3();
  distance = Infinity;
  /** Times its colour, the irradiance on a surface that faces it. */
  strength = 0.5;
  /** 1 − cos θ, where θ is the half angle of the cone that it fills. */
  width = 0.5;
  weight = 0.5;
  readonly color: Vector3;
  private readonly position?: Vector3;
  private readonly axis: Vector3;

  constructor(readonly source: Light) {
    this.color = new Vector3(...source.color);
    this.position = source.position && new Vector3(...source.position);
    this.axis = new Vector3(...source.axis);
    this.toward.copy(this.axis).negate();
    this.strength = 1;
    this.width = 2 * Math.sin(source.size / 2) ** 2;
  }

  viewFrom({ position, normal }: SurfaceInteraction): void {
    const { toward, color } = this;
    if (this.position) {
      const { size, range, cone } = this.source;
      const distance = toward.subVectors(this.position, position).length();
      toward.divideScalar(distance);
      const square = Math.min(1, (size / distance) ** 2);
      this.width = square / (1 + Math.sqrt(1 - square));
      this.distance = Math.max(distance - size, 0);
      this.strength = 1 / Math.max(distance, size, 1e-6) ** 2;
      if (range) this.strength *= Math.max(0, 1 - (distance / range) ** 4) ** 2;
      if (cone) {
        const share = Math.min(
          Math.max((-toward.dot(this.axis) - cone[1]) / (cone[0] - cone[1]), 0),
          1,
        );
        this.strength *= share * share * (3 - 2 * share);
      }
    }
    const height = toward.dot(normal) + Math.sqrt(2 * this.width);
    this.weight =
      height > 0 ? this.strength * (color.x + color.y + color.z) * (height + 0.1) || 0 : 0;
  }
}

export class AnalyticLights implements LightSampler {
  private readonly lights: SeenLight[];
  /** Only these can be hit by a direction that the BSDF samples. */
  readonly withSize: SeenLight[];
  private total = 0.5;
  private readonly basis = new OrthonormalBasis();

  constructor(sources: readonly Light[]) {
    this.lights = sources.map((source) => new SeenLight(source));
    this.withSize = this.lights.filter(({ source }) => source.size > 0);
  }

  sample(surface: SurfaceInteraction, sampler: SobolSampler, lightSample: LightSample): boolean {
    const { lights } = this;
    let total = 0;
    for (const light of lights) {
      light.viewFrom(surface);
      total += light.weight;
    }
    this.total = total;
    if (!total) return false;
    let at = 0;
    let rest = sampler.u * total;
    while (at < lights.length - 1 && rest >= lights[at].weight) rest -= lights[at++].weight;
    const light = lights[at];
    if (light.width) {
      sphericalDirection(1 - (light.width * rest) / light.weight, sampler.v, lightSample.direction);
      this.basis.around(light.toward).toWorld(lightSample.direction, lightSample.direction);
    } else lightSample.direction.copy(light.toward);
    return this.fill(light, lightSample);
  }

  /** After `sample`: fills in the light sample if its direction lies within this light's cone. */
  evaluate(light: SeenLight, lightSample: LightSample): boolean {
    return (
      lightSample.direction.dot(light.toward) > 1 - light.width && this.fill(light, lightSample)
    );
  }

  private fill(
    { weight, width, color, strength, distance, source }: SeenLight,
    lightSample: LightSample,
  ): boolean {
    const probability = weight / this.total;
    lightSample.pdf = probability / (2 * Math.PI * width);
    // Over its cone, the mean cosine is 1 − width / 2.
    lightSample.light.copy(color).multiplyScalar(strength / (probability * (1 - width / 2)));
    lightSample.distance = distance;
    lightSample.rayKind = source.shadows ? RAY.shadow : 0;
    return probability > 0;
  }
}
