import { channel, choose, defineNode, when } from 'rigwire/kit';
import { COMPARISONS } from './function-table.ts';

const SOURCES = ['value', 'input1', 'input2'];
const selector = channel.integer('Which of them, from 0.');

defineNode({
  type: 'logic',
  label: 'Logic',
  category: 'Math',
  help: 'Compares two numbers, and gives one thing if that holds and another if not. Any number but 0 is true.',
  keywords: 'if compare condition and or greater less',
  inputs: {
    input1: channel.float('The first number.'),
    input2: channel.float('The second number.'),
    operation: channel.choice('The test.', Object.keys(COMPARISONS)),
    valueTrue: channel.float('The output if it holds.', { default: 1 }),
    valueFalse: channel.float('The output if it does not.'),
    optionTrue: channel.choice('What is passed on if it holds.', SOURCES, { tucked: true }),
    optionFalse: channel.choice('What is passed on if it does not.', SOURCES, { tucked: true }),
  },
  outputs: {
    output: channel.float('What is passed on.'),
    result: channel.boolean('Whether it holds.'),
  },
  compute({ input1, input2, operation, valueTrue, valueFalse, optionTrue, optionFalse }) {
    const result = choose(
      operation,
      Object.values(COMPARISONS).map((test) => test(input1, input2)),
    );
    return {
      result,
      output: when(
        result,
        choose(optionTrue, [valueTrue, input1, input2]),
        choose(optionFalse, [valueFalse, input1, input2]),
      ),
    };
  },
});

defineNode({
  type: 'switch',
  label: 'Switch',
  category: 'Math',
  help: 'Passes on one of any number of numbers.',
  keywords: 'choose select index',
  inputs: {
    inputs: channel.ordered(channel.float('The numbers.')),
    switch: selector,
    fallback: channel.float('For a switch that names none of them.', { tucked: true }),
  },
  outputs: { output: channel.float('The chosen number.') },
  compute: ({ inputs, switch: index, fallback }) => ({
    output: inputs.length ? choose(index, [...inputs, fallback]) : fallback,
  }),
});

defineNode({
  type: 'matrixSwitch',
  label: 'Matrix switch',
  category: 'Matrices',
  help: 'Passes on one of any number of matrices.',
  inputs: {
    inputs: channel.ordered(channel.matrix('The matrices.')),
    switch: selector,
    fallback: channel.matrix('For a switch that names none of them.', { tucked: true }),
  },
  outputs: { output: channel.matrix('The chosen matrix.') },
  compute: ({ inputs, switch: index, fallback }) => ({
    output: inputs.length ? choose(index, [...inputs, fallback]) : fallback,
  }),
});
