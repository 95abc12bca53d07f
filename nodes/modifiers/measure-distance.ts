import { channel, defineNode, distance, translationOf } from 'rigwire/kit';

defineNode({
  type: 'measureDistance',
  label: 'Measure distance',
  category: 'Measure',
  help: 'The distance between two items. Link their world matrices to it.',
  keywords: 'length',
  inputs: {
    matrixFrom: channel.matrix('One end.'),
    matrixTo: channel.matrix('The other end.'),
  },
  outputs: { output: channel.distance('The distance between their origins.') },
  compute: ({ matrixFrom, matrixTo }) => ({
    output: distance(translationOf(matrixFrom), translationOf(matrixTo)),
  }),
});
