// An image is the same way up, and the same colour, wherever it is drawn.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeExr } from '../../src/media/images/exr.ts';
import { exportScene } from '../../src/index.ts';
import { ENCODERS, image, picture, withOrientation } from '../support/images.js';
import { item } from '../support/particles.js';
import { build, temporaryFolder } from '../support/scenes.js';
import { painted } from '../support/shading.js';
import { useHarness } from './laboratory.js';

const inBrowser = useHarness();
const COLORS = { red: [255, 0, 0], green: [0, 255, 0], blue: [0, 0, 255], white: [255, 255, 255] };
const UPRIGHT = Object.keys(COLORS);

/** Quarters, from the top left. */
const quarters = (names, width = 128, height = 64) =>
  picture(width, height, (x, y) => [
    ...COLORS[names[Number(2 * x >= width) + 2 * Number(2 * y >= height)]],
    255,
  ]);
const lying = quarters(['green', 'white', 'red', 'blue'], 64, 128);
const plain = quarters(UPRIGHT);
const FILES = {
  'plain.png': ENCODERS.png(plain),
  'turned.jpg': withOrientation(ENCODERS.jpg(lying), 6),
  'turned.png': withOrientation(ENCODERS.png(lying), 6),
  'endless.jpg': ENCODERS.jpg(plain).subarray(0, -2),
  'plain.exr': writeExr(
    { x: 0, y: 0, width: 128, height: 64, whole: [128, 64] },
    [...'RGB'].map((name, offset) => ({
      name,
      values: Float32Array.from(plain.data, (byte) => byte / 255),
      offset,
      stride: 4,
    })),
    {},
  ),
};

async function fileOf(name, commands, format = 'a.rigwire.zip') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, FILES[name]);
  const scene = await build([image('i', path), ...commands].join('\n'));
  return (await exportScene(scene, format)).bytes;
}

/** The colours in the four quarters of a drawing. */
const seenIn = (pixels) =>
  [60 * 200 + 60, 60 * 200 + 140, 140 * 200 + 60, 140 * 200 + 140].map((pixel) =>
    UPRIGHT.find((name) =>
      COLORS[name].every((level, part) => Math.abs(pixels[4 * pixel + part] - level) < 60),
    ),
  );

test.each(Object.keys(FILES).slice(1))(
  '%s on a surface, in both renderers and in a GLB',
  async (name) => {
    const plane = [
      painted('plane', { baseColor: '1 1 1', baseColorMap: 'i:texture', unlit: true }),
    ];
    const fromAbove = { position: [0, 2, 0.01] };
    const scene = await fileOf(name, plane);
    expect(seenIn(await inBrowser('drawScene', scene, fromAbove))).toEqual(UPRIGHT);
    expect(seenIn(await inBrowser('drawScene', scene, { ...fromAbove, isAdapted: true }))).toEqual(
      UPRIGHT,
    );
    expect(
      seenIn(await inBrowser('drawGlb', await fileOf(name, plane, 'a.glb'), fromAbove)),
    ).toEqual(UPRIGHT);
  },
);

test.each(['plain.png', 'plain.exr'])('%s as a panorama, in both renderers', async (name) => {
  const sky = [
    item('environment', 'sky', { background: true }),
    'channel.link add {i:texture} {sky:images}',
  ];
  const scene = await fileOf(name, sky);
  for (const isAdapted of [false, true]) {
    // The middle of a panorama lies along +X.
    const pixels = await inBrowser('drawScene', scene, { position: [-1, 0, 0], isAdapted });
    expect(seenIn(pixels), `isAdapted: ${isAdapted}`).toEqual(UPRIGHT);
  }
});
