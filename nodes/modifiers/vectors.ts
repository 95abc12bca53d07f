import {
  addVectors,
  channel,
  choose,
  combine,
  cross,
  defineNode,
  div,
  dot,
  length,
  max,
  min,
  mul,
} from 'rigwire/kit';
import {
  normalize,
  quaternionFromAxisAngle,
  rotateVector,
  scaleVector,
  subVectors,
  type Vector,
} from 'rigwire/kit';

const vectors = { category: 'Vectors', outputs: { output: channel.vector('The result.') } };

const OPERATIONS: Record<string, (a: Vector, b: Vector) => Vector> = {
  add: addVectors,
  sub: subVectors,
  cross,
  dot: (a, b) => a.map(() => dot(a, b)),
  mul: (a, b) => a.map((x, axis) => mul(x, b[axis])),
  div: (a, b) => a.map((x, axis) => div(x, b[axis])),
  min: (a, b) => a.map((x, axis) => min(x, b[axis])),
  max: (a, b) => a.map((x, axis) => max(x, b[axis])),
  project: (a, b) => scaleVector(b, div(dot(a, b), dot(b, b))),
  reflect: (a, b) => combine([a, b], [1, div(mul(dot(a, b), -2), dot(b, b))]),
};

defineNode({
  ...vectors,
  type: 'mathVector',
  label: 'Vector math',
  help: 'Combines two vectors. `dot` fills every component, `project` lays A along B, and `reflect` takes B as the normal.',
  keywords: Object.keys(OPERATIONS).join(' '),
  inputs: {
    vectorA: channel.vector('The first vector.'),
    vectorB: channel.vector('The second vector.'),
    operation: channel.choice('What to do with them.', Object.keys(OPERATIONS)),
  },
  compute: ({ vectorA, vectorB, operation }) => ({
    output: choose(
      operation,
      Object.values(OPERATIONS).map((apply) => apply(vectorA, vectorB)),
    ),
  }),
});

defineNode({
  ...vectors,
  type: 'vector',
  label: 'Vector',
  help: 'A vector as it is, of length 1, or of a given length. Zero stays zero.',
  keywords: 'normalize combine',
  inputs: {
    vector: channel.vector('The vector.'),
    operation: channel.choice('What becomes of its length.', ['none', 'norm', 'setLen']),
    length: channel.float('For `setLen`.', { default: 1, tucked: true }),
  },
  compute: ({ vector, operation, length }) => ({
    output: choose(operation, [vector, normalize(vector), scaleVector(normalize(vector), length)]),
  }),
});

defineNode({
  ...vectors,
  type: 'vectorByScalar',
  label: 'Scale vector',
  help: 'Multiplies a vector by a number.',
  inputs: {
    vector: channel.vector('The vector.'),
    amount: channel.float('The number.', { default: 1 }),
  },
  compute: ({ vector, amount }) => ({ output: scaleVector(vector, amount) }),
});

defineNode({
  ...vectors,
  type: 'vectorRotate',
  label: 'Rotate vector',
  help: 'Turns a vector about an axis, and then by a quaternion.',
  inputs: {
    vector: channel.vector('The vector.'),
    axis: channel.vector('Of any length.', { default: [0, 1, 0] }),
    angle: channel.angle('Anticlockwise, as seen from the tip of the axis.'),
    rotation: channel.quaternion('The further turn.', { tucked: true }),
  },
  compute: ({ vector, axis, angle, rotation }) => ({
    output: rotateVector(rotation, rotateVector(quaternionFromAxisAngle(axis, angle), vector)),
  }),
});

defineNode({
  type: 'vectorMagnitude',
  label: 'Vector length',
  category: 'Vectors',
  help: 'The length of a vector.',
  keywords: 'magnitude',
  inputs: { vector: channel.vector('The vector.') },
  outputs: { magnitude: channel.float('Its length.') },
  compute: ({ vector }) => ({ magnitude: length(vector) }),
});
