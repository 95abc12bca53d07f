import { channel, defineNode, mix, random } from 'rigwire/kit';

defineNode({
  type: 'random',
  label: 'Random',
  category: 'Math',
  help: 'A number that is fixed by a seed and an index, such as a frame or the id of a particle.',
  inputs: {
    index: channel.integer('Each index gives another number.'),
    seed: channel.integer('Each seed gives another series.'),
    min: channel.float('The lowest that it can be.'),
    max: channel.float('It stays below this.', { default: 1 }),
  },
  outputs: { output: channel.float('The number.') },
  compute: ({ index, seed, min, max }) => ({ output: mix(min, max, random(seed, index)) }),
});
