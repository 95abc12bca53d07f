import { add, atan2, channel, choose, defineNode, div, max, min, mul, pow, sub } from 'rigwire/kit';
import { PLAIN, TRIGONOMETRIC } from './function-table.ts';

const math = { category: 'Math', outputs: { output: channel.float('The result.') } };

defineNode({
  ...math,
  type: 'constant',
  label: 'Constant',
  help: 'One number, for many inputs to share.',
  keywords: 'value',
  inputs: { input: channel.float('The number.') },
  compute: ({ input }) => ({ output: input }),
});

defineNode({
  ...math,
  type: 'mathFunction',
  label: 'Math function',
  help: 'A function of one number. `round` takes halves away from zero.',
  keywords: Object.keys(PLAIN).join(' '),
  inputs: {
    input: channel.float('The number.'),
    operation: channel.choice('The function.', [...Object.keys(PLAIN), 'pow']),
    exponent: channel.float('For `pow`.', { default: 2, tucked: true }),
  },
  compute: ({ input, operation, exponent }) => ({
    output: choose(operation, [
      ...Object.values(PLAIN).map((apply) => apply(input)),
      pow(input, exponent),
    ]),
  }),
});

defineNode({
  ...math,
  type: 'mathTrig',
  label: 'Trigonometry',
  help: 'A trigonometric or hyperbolic function. Angles are radians, as on every wire.',
  keywords: `${Object.keys(TRIGONOMETRIC).join(' ')} atan2 sine cosine`,
  inputs: {
    input: channel.float('The number; for `atan2`, Y.'),
    operation: channel.choice('The function.', [...Object.keys(TRIGONOMETRIC), 'atan2']),
    inputX: channel.float('X, for `atan2`.', { default: 1, tucked: true }),
  },
  compute: ({ input, operation, inputX }) => ({
    output: choose(operation, [
      ...Object.values(TRIGONOMETRIC).map((apply) => apply(input)),
      atan2(input, inputX),
    ]),
  }),
});

const FOLDS = { add, sub, mul, div, min, max };

defineNode({
  ...math,
  type: 'mathMulti',
  label: 'Math of many',
  help: 'Combines any number of numbers, from the first to the last. None gives 0.',
  keywords: 'sum product average multiple',
  inputs: {
    inputs: channel.ordered(channel.float('The numbers.')),
    operation: channel.choice('What to do with them.', [...Object.keys(FOLDS), 'avg']),
  },
  compute({ inputs, operation }) {
    if (!inputs.length) return { output: 0 };
    const results = Object.values(FOLDS).map((combine) => inputs.reduce((a, b) => combine(a, b)));
    return { output: choose(operation, [...results, div(results[0], inputs.length)]) };
  },
});
