// Kernel deformers give the same picture on the graphics card as on the processor, shadows included.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { MOVER_SCENES, moverScene } from '../support/mover-scenes.js';
import { item } from '../support/particles.js';
import { SUNLIT } from '../support/shading.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness(new URL('movers.page.js', import.meta.url));

const SET = [
  item('cube', 'slab'),
  item('mesh', 'floor', { geometry: 'slab:geometry', pos: '0 -0.7 0', scl: '4 0.1 4' }),
  SUNLIT,
  'channel.value true {sun:shadows}',
];

/** Gives the card's frames. The last step must change the picture. */
async function expectSamePictures(scene, steps, backend) {
  const file = (await exportScene(scene, 'a.rigwire.zip')).bytes;
  const [found, expected] = [
    await inBrowser('drawMoved', file, steps, { backend, isOnCard: true }),
    await inBrowser('drawMoved', file, steps, { backend, isOnCard: false }),
  ].map((frames) =>
    frames.map((frame) => ({ ...frame, picture: Buffer.from(frame.picture, 'base64') })),
  );
  expect(expected.some(({ isOnCard }) => isOnCard)).toBe(false);
  expect(compare(expected[0].picture, expected.at(-1).picture).outliers).toBeGreaterThan(0.02);
  found.forEach(({ picture }, at) => {
    expect(compare(picture, expected[at].picture).mean, `step ${at}`).toBeLessThan(0.1);
  });
  return found;
}

/** The back ends take turns, since each shader is slow to compile without a graphics card. */
const CASES = MOVER_SCENES.map((name, at) => [BACKENDS[at % BACKENDS.length], name]);

test.for(CASES)('%s: %s', async ([backend, name]) => {
  const steps = [0, 'channel.value 0.3 {base:radius}', 0.9];
  const canEdit = !name.includes('weight map');
  const scene = await moverScene(name, SET);
  const frames = await expectSamePictures(scene, canEdit ? steps : [0, 0.9], backend);
  for (const frame of frames) expect(frame).toMatchObject({ isOnCard: true, materials: 1 });
});
