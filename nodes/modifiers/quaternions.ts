import {
  addVectors,
  atan2,
  blendRotations,
  channel,
  choose,
  conjugate,
  defineNode,
  div,
  dot,
  length,
  less,
} from 'rigwire/kit';
import {
  abs,
  mul,
  multiplyQuaternions,
  normalize,
  quaternionBetween,
  quaternionFromAxisAngle,
} from 'rigwire/kit';
import { scaleVector, subVectors, when, type Vector } from 'rigwire/kit';

const rotations = { category: 'Rotations', keywords: 'quaternion rotation' };
const giving = { ...rotations, outputs: { output: channel.quaternion('The rotation.') } };
const pair = {
  inputA: channel.quaternion('The first.'),
  inputB: channel.quaternion('The second.'),
};

const OPERATIONS: Record<string, (a: Vector, b: Vector) => Vector> = {
  mul: multiplyQuaternions,
  add: addVectors,
  sub: subVectors,
  conjugate,
  invert: (a) => scaleVector(conjugate(a), div(1, dot(a, a))),
  normalize,
};

defineNode({
  ...giving,
  type: 'quaternionMath',
  label: 'Quaternion math',
  help: '`mul` gives the turn B, followed by A. The last three take A alone.',
  inputs: { ...pair, operation: channel.choice('What to do.', Object.keys(OPERATIONS)) },
  compute: ({ inputA, inputB, operation }) => ({
    output: choose(
      operation,
      Object.values(OPERATIONS).map((apply) => apply(inputA, inputB)),
    ),
  }),
});

defineNode({
  ...giving,
  type: 'quaternionSlerp',
  label: 'Blend rotations',
  help: 'Turns from one rotation to another at even speed, the short way.',
  inputs: { ...pair, blend: channel.percent('How far.', { default: 0.5, softRange: [0, 1] }) },
  compute: ({ inputA, inputB, blend }) => ({ output: blendRotations(inputA, inputB, blend) }),
});

defineNode({
  ...giving,
  type: 'quaternionFromAxisAngle',
  label: 'Rotation from axis',
  help: 'A turn about an axis.',
  inputs: {
    axis: channel.vector('Of any length.', { default: [0, 1, 0] }),
    angle: channel.angle('How far it turns.'),
  },
  compute: ({ axis, angle }) => ({ output: quaternionFromAxisAngle(axis, angle) }),
});

defineNode({
  ...giving,
  type: 'quaternionFromDirections',
  label: 'Rotation between directions',
  help: 'The shortest turn from one direction to another.',
  inputs: {
    from: channel.vector('Of any length.', { default: [0, 1, 0] }),
    to: channel.vector('Of any length.', { default: [0, 1, 0] }),
  },
  compute: ({ from, to }) => ({ output: quaternionBetween(from, to) }),
});

defineNode({
  ...rotations,
  type: 'quaternionToAxisAngle',
  label: 'Axis of rotation',
  help: 'The axis and the angle of a rotation. With no turn, the axis is Y.',
  inputs: { input: channel.quaternion('The rotation.') },
  outputs: {
    axis: channel.vector('Of length 1.'),
    angle: channel.angle('From 0 to a whole turn.'),
  },
  compute({ input }) {
    const way = input.slice(0, 3);
    return {
      axis: when(less(0, length(way)), normalize(way), [0, 1, 0]),
      angle: mul(atan2(length(way), input[3]), 2),
    };
  },
});

defineNode({
  ...rotations,
  type: 'quaternionMeasure',
  label: 'Measure rotations',
  help: 'How two quaternions lie to each other.',
  inputs: pair,
  outputs: {
    angle: channel.angle('The turn from one to the other, the short way.'),
    dot: channel.float('Their dot product.', { tucked: true }),
    length: channel.float('The length of A.', { tucked: true }),
  },
  compute({ inputA, inputB }) {
    const turn = multiplyQuaternions(conjugate(inputA), inputB);
    return {
      angle: mul(atan2(length(turn.slice(0, 3)), abs(turn[3])), 2),
      dot: dot(inputA, inputB),
      length: length(inputA),
    };
  },
});
