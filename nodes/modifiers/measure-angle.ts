import {
  atan2,
  channel,
  cross,
  defineNode,
  dot,
  length,
  subVectors,
  translationOf,
} from 'rigwire/kit';

defineNode({
  type: 'measureAngle',
  label: 'Measure angle',
  category: 'Measure',
  help: 'The angle at one item, between two others. Link their world matrices to it.',
  inputs: {
    matrixFrom: channel.matrix('The corner.'),
    matrixTo: channel.matrix('The end of one arm.'),
    matrixTo2: channel.matrix('The end of the other.'),
  },
  outputs: { output: channel.angle('From 0 to a half turn.') },
  compute({ matrixFrom, matrixTo, matrixTo2 }) {
    const [a, b] = [matrixTo, matrixTo2].map((end) =>
      subVectors(translationOf(end), translationOf(matrixFrom)),
    );
    return { output: atan2(length(cross(a, b)), dot(a, b)) };
  },
});
