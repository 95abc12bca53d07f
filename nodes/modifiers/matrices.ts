import {
  applyMatrix,
  channel,
  composeMatrix,
  decomposeMatrix,
  defineNode,
  equal,
  IDENTITY,
  inverseOf,
  productOf,
  sub,
  transpose,
} from 'rigwire/kit';
import { blendTransforms } from '../items/placing.ts';

const matrices = { category: 'Matrices', outputs: { output: channel.matrix('The result.') } };
const input = channel.matrix('The matrix.');

defineNode({
  ...matrices,
  type: 'matrixCompose',
  label: 'Compose matrices',
  help: 'Applies any number of matrices, the first one first. So a child comes before its parent.',
  keywords: 'multiply product',
  inputs: { inputs: channel.ordered(channel.matrix('The matrices.')) },
  compute: ({ inputs }) => ({
    output: inputs.reduce((earlier, next) => productOf(next, earlier), IDENTITY),
  }),
});

defineNode({
  ...matrices,
  type: 'matrixBlend',
  label: 'Blend matrices',
  help: 'Blends position, scale and shear in a straight line, and rotation the short way.',
  inputs: {
    inputA: channel.matrix('At 0.'),
    inputB: channel.matrix('At 100%.'),
    blend: channel.percent('How far from A to B.', { default: 0.5, range: [0, 1] }),
  },
  compute({ inputA, inputB, blend }) {
    const [a, b] = [inputA, inputB].map(decomposeMatrix);
    return { output: composeMatrix(blendTransforms(a, b, blend)) };
  },
});

defineNode({
  ...matrices,
  type: 'matrixInvert',
  label: 'Invert matrix',
  help: 'The matrix that undoes another. If there is none, it gives zeros.',
  keywords: 'inverse determinant',
  inputs: { input },
  outputs: {
    ...matrices.outputs,
    determinant: channel.float('That of the input.', { tucked: true }),
    isValid: channel.boolean('Whether there is an inverse.', { tucked: true }),
  },
  compute({ input }) {
    const { inverse, volume } = inverseOf(input);
    return { output: inverse, determinant: volume, isValid: sub(1, equal(volume, 0)) };
  },
});

defineNode({
  ...matrices,
  type: 'matrixTranspose',
  label: 'Transpose matrix',
  help: 'Swaps rows and columns.',
  inputs: { input },
  compute: ({ input }) => ({ output: transpose(input) }),
});

defineNode({
  type: 'matrixVectorMultiply',
  label: 'Transform vector',
  category: 'Matrices',
  help: 'Applies a matrix to a point or a direction.',
  inputs: {
    matrix: input,
    input: channel.vector('The vector.'),
    w: channel.float('1 for a point, and 0 for a direction, which is not moved.', { default: 1 }),
  },
  outputs: {
    output: channel.vector('The result.'),
    outputW: channel.float('Its fourth number.', { tucked: true }),
  },
  compute({ matrix, input, w }) {
    const result = applyMatrix(matrix, [...input, w]);
    return { output: result.slice(0, 3), outputW: result[3] };
  },
});
