import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import wavefile from 'wavefile';
import { expect, test } from 'vitest';
import { readWav } from '../../src/media/audio/wav.ts';
import { exportScene } from '../../src/index.ts';
import { item, key } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import {
  expectClose,
  hasSamples,
  open,
  SAMPLES,
  temporaryFolder,
  valueAt,
} from '../support/scenes.js';

const RATE = 16_000;
const sine = (hertz, time) => Math.sin(2 * Math.PI * hertz * time);

function wavOf(wave, seconds = 1) {
  const file = new wavefile.WaveFile();
  file.fromScratch(
    1,
    RATE,
    '32f',
    Array.from({ length: seconds * RATE }, (_, at) => wave(at / RATE)),
  );
  return file;
}

/** The channels as an independent reader finds them, at a full scale of 1. */
function samplesOf(bytes) {
  const file = new wavefile.WaveFile(bytes);
  const { bitDepth, fmt } = file;
  const channels = fmt.numChannels > 1 ? file.getSamples() : [file.getSamples()];
  const scale = /f|64/.test(bitDepth) ? 1 : 2 ** (Number(bitDepth) - 1);
  return channels.map((samples) =>
    Array.from(samples, (x) => x / scale - Number(bitDepth === '8')),
  );
}

function sceneOf(wave, values = {}, ...more) {
  const file = join(temporaryFolder(), 'tone.wav');
  writeFileSync(file, wavOf(wave).toBuffer());
  return rig(
    item('audio', 'a', values),
    `channel.value {${file}} {a:file}`,
    item('sound', 's', { audio: 'a:audio' }),
    more,
  );
}

test.skipIf(!hasSamples)('every sample file opens', async () => {
  const names = readdirSync(`${SAMPLES}wav`);
  expect(names.length).toBeGreaterThan(10);
  for (const name of names) {
    const scene = await open(`${SAMPLES}wav/${name}`);
    const bytes = readFileSync(`${SAMPLES}wav/${name}`);
    expect([scene.warnings, scene.diagnostics()], name).toEqual([[], []]);
    const { channels } = readWav(bytes);
    // The independent reader takes extensible floats for whole numbers. These two hold a sine and a ramp.
    if (/float.*wavex/.test(name))
      expectClose(
        [...channels[1].subarray(0, 30)],
        Array.from({ length: 30 }, (_, at) => 0.8 * sine(440, at / 48_000)),
        1e-4,
        name,
      );
    else if (/extensible-ieee/.test(name))
      expectClose([...channels[0]], [2, 3, -16411, 1019], 0, name);
    else
      expectClose(
        channels.flatMap((samples) => [...samples]),
        samplesOf(bytes).flat(),
        1e-7,
        name,
      );
  }
});

test.each(['8', '16', '24', '32', '64', 'ALaw', 'MuLaw'])(
  'a sine stored as %s reads as that sine',
  (depth) => {
    const file = wavOf((time) => 0.8 * sine(440, time), 0.01);
    if (depth.endsWith('Law')) file[`to${depth}`]();
    else file.toBitDepth(depth);
    const tolerance = depth.endsWith('Law') || depth === '8' ? 0.02 : 1e-4;
    expectClose(
      [...readWav(file.toBuffer()).channels[0]],
      Array.from({ length: 160 }, (_, at) => 0.8 * sine(440, at / RATE)),
      tolerance,
    );
  },
);

test('a file that is cut short plays what it has, and a damaged one is refused by name', async () => {
  const bytes = wavOf(() => 0.5).toBuffer();
  expect((await open(bytes.subarray(0, 1000))).warnings).toEqual([
    expect.stringMatching(/cut short/),
  ]);
  await expect(open(bytes.subarray(0, 30))).rejects.toThrow(/given bytes: it has no "data" chunk/);
  await expect(open(bytes.with(20, 85))).rejects.toThrow(/byte 20: encoding 85/);
  for (let at = 0; at < 48; at++) {
    for (const value of [0, 255])
      await open(bytes.with(at, value)).catch((error) =>
        expect(error.cause.name).toBe('InputError'),
      );
  }
});

test('a sound node finds the level of each tone in its band', async () => {
  const scene = await sceneOf(
    (time) => 0.4 * sine(100, time) + 0.3 * sine(700, time) + 0.2 * sine(6000, time),
    { gain: 0.5 },
  );
  const levels = ['bass', 'mid', 'treble', 'band', 'level'].map((output) =>
    valueAt(scene, `s:${output}`, 0.4321),
  );
  expectClose(
    levels,
    [0.4, 0.3, 0.2, 0.3, Math.hypot(0.4, 0.3, 0.2)].map((x) => (0.5 * x) / Math.SQRT2),
    1e-4,
  );
  expect(valueAt(scene, 's:level', 1.1)).toBe(0);
  await scene.run('channel.value 8 {a:pitch}\nchannel.value 1 {a:loop}');
  expectClose(valueAt(scene, 's:band', 7.05), 0.2 / Math.SQRT2, 1e-4);
});

test('the mix is placed, trimmed, looped and faded as the scene says', async () => {
  const scene = await sceneOf(
    (time) => time,
    { start: 0.5, trimStart: 0.25, trimEnd: 0.5, loop: 1 },
    key('a:gain', 0, 1),
    key('a:gain', 2, 0),
    'scene.range 0 2',
  );
  const [left, right] = samplesOf((await exportScene(scene, 'mix.wav')).bytes);
  const expected = left.map((_, at) =>
    at < RATE / 2 ? 0 : (0.25 + (at % (RATE / 4)) / RATE) * (1 - at / RATE / 2),
  );
  expect([left.length, String(right) === String(left)]).toEqual([2 * RATE, true]);
  expectClose(left, expected, 2 ** -15);
});

test('a pitch gives that tone, and one too high for the rate does not fold back', async () => {
  const scene = await sceneOf(
    (time) => 0.5 * sine(1000, time) + 0.4 * sine(7500, time),
    { pitch: 1.5 },
    'scene.range 0.1 0.2',
  );
  const [left] = samplesOf((await exportScene(scene, 'mix.wav')).bytes);
  expectClose(
    left,
    left.map((_, at) => 0.5 * sine(1500, 0.1 + at / RATE)),
    3e-3,
  );
  await scene.run('channel.value 3 {a:gain}');
  await exportScene(scene, 'mix.wav');
  expect(scene.warnings).toEqual([expect.stringMatching(/clipped/)]);
  await expect(exportScene(await rig(), 'mix.wav')).rejects.toThrow('no audio');
});
