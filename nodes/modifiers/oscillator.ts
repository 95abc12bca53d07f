import { abs, add, channel, choose, defineNode, div, fract, less, mul } from 'rigwire/kit';
import { sin, sub, when, type Scalar } from 'rigwire/kit';

/** Each runs from −1 to 1, and is above zero for the first half of a cycle, as the sine is. */
const WAVEFORMS: Record<string, (cycles: Scalar) => Scalar> = {
  sine: (cycles) => sin(mul(fract(cycles), 2 * Math.PI)),
  triangle: (cycles) => sub(1, abs(sub(mul(fract(add(cycles, 0.25)), 4), 2))),
  square: (cycles) => when(less(fract(cycles), 0.5), 1, -1),
  sawtooth: (cycles) => sub(mul(fract(add(cycles, 0.5)), 2), 1),
};

defineNode({
  type: 'oscillator',
  label: 'Oscillator',
  category: 'Motion',
  help: 'A number that swings back and forth over time.',
  keywords: 'wave sine lfo bounce',
  inputs: {
    waveform: channel.choice('The shape of a swing.', Object.keys(WAVEFORMS)),
    frequency: channel.float('Cycles per second.', { default: 1, softRange: [0, 10] }),
    amplitude: channel.float('How far it swings to either side.', { default: 1 }),
    phase: channel.angle('Where in its cycle it is at time 0.', { tucked: true }),
    offset: channel.float('The middle of the swing.', { tucked: true }),
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  outputs: { output: channel.float('The swinging number.') },
  compute({ waveform, frequency, amplitude, phase, offset, time }) {
    const cycles = add(mul(time, frequency), div(phase, 2 * Math.PI));
    const waves = Object.values(WAVEFORMS).map((wave) => wave(cycles));
    return { output: add(offset, mul(amplitude, choose(waveform, waves))) };
  },
});
