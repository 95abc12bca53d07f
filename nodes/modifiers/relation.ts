import { channel, defineNode } from 'rigwire/kit';

defineNode({
  type: 'channelRelation',
  label: 'Channel relationship',
  category: 'Math',
  help: 'Turns one number into another through a curve. Set the input, then key the curve there.',
  keywords: 'driven key lookup curve remap',
  inputs: {
    input: channel.float('What drives it.'),
    curve: channel.float('Its keys lie along the input, and not along time.', { keyedBy: 'input' }),
  },
  outputs: { output: channel.float("The curve's value at the input.") },
  compute: ({ curve }) => ({ output: curve }),
});
