import { add, channel, defineNode, dot, less, mul, scaleVector, sqrt, when } from 'rigwire/kit';

defineNode({
  type: 'leash',
  label: 'Leash',
  category: 'Vectors',
  help: 'Halves a vector that is longer than the reach.',
  inputs: { vector: channel.vector('The vector.'), reach: channel.distance('The reach.') },
  outputs: { held: channel.vector('The result.'), slack: channel.float('Reach less length.') },
  compute({ vector, reach }) {
    const size = sqrt(dot(vector, vector));
    return {
      held: scaleVector(vector, when(less(reach, size), 0.5, 1)),
      slack: add(reach, mul(size, -1)),
    };
  },
});
