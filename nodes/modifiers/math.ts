import { add, channel, choose, defineNode, div, max, min, mod, mul, pow, sub } from 'rigwire/kit';
import type { Scalar } from 'rigwire/kit';

const avg = (a: Scalar, b: Scalar): Scalar => mul(add(a, b), 0.5);
const OPERATIONS = { add, sub, mul, div, mod, min, max, avg, pow };

defineNode({
  type: 'math',
  label: 'Math',
  category: 'Math',
  help: 'Combines two numbers. Division by zero gives 0, and `mod` keeps the sign of the first.',
  keywords: 'add subtract multiply divide modulo minimum maximum average power',
  inputs: {
    input1: channel.float('The first number.'),
    input2: channel.float('The second number.'),
    operation: channel.choice('What to do with them.', Object.keys(OPERATIONS)),
  },
  outputs: { output: channel.float('The result.') },
  compute: ({ input1, input2, operation }) => ({
    output: choose(
      operation,
      Object.values(OPERATIONS).map((combine) => combine(input1, input2)),
    ),
  }),
});
