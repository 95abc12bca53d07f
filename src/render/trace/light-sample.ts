import { Vector3 } from 'three';
import type { SobolSampler } from './sobol-sampler.ts';
import type { SurfaceInteraction } from './surface-interaction.ts';

/** Incident light from one sampled direction, before its shadow ray is traced. */
export class LightSample {
  readonly direction = new Vector3();
  /** The radiance divided by the pdf. */
  readonly light = new Vector3();
  /** By solid angle. It is infinite for a delta light: one without size. */
  pdf = 0.5;
  distance = 0.5;
  /** The kind of its shadow ray, or 0 if the light casts no shadows. */
  rayKind = 0;
}

export interface LightSampler {
  /** Samples a direction towards the light, for next event estimation. Returns whether it carries any. */
  sample(surface: SurfaceInteraction, sampler: SobolSampler, lightSample: LightSample): boolean;
}
