import { channel, defineNode, listen } from 'rigwire/kit';
import { loadClip } from '../../src/api/internal.ts';

const trim = { fixed: true, tucked: true, range: [0, Infinity] } as const;

defineNode({
  type: 'audio',
  isHeard: true,
  label: 'Audio',
  category: 'Sound',
  help: 'A sound on the timeline.',
  keywords: 'wav music clip',
  inputs: {
    file: channel.file('A WAV file.'),
    start: channel.time('When it begins.', { fixed: true }),
    trimStart: channel.time("How much of the file's start is left out.", trim),
    trimEnd: channel.time("How much of the file's end is left out.", trim),
    gain: channel.percent('How loud it is.', {
      default: 1,
      range: [0, Infinity],
      softRange: [0, 2],
    }),
    pitch: channel.float('2 is an octave up, and twice as fast.', {
      fixed: true,
      default: 1,
      range: [1 / 16, 16],
      softRange: [0.25, 4],
    }),
    loop: channel.boolean('Whether it starts again at its end.', { fixed: true }),
    mute: channel.boolean('It is not played or exported. Sound nodes still hear it.', {
      tucked: true,
    }),
  },
  outputs: { audio: channel.audio('Link it to a sound node.') },
  evaluate: ({ file, start, trimStart, trimEnd, gain, pitch, loop }) => ({
    audio: loadClip(file, { start, trimStart, trimEnd, gain, pitch, loop }),
  }),
});

const BASS_END = 250;
const TREBLE_START = 4000;
const hertz = { range: [0, Infinity], softRange: [20, 8000] } as const;

defineNode({
  type: 'sound',
  label: 'Sound',
  category: 'Sound',
  help: 'How loud an audio item is now, in all and by frequency. A full-scale sine has a level of 0.707.',
  keywords: 'level spectrum fft beat volume',
  inputs: {
    audio: channel.audio('What it listens to.'),
    low: channel.float('Where `band` starts, in hertz.', { ...hertz, default: 500 }),
    high: channel.float('Where it ends.', { ...hertz, default: 1000 }),
    window: channel.time('How long it listens, around now. Longer tells low notes apart better.', {
      default: 0.05,
      range: [0.001, 1],
      tucked: true,
    }),
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  outputs: {
    level: channel.float('The root of the mean square.'),
    band: channel.float('The level between `low` and `high`.'),
    bass: channel.float(`The level below ${BASS_END} Hz.`),
    mid: channel.float('The level between bass and treble.'),
    treble: channel.float(`The level above ${TREBLE_START} Hz.`),
    peak: channel.float('The largest sample.', { tucked: true }),
  },
  evaluate({ audio, low, high, window, time }) {
    const { level, peak, band } = listen(audio, time, window);
    return {
      level,
      peak,
      band: band(low, high),
      bass: band(0, BASS_END),
      mid: band(BASS_END, TREBLE_START),
      treble: band(TREBLE_START, Infinity),
    };
  },
});
