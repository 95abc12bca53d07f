// Skins, morphs and kernel deformers give the same picture on the graphics card as on the processor, shadows included.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { MOVER_SCENES, moverScene } from '../support/mover-scenes.js';
import { item } from '../support/particles.js';
import { SUNLIT } from '../support/shading.js';
import { skinScene } from '../support/skin-scenes.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness(new URL('deformers.page.js', import.meta.url));

const SET = [
  item('cube', 'slab'),
  item('mesh', 'floor', { geometry: 'slab:geometry', pos: '0 -0.7 0', scl: '4 0.1 4' }),
  SUNLIT,
  'channel.value true {sun:shadows}',
];

/** Gives the card's frames. The last step must change this share of the picture. */
async function expectSamePictures(scene, steps, backend, change) {
  const file = (await exportScene(scene, 'a.rigwire.zip')).bytes;
  const [found, expected] = [
    await inBrowser('drawDeformed', file, steps, { backend, isOnCard: true }),
    await inBrowser('drawDeformed', file, steps, { backend, isOnCard: false }),
  ].map((frames) =>
    frames.map((frame) => ({ ...frame, picture: Buffer.from(frame.picture, 'base64') })),
  );
  expect(compare(expected[0].picture, expected.at(-1).picture).outliers).toBeGreaterThan(change);
  found.forEach(({ picture, isOnCard }, at) => {
    expect([isOnCard, expected[at].isOnCard]).toEqual([true, false]);
    expect(compare(picture, expected[at].picture).mean, `step ${at}`).toBeLessThan(0.1);
  });
  return found;
}

/** Building shaders takes most of the time, so only the scenes that differ between back ends run on each. */
const SKINS = [
  ...BACKENDS.map((backend) => [backend, 'two skins of one shape and material']),
  ['webgl2', 'nine of twelve joints to a point'],
  ['webgl2', 'skin that comes to be mirrored'],
  ['webgl2', 'skin with a texture that slides, and displacement'],
  ['webgl2', 'replicas of a skin'],
  ['webgpu', 'morphs under a skin'],
  ['webgpu', 'coarse skin'],
  ['classic', 'replicas of a skin'],
];

test.for(SKINS)('%s: %s', async ([backend, name]) => {
  await expectSamePictures(await skinScene(name, SET), [0.1, 0.9], backend, 0.01);
});

/** The back ends take turns. */
const MOVERS = MOVER_SCENES.map((name, at) => [BACKENDS[at % BACKENDS.length], name]);

test.for(MOVERS)('%s: %s', async ([backend, name]) => {
  const canEdit = !name.includes('weight map');
  const steps = canEdit ? [0, 'channel.value 0.3 {base:radius}', 0.9] : [0, 0.9];
  const frames = await expectSamePictures(await moverScene(name, SET), steps, backend, 0.02);
  for (const { materials } of frames) expect(materials).toBe(1);
});
