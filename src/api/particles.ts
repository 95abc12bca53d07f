// Particles: sources, filters and clouds.

export {
  /** @deprecated Read a particle's `age`, or `births()` of a step. */
  BORN,
  createCloud,
  EVENT_KINDS,
  eventsOf,
  stillParticles,
  vectorOf,
} from '../geometry/cloud.ts';
export type { ParticleEvent, Particles } from '../geometry/cloud.ts';
export { NeighbourGrid } from '../geometry/neighbours.ts';
export {
  /** @deprecated Use a `pointCache` node. */
  recordedParticles,
} from '../geometry/recording.ts';
export { solidOf } from '../geometry/solid.ts';
export { sweepOf, type Contact } from '../geometry/sweep.ts';
export { defineFilter, defineSource } from '../kit/define-particles.ts';
export {
  /** @deprecated Declare your own channels. `FEATURES` lists the features. */
  featureChannels,
  FEATURES,
  /** @deprecated Declare your own channels. `FEATURES` lists the features. */
  MEASURES,
} from '../kit/features.ts';
export type {
  Changes,
  KernelPass,
  KernelStep,
  Moment,
  Particle,
  ScriptStep,
} from '../kit/filter.ts';
