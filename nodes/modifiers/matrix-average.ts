import { add, channel, composeMatrix, decomposeMatrix } from 'rigwire/kit';
import { defineNode, div, IDENTITY, max, type Scalar } from 'rigwire/kit';
import { blendTransforms } from '../items/placing.ts';

defineNode({
  type: 'matrixAverage',
  label: 'Average matrices',
  category: 'Matrices',
  help: 'A weighted mean of any number of transforms, such as the targets of a constraint. Rotations are blended in their order.',
  keywords: 'blend mix weights targets',
  inputs: {
    inputs: channel.ordered(channel.matrix('The matrices.')),
    weights: channel.ordered(
      channel.float('One for each, or else 1. If all are 0, the first matrix counts.', {
        clampsTo: [0, Infinity],
        warning: (_, read) =>
          (read('weights') as number[]).length > (read('inputs') as unknown[]).length
            ? 'there are more weights than matrices, and the rest have no effect'
            : undefined,
      }),
    ),
  },
  outputs: { output: channel.matrix('The mean.') },
  compute({ inputs, weights }) {
    if (!inputs.length) return { output: IDENTITY };
    let sum: Scalar = max(weights[0] ?? 1, 0);
    const mean = inputs.map(decomposeMatrix).reduce((before, next, at) => {
      const weight = max(weights[at] ?? 1, 0);
      sum = add(sum, weight);
      return blendTransforms(before, next, div(weight, sum));
    });
    return { output: composeMatrix(mean) };
  },
});
