import { add, channel, defineNode, div, gradientNoise, less, mul, random } from 'rigwire/kit';
import { when, type Scalar } from 'rigwire/kit';

const MAX_OCTAVES = 8;

defineNode({
  type: 'noise',
  label: 'Noise',
  category: 'Motion',
  help: 'A number that wanders smoothly over time, the same way on every run.',
  keywords: 'random wiggle shake jitter fractal',
  inputs: {
    frequency: channel.float('About how many swings a second.', { default: 1, softRange: [0, 10] }),
    amplitude: channel.float('It never strays farther than this.', { default: 1 }),
    offset: channel.float('The middle of its wandering.', { tucked: true }),
    octaves: channel.integer('Layers of detail, each twice as fast and half as strong.', {
      default: 1,
      range: [1, MAX_OCTAVES],
      tucked: true,
    }),
    seed: channel.integer('Each seed wanders its own way.'),
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  outputs: { output: channel.float('The wandering number.') },
  compute({ frequency, amplitude, offset, octaves, seed, time }) {
    let sum: Scalar = 0;
    let weights: Scalar = 0;
    for (let octave = 0; octave < MAX_OCTAVES; octave++) {
      // Gradient noise is zero at whole numbers. A shift keeps those from lining up.
      const x = add(mul(time, frequency, 2 ** octave), random(seed, octave, -1));
      const layer = gradientNoise(x, add(mul(seed, MAX_OCTAVES), octave));
      const weight = 0.5 ** octave;
      const [share, value] = when(less(octave, octaves), [weight, mul(layer, weight)], [0, 0]);
      sum = add(sum, value);
      weights = add(weights, share);
    }
    return { output: add(offset, mul(amplitude, div(sum, weights))) };
  },
});
