import { channel, clamp, defineNode, mix } from 'rigwire/kit';

defineNode({
  type: 'linearBlend',
  label: 'Linear blend',
  category: 'Math',
  help: 'Fades from one number to another.',
  keywords: 'mix lerp interpolate',
  inputs: {
    inputA: channel.float('The result at 0%.'),
    inputB: channel.float('The result at 100%.'),
    blend: channel.percent('How far from A to B; clamped.', { default: 0.5, softRange: [0, 1] }),
  },
  outputs: { output: channel.float('The blended number.') },
  compute: ({ inputA, inputB, blend }) => ({ output: mix(inputA, inputB, clamp(blend, 0, 1)) }),
});
