// Shadow rays: the transmittance between a surface and a sampled light.

import { Vector3 } from 'three';
import { RAY, ROW, type World } from '../world/world.ts';
import type { LightSample } from './light-sample.ts';
import type { BvhTraversal } from './bvh-traversal.ts';
import { MaterialEvaluator } from './material-evaluator.ts';
import { Ray } from './ray.ts';
import type { ShadingContext } from './shader-evaluator.ts';
import { SurfaceInteraction } from './surface-interaction.ts';

/** A ray passes through at most so many transparent surfaces. */
export const MAX_TRANSPARENT_HITS = 256;

export class ShadowRays {
  private readonly ray = new Ray();
  private readonly surface: SurfaceInteraction;
  private readonly shading: MaterialEvaluator;
  private readonly tint = new Vector3();

  constructor(
    world: World,
    private readonly bvh: BvhTraversal,
    context: ShadingContext,
  ) {
    this.surface = new SurfaceInteraction(world);
    this.shading = new MaterialEvaluator(world, context);
  }

  /** Multiplies the light by the transmittance, and returns whether any is left. */
  attenuate(from: SurfaceInteraction, lightSample: LightSample): boolean {
    const { ray, bvh } = this;
    if (!lightSample.rayKind) return true;
    ray.direction.copy(lightSample.direction);
    ray.kind = lightSample.rayKind;
    if (lightSample.rayKind === RAY.shadow) from.spawnShadowRay(ray);
    else from.spawnRay(ray);
    ray.far = lightSample.distance;
    if (bvh.isOccluded(ray)) return false;
    this.surface.footprint = from.footprint;
    return !bvh.hitTransparent || this.transmit(lightSample);
  }

  /**
   * Paths cannot find an analytic light behind glass, so its shadow rays go through without refraction.
   * Other light is blocked by glass here, since paths do find it.
   */
  private transmit({ light, distance, rayKind }: LightSample): boolean {
    const { ray, surface, shading, tint } = this;
    const { row } = shading;
    for (let crossed = 0; crossed < MAX_TRANSPARENT_HITS && this.bvh.intersect(ray); crossed++) {
      distance -= ray.far;
      surface.moveTo(ray.hit, ray);
      shading.evaluate(surface);
      const clear =
        rayKind === RAY.shadow
          ? row[ROW.opacity] * row[ROW.transmission] * (1 - row[ROW.metallic])
          : 0;
      if (surface.isBack && row[ROW.thickness] > 0) tint.setScalar(1);
      else tint.fromArray(row, ROW.baseColor);
      light.multiply(tint.multiplyScalar(clear).addScalar(1 - row[ROW.opacity]));
      if (!(light.manhattanLength() > 0)) return false;
      surface.spawnRay(ray);
      ray.far = distance;
    }
    return true;
  }
}
