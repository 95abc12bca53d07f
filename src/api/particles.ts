// Particles: sources, filters and clouds.

export {
  BORN,
  createCloud,
  EVENT_KINDS,
  eventsOf,
  stillParticles,
  vectorOf,
} from '../geometry/cloud.ts';
export type { ParticleEvent, Particles } from '../geometry/cloud.ts';
export { NeighbourGrid } from '../geometry/neighbours.ts';
export { recordedParticles } from '../geometry/recording.ts';
export { solidOf } from '../geometry/solid.ts';
export { sweepOf, type Contact } from '../geometry/sweep.ts';
export { defineFilter, defineSource } from '../kit/define-particles.ts';
export { featureChannels, FEATURES, MEASURES } from '../kit/features.ts';
export type {
  Changes,
  KernelPass,
  KernelStep,
  Moment,
  Particle,
  ScriptStep,
} from '../kit/filter.ts';
