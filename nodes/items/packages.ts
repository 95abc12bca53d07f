import { channel, choose, definePackage, matrixFromAxes, mul } from 'rigwire/kit';
import { positionPart, rotationPart, scalePart } from './placing.ts';

const tucked = { tucked: true };
/** Where the shape's X, Y and Z go, for its Y to lie along each axis. */
const TURNS = [
  [0, 0, 1, 1, 0, 0, 0, 1, 0],
  [1, 0, 0, 0, 1, 0, 0, 0, 1],
  [0, 1, 0, 0, 0, 1, 1, 0, 0],
];

definePackage({
  name: 'control',
  label: 'Control shape',
  help: "Draws a locator as a shape of a set size, to make a rig's handle of it.",
  requires: 'locator',
  outline: {
    shape: 'controlShape',
    size: 'controlSize',
    matrix: 'controlMatrix',
    color: 'controlColor',
  },
  inputs: {
    controlShape: channel.choice(
      'What is drawn.',
      ['ring', 'box', 'sphere', 'arrow', 'plane', 'cylinder', 'pyramid', 'cone', 'diamond'],
      { label: 'Shape', tucked: true },
    ),
    controlSize: channel.distance('Its radius.', {
      label: 'Size',
      default: 0.2,
      range: [0, Infinity],
      tucked: true,
    }),
    controlAxis: channel.choice('What it faces or points along.', ['X', 'Y', 'Z'], {
      ...tucked,
      label: 'Shape axis',
      default: 'Y',
    }),
    controlScale: channel.vector("Stretches it along the item's axes.", {
      ...tucked,
      label: 'Shape scale',
      default: [1, 1, 1],
    }),
    controlOffset: channel.vector('Moves it off the origin.', {
      ...tucked,
      label: 'Shape offset',
      unit: 'distance',
    }),
    controlColor: channel.color('The colour of its lines.', {
      ...tucked,
      label: 'Shape color',
      default: [0.4, 0.45, 0.53],
    }),
  },
  outputs: { controlMatrix: channel.matrix('Its place on the item.', { internal: true }) },
  stages: [
    {
      reads: ['controlAxis', 'controlScale', 'controlOffset'],
      gives: ['controlMatrix'],
      compute({ controlAxis, controlScale, controlOffset }) {
        const numbers = choose(controlAxis, TURNS).map((x, at) => mul(x, controlScale[at % 3]));
        const axes = [0, 3, 6].map((at) => numbers.slice(at, at + 3));
        return { controlMatrix: matrixFromAxes(axes, controlOffset) };
      },
    },
  ],
});

const override = channel.optional(channel.matrix('What overrides it.'));

const uses = {
  freeMatrix: channel.matrix('Its place without overrides.'),
  constraint: override,
  wposMatrix: override,
  wrotMatrix: override,
  wsclMatrix: override,
};
const outputs = {
  wposOutput: channel.matrix('Its position alone.', { ...tucked, label: 'World position' }),
  wrotOutput: channel.matrix('Its rotation alone.', { ...tucked, label: 'World rotation' }),
  wsclOutput: channel.matrix('Its scale and shear alone.', { ...tucked, label: 'World scale' }),
};

definePackage<Record<never, never>, typeof outputs, typeof uses>({
  name: 'worldParts',
  label: 'World parts',
  help: "Gives the parts of a locator's world matrix apart, each free of what overrides the others. So an item's position can drive its own rotation.",
  requires: 'locator',
  uses,
  outputs,
  stages: (
    [
      ['wposMatrix', 'wposOutput', positionPart],
      ['wrotMatrix', 'wrotOutput', rotationPart],
      ['wsclMatrix', 'wsclOutput', scalePart],
    ] as const
  ).map(([input, output, partOf]) => ({
    reads: ['freeMatrix', 'constraint', input],
    gives: [output],
    compute: (given) => ({
      [output]: partOf(given[input][0] ?? given.constraint[0] ?? given.freeMatrix),
    }),
  })),
});
