import {
  add,
  axesOf,
  channel,
  combine,
  cross,
  curlNoise,
  defineFilter,
  div,
  dot,
  equal,
} from 'rigwire/kit';
import {
  length,
  mul,
  negate,
  normalize,
  scaleVector,
  sqrt,
  subVectors,
  translationOf,
  when,
} from 'rigwire/kit';
import { locator } from 'rigwire/kit';

const force = { category: 'Forces', keywords: 'force' };
const placed = { ...force, extends: locator };
const pushing = { kind: 'particle', stage: 'derivative' } as const;
const positive = { range: [0, Infinity] } as const;

const falloff = channel.percent('Scales it. Link a falloff to limit it to a region.', {
  default: 1,
  softRange: [0, 1],
});
const strength = channel.float(
  'In newtons. A particle has a mass of 1 unless it is given another.',
  {
    default: 5,
    softRange: [-50, 50],
  },
);

defineFilter({
  ...placed,
  type: 'linearForce',
  label: 'Linear force',
  help: 'Pushes along its Y axis.',
  outline: { shape: 'arrow' },
  inputs: { strength, falloff },
  passes: [
    {
      ...pushing,
      compute: ({ strength, falloff }, _, { matrix }) => ({
        force: scaleVector(normalize(axesOf(matrix)[1]), mul(strength, falloff)),
      }),
    },
  ],
});

defineFilter({
  ...placed,
  type: 'radialForce',
  label: 'Radial force',
  help: 'Pushes away from its centre, as hard at any distance.',
  inputs: { strength, falloff },
  passes: [
    {
      ...pushing,
      compute: ({ strength, falloff }, { pos }, { matrix }) => ({
        force: scaleVector(
          normalize(subVectors(pos, translationOf(matrix))),
          mul(strength, falloff),
        ),
      }),
    },
  ],
});

defineFilter({
  ...placed,
  type: 'attractor',
  label: 'Attractor',
  help: "Pulls like a planet: by the inverse square of the distance, and whatever a particle's mass.",
  outline: { shape: 'sphere', size: 'radius' },
  inputs: {
    strength: channel.float('The acceleration at 1 m.', { default: 5, softRange: [-50, 50] }),
    radius: channel.distance('Within about this distance the pull fades again.', {
      ...positive,
      default: 0.1,
    }),
    falloff,
  },
  passes: [
    {
      ...pushing,
      compute({ strength, radius, falloff }, { pos, mass }, { matrix }) {
        const way = subVectors(translationOf(matrix), pos);
        const square = add(dot(way, way), mul(radius, radius));
        return {
          force: scaleVector(way, div(mul(strength, falloff, mass), mul(square, sqrt(square)))),
        };
      },
    },
  ],
});

defineFilter({
  ...placed,
  type: 'vortexForce',
  label: 'Vortex',
  help: 'Pushes around its Y axis, anticlockwise as seen from above.',
  outline: { shape: 'arrow' },
  inputs: {
    strength,
    pull: channel.float('The force towards the axis.', { softRange: [-50, 50] }),
    falloff,
  },
  passes: [
    {
      ...pushing,
      compute({ strength, pull, falloff }, { pos }, { matrix }) {
        const axis = normalize(axesOf(matrix)[1]);
        const around = normalize(cross(axis, subVectors(pos, translationOf(matrix))));
        return {
          force: combine(
            [around, cross(axis, around)],
            [mul(strength, falloff), mul(pull, falloff)],
          ),
        };
      },
    },
  ],
});

defineFilter({
  ...force,
  type: 'dragForce',
  label: 'Drag',
  help: 'Slows particles down.',
  inputs: {
    strength: channel.float('The force for each unit of speed.', {
      ...positive,
      default: 1,
      softRange: [0, 10],
    }),
    quadratic: channel.float('The force for each unit of speed squared.', {
      ...positive,
      softRange: [0, 2],
    }),
    falloff,
  },
  passes: [
    {
      ...pushing,
      compute: ({ strength, quadratic, falloff }, { vel }) => ({
        drag: mul(add(strength, mul(quadratic, length(vel))), falloff),
      }),
    },
  ],
});

defineFilter({
  ...force,
  type: 'windForce',
  label: 'Wind',
  help: "Brings particles to the air's own velocity.",
  inputs: {
    velocity: channel.vector('In metres a second.', { default: [3, 0, 0] }),
    strength: channel.float('The force for each unit of difference in speed.', {
      ...positive,
      default: 1,
      softRange: [0, 10],
    }),
    falloff,
  },
  passes: [
    {
      ...pushing,
      compute: ({ velocity, strength, falloff }) => ({
        force: scaleVector(velocity, mul(strength, falloff)),
        drag: mul(strength, falloff),
      }),
    },
  ],
});

defineFilter({
  ...force,
  type: 'turbulenceForce',
  label: 'Turbulence',
  help: 'Stirs particles with curl noise, whose eddies have no sources or sinks.',
  keywords: 'force curl noise smoke',
  inputs: {
    strength,
    size: channel.distance('About how wide an eddy is.', {
      default: 1,
      range: [1e-6, Infinity],
      softRange: [0.1, 5],
    }),
    detail: channel.percent('The strength of further eddies, half as wide.', {
      softRange: [0, 1],
      tucked: true,
    }),
    drift: channel.vector('The velocity at which the eddies move.', {
      default: [0, 0.2, 0],
      tucked: true,
    }),
    seed: channel.integer('Each seed gives other eddies.', { tucked: true }),
    falloff,
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  passes: [
    {
      ...pushing,
      compute({ strength, size, detail, drift, seed, falloff, time }, { pos }) {
        const point = scaleVector(combine([pos, drift], [1, negate(time)]), div(1, size));
        const coarse = curlNoise(point, seed);
        const both = combine(
          [coarse, curlNoise(scaleVector(point, 2), add(seed, 7919))],
          [1, detail],
        );
        return { force: scaleVector(when(equal(detail, 0), coarse, both), mul(strength, falloff)) };
      },
    },
  ],
});
