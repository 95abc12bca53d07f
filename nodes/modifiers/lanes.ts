// The watched inputs and the outputs that the nodes over time share: a number, a vector, a matrix.

import { channel } from 'rigwire/kit';

const tucked = { tucked: true };

export const NUMBER_AND_VECTOR = {
  category: 'Time',
  watched: {
    input: channel.float('A number.'),
    vector: channel.vector('A vector, or the position of a matrix.'),
  },
  outputs: {
    output: channel.float('From `input`.'),
    vectorOutput: channel.vector('From `vector`.'),
  },
};

export const WITH_MATRIX = {
  category: 'Time',
  watched: { ...NUMBER_AND_VECTOR.watched, matrix: channel.matrix('A whole transform.', tucked) },
  outputs: { ...NUMBER_AND_VECTOR.outputs, matrixOutput: channel.matrix('From `matrix`.', tucked) },
};
