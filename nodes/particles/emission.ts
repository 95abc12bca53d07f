// What all emitters share. A plain function decides when and where each particle is born, and a kernel
// then gives it its first velocity.

import { add, channel, combine, cos, div, FEATURES, less, mul, type solidOf } from 'rigwire/kit';
import { featureChannels } from '../../src/api/internal.ts';
import { invertMatrix, negate, normalize, sin, sqrt, sub, max, when } from 'rigwire/kit';
import type { KernelPass, Moment, Particle, Scalar, ScriptStep, Spot, Vector } from 'rigwire/kit';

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

export const UP = [0, 1, 0];
/** `launch` uses a particle's random numbers below this one, so an emitter starts here. */
export const FIRST_DRAW = 3;
type Matrix = readonly number[];

/**
 * Adds the particles that are due, each at its own moment within the step and where the emitter then
 * was. `poses` are its matrices at the start, middle and end. What is left of the rate is carried over.
 */
export function emitSteadily(
  { rate, burst }: { rate: number; burst: number },
  step: ScriptStep,
  poses: readonly Matrix[],
  spotOf: (index: number) => Spot & { isTangent?: boolean },
): void {
  const duration = step.end - step.start;
  const owed = step.carry;
  const due = step.isStart ? 0 : rate * duration;
  const whole = Math.floor(owed + due + 1e-7);
  const [first, end] = step.add(step.isStart ? burst : whole);
  step.carry = owed + due - whole;

  if (first === end) return;
  const pos = step.columns('pos');
  const vel = step.columns('vel');
  const heading = step.columns('heading');
  const births = step.births();
  const atStart = normalMatrixOf(poses[0]);
  const isUnturned = (pose: Matrix): boolean =>
    pose.every((x, at) => at >= 12 || Object.is(x, poses[0][at]));
  const ofNormals = poses.map((pose) => (isUnturned(pose) ? atStart : normalMatrixOf(pose)));
  const ofTangents = poses.map((pose) => [...pose.slice(0, 12), 0, 0, 0, 1]);
  for (let index = first; index < end; index++) {
    const share = step.isStart ? 0 : step.timeShare(Math.min(1, (index - first + 1 - owed) / due));
    const half = share < 0.5 ? 0 : 1;
    const blend = 2 * share - half;
    const { point, normal, isTangent } = spotOf(index);
    const directionMatrices = isTangent ? ofTangents : ofNormals;
    births[index] = step.start + share * duration;
    for (let axis = 0; axis < 3; axis++) {
      pos[axis][index] =
        (1 - blend) * row(poses[half], axis, point) + blend * row(poses[half + 1], axis, point);
      heading[axis][index] =
        (1 - blend) * row(directionMatrices[half], axis, normal) +
        blend * row(directionMatrices[half + 1], axis, normal);
      vel[axis][index] = (row(poses[2], axis, point) - row(poses[0], axis, point)) / duration;
    }
  }
}

/** One coordinate of a point, transformed. */
function row(m: Matrix, axis: number, point: readonly number[]): number {
  return m[axis] * point[0] + m[4 + axis] * point[1] + m[8 + axis] * point[2] + m[12 + axis];
}

/** The normal matrix: the inverse, transposed. A matrix that has no inverse is used as it is. */
function normalMatrixOf(matrix: Matrix): Matrix {
  const inverse = invertMatrix(matrix) as Matrix;
  const isFlat = inverse.slice(0, 11).every((x) => x === 0);
  return matrix.map((x, at) =>
    at >= 12 ? 0 : isFlat ? x + Number(at === 5) * 1e-9 : inverse[4 * (at % 4) + (at >> 2)],
  );
}

export const posesOf = <S>(
  middle: Moment<S>,
  { before, after }: ScriptStep<S>,
): (readonly number[])[] => [before, middle, after].map(({ worldMatrix }) => worldMatrix);

/** The test for the inside of a mesh. It is set when `mesh-volume.ts` is loaded, which happens on demand. */
export const meshVolumes: { solidOf?: typeof solidOf } = {};
