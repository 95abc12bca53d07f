import { channel, defineFilter, div, less, min, mix, mul, sub, when } from 'rigwire/kit';
import type { KernelPass, Particle, Scalar, Vector } from 'rigwire/kit';

const duration = channel.time('How long the change takes, for particles whose life has no end.', {
  default: 2,
  range: [1e-6, Infinity],
  tucked: true,
});
const middleAt = channel.percent('When in its life it has the middle value.', {
  default: 0.5,
  range: [0, 1],
  tucked: true,
});

/** Gives the function that blends three values over a particle's life. */
function blender(
  { age, life, lifeShare }: Particle,
  duration: Scalar,
  middleAt: Scalar,
): (...values: Scalar[]) => Scalar {
  const share = when(less(0, life), lifeShare, min(div(age, duration), 1));
  const early = div(share, middleAt);
  const late = div(sub(share, middleAt), sub(1, middleAt));
  return (start, middle, end) =>
    when(less(share, middleAt), mix(start, middle, early), mix(middle, end, late));
}

function atBirthAndAfter<Inputs>(compute: KernelPass<Inputs>['compute']): KernelPass<Inputs>[] {
  return [
    { kind: 'newParticle', compute },
    { kind: 'particle', stage: 'post', compute },
  ];
}

type Blend<T> = Record<'start' | 'middle' | 'end', T> & Record<'middleAt' | 'duration', Scalar>;

defineFilter({
  type: 'colorOverLife',
  label: 'Color over life',
  category: 'Particles',
  help: "Blends each particle's colour as it ages.",
  keywords: 'colour ramp gradient fade',
  inputs: {
    start: channel.color('At birth.', { default: [1, 1, 1] }),
    middle: channel.color('In between.', { default: [1, 0.45, 0.05] }),
    end: channel.color('At death.', { default: [0.4, 0.02, 0] }),
    middleAt,
    duration,
  },
  passes: atBirthAndAfter(({ start, middle, end, middleAt, duration }: Blend<Vector>, particle) => {
    const blend = blender(particle, duration, middleAt);
    return { color: start.map((_, part) => blend(start[part], middle[part], end[part])) };
  }),
});

defineFilter({
  type: 'sizeOverLife',
  label: 'Size over life',
  category: 'Particles',
  help: "Blends each particle's size as it ages.",
  keywords: 'scale grow shrink',
  inputs: {
    start: channel.float('At birth.', { default: 1 }),
    middle: channel.float('In between.', { default: 1 }),
    end: channel.float('At death.'),
    spread: channel.percent('How much smaller than this a particle may be.', { range: [0, 1] }),
    middleAt,
    duration,
  },
  passes: atBirthAndAfter((inputs: Blend<Scalar> & { spread: Scalar }, particle) => {
    const { start, middle, end, spread, middleAt, duration } = inputs;
    const size = blender(particle, duration, middleAt)(start, middle, end);
    return { size: mul(size, sub(1, mul(spread, particle.random))) };
  }),
});
