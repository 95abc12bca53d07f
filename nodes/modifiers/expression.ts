import { channel, defineNode } from 'rigwire/kit';
import { parseFormula } from './formula.ts';

defineNode({
  type: 'expression',
  label: 'Expression',
  category: 'Math',
  help: 'A formula over up to four numbers, such as `A > 0 ? sin(B)^2 : C`.',
  keywords: 'formula function script',
  inputs: {
    expression: channel.source('The formula.', { default: 'A' }),
    inputA: channel.float('`A` in the formula.'),
    inputB: channel.float('`B` in the formula.'),
    inputC: channel.float('`C` in the formula.'),
    inputD: channel.float('`D` in the formula.'),
  },
  outputs: { output: channel.float('Its value.') },
  compute: ({ expression, inputA: A, inputB: B, inputC: C, inputD: D }) => ({
    output: parseFormula(expression, { A, B, C, D }),
  }),
});
