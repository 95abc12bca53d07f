// Matrices from their parts, and back.

import {
  channel,
  choose,
  composeMatrix,
  decomposeMatrix,
  defineNode,
  eulerFromQuaternion,
  IDENTITY,
} from 'rigwire/kit';
import {
  add,
  mul,
  multiplyQuaternions,
  normalize,
  quaternionFromEuler,
  ROTATION_ORDERS,
  when,
  type Scalar,
} from 'rigwire/kit';
import { positionPart, rotationPart, scalePart } from '../items/placing.ts';

const category = 'Matrices';
const tucked = { tucked: true };
const input = channel.matrix('The matrix.');
const rotOrder = channel.choice('The axes in the order that they turn.', ROTATION_ORDERS, {
  ...tucked,
  label: 'Rotation order',
  default: 'ZXY',
});
const parts = {
  pos: channel.vector('The translation.', { label: 'Position', unit: 'distance' }),
  rot: channel.vector('Turns about X, Y and Z.', { label: 'Rotation', unit: 'angle' }),
  scl: channel.vector('A mirroring is a negative X.', { label: 'Scale', default: [1, 1, 1] }),
  shear: channel.vector('X by Y, X by Z, and Y by Z.', tucked),
};

defineNode({
  type: 'matrixFromParts',
  label: 'Matrix from parts',
  category,
  help: 'A transform, made as a locator makes its own.',
  keywords: 'euler construct trs',
  inputs: {
    ...parts,
    rotOrder,
    orient: channel.quaternion('A further rotation, applied after those turns.', tucked),
  },
  outputs: { output: channel.matrix('The transform.') },
  compute: ({ pos, rot, scl, shear, rotOrder, orient }) => ({
    output: composeMatrix({
      translation: pos,
      scale: scl,
      shear,
      rotation: multiplyQuaternions(orient, quaternionFromEuler(rot, rotOrder)),
    }),
  }),
});

defineNode({
  type: 'matrixToParts',
  label: 'Parts of matrix',
  category,
  help: 'Takes a transform apart.',
  keywords: 'euler decompose',
  inputs: { input, rotOrder },
  outputs: { ...parts, orient: channel.quaternion('The same rotation as a quaternion.', tucked) },
  compute({ input, rotOrder }) {
    const { translation, rotation, scale, shear } = decomposeMatrix(input);
    return {
      pos: translation,
      rot: eulerFromQuaternion(rotation, rotOrder),
      scl: scale,
      shear,
      orient: rotation,
    };
  },
});

defineNode({
  type: 'matrixSplit',
  label: 'Split matrix',
  category,
  help: 'Three matrices that give a transform again, when composed from scale to position.',
  keywords: 'position rotation scale only',
  inputs: { input },
  outputs: {
    position: channel.matrix('Its position alone.'),
    rotation: channel.matrix('Its rotation alone.'),
    scale: channel.matrix('Its scale and shear alone.'),
  },
  compute: ({ input }) => ({
    position: positionPart(input),
    rotation: rotationPart(input),
    scale: scalePart(input),
  }),
});

const CELLS = IDENTITY.map((_, at) => `m${at >> 2}${at % 4}`);

defineNode({
  type: 'matrixConstruct',
  label: 'Matrix from numbers',
  category,
  help: 'A matrix from its sixteen numbers. The first digit is the column, so `m30` is the move along X.',
  inputs: Object.fromEntries(
    CELLS.map((name, at) => [
      name,
      channel.float(`Column ${name[1]}, row ${name[2]}.`, { label: name, default: IDENTITY[at] }),
    ]),
  ),
  outputs: { output: channel.matrix('The matrix.') },
  compute: (cells) => ({ output: CELLS.map((name) => cells[name] as Scalar) }),
});

defineNode({
  type: 'matrixVector',
  label: 'Axis of matrix',
  category,
  help: 'One column of a matrix: an axis, or the position.',
  keywords: 'row column element',
  inputs: {
    input,
    column: channel.choice('Which.', ['X', 'Y', 'Z', 'position']),
    normalize: channel.boolean('Whether it is made of length 1.'),
    row: channel.integer('For the element.', { ...tucked, range: [0, 3] }),
  },
  outputs: {
    output: channel.vector('The column.'),
    element: channel.float('One number of it.', tucked),
  },
  compute({ input, column, normalize: isUnit, row }) {
    const vector = choose(
      column,
      [0, 4, 8, 12].map((first) => input.slice(first, first + 3)),
    );
    return {
      output: when(isUnit, normalize(vector), vector),
      element: choose(add(mul(column, 4), row), input),
    };
  },
});
