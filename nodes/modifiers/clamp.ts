import { channel, clamp, defineNode } from 'rigwire/kit';

defineNode({
  type: 'clamp',
  label: 'Clamp',
  category: 'Math',
  help: 'Keeps a number between two limits. If they cross, the upper one wins.',
  keywords: 'limit bound',
  inputs: {
    input: channel.float('The number.'),
    min: channel.float('The lower limit.'),
    max: channel.float('The upper limit.', { default: 1 }),
  },
  outputs: { output: channel.float('The number, within the limits.') },
  compute: ({ input, min, max }) => ({ output: clamp(input, min, max) }),
});
