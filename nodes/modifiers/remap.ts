import { channel, clamp, defineNode, div, mix, sub, when } from 'rigwire/kit';

defineNode({
  type: 'remap',
  label: 'Remap',
  category: 'Math',
  help: 'Maps a number from one range onto another.',
  keywords: 'fit range scale',
  inputs: {
    input: channel.float('The number.'),
    fromMin: channel.float('The input that gives `toMin`.'),
    fromMax: channel.float('The input that gives `toMax`.', { default: 1 }),
    toMin: channel.float('The start of the new range.'),
    toMax: channel.float('The end of the new range.', { default: 1 }),
    clamp: channel.boolean('Whether the result stays within the new range.', { tucked: true }),
  },
  outputs: { output: channel.float('The mapped number; `toMin` if the old range is empty.') },
  compute({ input, fromMin, fromMax, toMin, toMax, clamp: isClamped }) {
    const share = div(sub(input, fromMin), sub(fromMax, fromMin));
    return { output: mix(toMin, toMax, when(isClamped, clamp(share, 0, 1), share)) };
  },
});
