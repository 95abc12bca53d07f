// What all emitters share. A plain function decides when and where each particle is born, and a kernel
// then gives it its first velocity.

import { add, channel, combine, cos, div, FEATURES, less, mul } from 'rigwire/kit';
import { featureChannels } from '../../src/api/internal.ts';
import { negate, normalize, sin, sqrt, sub, max, when } from 'rigwire/kit';
import type { KernelPass, Particle, Scalar, Vector } from 'rigwire/kit';

export const emitter = { category: 'Emitters' };
export const emitting = {
  kind: 'frame',
  stage: 'pre',
  emits: true,
  ignoresAttributes: true,
  writes: ['heading'],
} as const;

export const timing = {
  rate: channel.float('Particles a second.', {
    default: 100,
    range: [0, Infinity],
    softRange: [0, 2000],
    isRate: true,
  }),
  burst: channel.integer('Particles at the start.', {
    range: [0, Infinity],
    readOnce:
      "it is read only at the start of the simulation, so its later changes bring no particles; for a later burst, set the simulation's start, or key a short pulse of rate: 5000 for 0.01 s gives 50",
  }),
};

const launching = {
  speed: channel.float('In metres a second.', { softRange: [0, 20] }),
  spread: channel.angle('How far particles stray from its direction.', {
    range: [0, Math.PI],
  }),
  speedSpread: channel.percent('How far speeds vary, up or down.', { range: [0, 1], tucked: true }),
  inherit: channel.percent("How much of their source's velocity they take.", {
    softRange: [0, 1],
    tucked: true,
  }),
  ...featureChannels({
    color: FEATURES.color,
    size: { ...FEATURES.size, tucked: true },
    life: FEATURES.life,
  }),
};

export const launchInputs = (spread: number, speed = 1): typeof launching => ({
  ...launching,
  speed: { ...launching.speed, initial: speed },
  spread: { ...launching.spread, initial: spread },
});

type LaunchInputs = Record<'speed' | 'spread' | 'speedSpread' | 'inherit', Scalar> &
  Pick<Particle, 'color' | 'size' | 'life'>;

export const launch: KernelPass<LaunchInputs> = {
  kind: 'newParticle',
  isOwn: true,
  compute({ speed, spread, speedSpread, inherit, color, size, life }, particle, { random }) {
    // Uniform heights on a sphere give uniform areas (Archimedes).
    const height = sub(1, mul(random(0), sub(1, cos(spread))));
    const ring = sqrt(max(sub(1, mul(height, height)), 0));
    const around = mul(random(1), 2 * Math.PI);
    const way = combine(axesAround(normalize(particle.heading)), [
      mul(ring, cos(around)),
      mul(ring, sin(around)),
      height,
    ]);
    const pace = mul(speed, add(1, mul(speedSpread, sub(mul(random(2), 2), 1))));
    return {
      heading: way,
      vel: combine([particle.vel, way], [inherit, pace]),
      color,
      size,
      life,
    };
  },
};

/** An orthonormal basis whose last axis is given (Duff and others, 2017). */
function axesAround([x, y, z]: Vector): Vector[] {
  const sign = when(less(z, 0), -1, 1);
  const a = div(-1, add(sign, z));
  const b = mul(x, y, a);
  return [
    [add(1, mul(sign, x, x, a)), mul(sign, b), negate(mul(sign, x))],
    [b, add(sign, mul(y, y, a)), negate(y)],
    [x, y, z],
  ];
}
