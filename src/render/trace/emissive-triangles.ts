// Emissive triangles as area lights. An instance is sampled by its power, and a triangle in it by its area.

import { Triangle } from 'three';
import { RAY, ROW, type Shape, type World } from '../world/world.ts';
import type { LightSample, LightSampler } from './light-sample.ts';
import type { SobolSampler } from './sobol-sampler.ts';
import { DiscreteDistribution } from './discrete-distribution.ts';
import { AnimatedTransform } from './animated-transform.ts';
import { Hit } from './ray.ts';
import { SurfaceInteraction } from './surface-interaction.ts';

function areasOf({ keys: [corners] }: Shape): DiscreteDistribution {
  const triangle = new Triangle();
  return new DiscreteDistribution(corners.length / 9, (index) => {
    [triangle.a, triangle.b, triangle.c].forEach((corner, at) =>
      corner.fromArray(corners, 9 * index + 3 * at),
    );
    return triangle.getArea();
  });
}

export class EmissiveTriangles implements LightSampler {
  readonly exist: boolean;
  /** By group: the areas of its triangles, if it emits. */
  private readonly triangles: (DiscreteDistribution | undefined)[];
  private readonly instances: DiscreteDistribution;
  private readonly hit = new Hit();
  private readonly surface: SurfaceInteraction;

  constructor(private readonly world: World) {
    const { groups, materials, instances } = world;
    this.triangles = groups.map(({ shape, material }) =>
      materials[material].emission ? areasOf(shape) : undefined,
    );
    const transform = new AnimatedTransform();
    this.instances = new DiscreteDistribution(
      this.triangles.some(Boolean) ? instances.groups.length : 0,
      (instance) => {
        const group = instances.groups[instance];
        const area = this.triangles[group]?.total;
        return area
          ? area *
              materials[groups[group].material].emission *
              Math.abs(transform.setToInstance(instances, instance, { time: 0 }).determinant) **
                (2 / 3)
          : 0;
      },
    );
    this.exist = this.instances.total > 0;
    this.surface = new SurfaceInteraction(world);
  }

  sample(
    { position, hit: { time } }: SurfaceInteraction,
    sampler: SobolSampler,
    lightSample: LightSample,
  ): boolean {
    const { hit, surface, world } = this;
    hit.instance = this.instances.sample(sampler);
    hit.primitive = (
      this.triangles[world.instances.groups[hit.instance]] as DiscreteDistribution
    ).sample(sampler);
    const root = Math.sqrt(sampler.u);
    hit.u = root * sampler.v;
    hit.v = root - hit.u;
    hit.time = time;
    surface.moveTo(hit);
    const distance = lightSample.direction.subVectors(surface.position, position).length();
    surface.view.copy(lightSample.direction.divideScalar(distance));
    lightSample.pdf = this.pdf(surface) * distance * distance;
    lightSample.light
      .fromArray(world.materials[surface.group.material].row, ROW.emissive)
      .divideScalar(lightSample.pdf);
    lightSample.distance = distance * (1 - 1e-5) - 1e-6;
    lightSample.rayKind = RAY.indirect;
    return lightSample.pdf > 0 && lightSample.pdf < Infinity;
  }

  /** The pdf of sampling this point, by solid angle at a distance of 1. Multiply it by the squared distance. */
  pdf(surface: SurfaceInteraction): number {
    const { instance, primitive } = surface.hit;
    const triangles = this.triangles[this.world.instances.groups[instance]];
    if (!triangles || !this.exist) return 0;
    return (
      (this.instances.pmf(instance) * triangles.pmf(primitive)) /
      (surface.area() * Math.abs(surface.faceNormal.dot(surface.view)))
    );
  }
}
