import {
  channel,
  choose,
  clamp,
  defineNode,
  div,
  invertMatrix,
  length,
  mul,
  sub,
  transformPoint,
  when,
} from 'rigwire/kit';
import type { Scalar } from 'rigwire/kit';
import { locator } from 'rigwire/kit';

const DECAYS: Record<string, (x: Scalar) => Scalar> = {
  linear: (x) => x,
  smooth: (x) => mul(x, x, sub(3, mul(x, 2))),
  easeIn: (x) => mul(x, x),
  easeOut: (x) => mul(x, sub(2, x)),
};

const falloff = {
  category: 'Forces',
  extends: locator,
  uses: { worldMatrix: channel.matrix('Its place.') },
  outputs: {
    weight: channel.percent("From 100% to 0. Link it to a force's falloff, or to any input."),
  },
};
const shaping = {
  decay: channel.choice('How it fades.', Object.keys(DECAYS)),
  invert: channel.boolean('Swaps 100% and 0.', { tucked: true }),
  point: channel.vector("Where it is measured: each particle's position, unless set.", {
    unit: 'distance',
    follows: 'sample:pos',
    tucked: true,
  }),
};
const reach = { default: 1, range: [1e-6, Infinity] } as const;

function shaped(nearness: Scalar, decay: Scalar, invert: Scalar): { weight: Scalar } {
  const weight = choose(
    decay,
    Object.values(DECAYS).map((shape) => shape(clamp(nearness, 0, 1))),
  );
  return { weight: when(invert, sub(1, weight), weight) };
}

defineNode({
  ...falloff,
  type: 'linearFalloff',
  label: 'Linear falloff',
  help: 'A weight that is full at its origin and below, and fades along its Y axis.',
  outline: { shape: 'arrow', size: 'length' },
  inputs: { length: channel.distance('Where it reaches 0.', reach), ...shaping },
  compute: ({ worldMatrix, point, length, decay, invert }) =>
    shaped(sub(1, div(transformPoint(invertMatrix(worldMatrix), point)[1], length)), decay, invert),
});

defineNode({
  ...falloff,
  type: 'radialFalloff',
  label: 'Radial falloff',
  help: 'A weight that is full at its centre, and fades with distance.',
  outline: { shape: 'sphere', size: 'radius' },
  inputs: {
    radius: channel.distance('Where it reaches 0.', reach),
    core: channel.percent('The part of the radius that keeps the full weight.', {
      range: [0, 0.999999],
    }),
    ...shaping,
  },
  compute({ worldMatrix, point, radius, core, decay, invert }) {
    const distance = div(length(transformPoint(invertMatrix(worldMatrix), point)), radius);
    return shaped(div(sub(1, distance), sub(1, core)), decay, invert);
  },
});
