// Skins and morphs give the same picture on the graphics card as on the processor, shadows included.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { item } from '../support/particles.js';
import { SUNLIT } from '../support/shading.js';
import { skinScene } from '../support/skin-scenes.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness(new URL('skins.page.js', import.meta.url));

const SET = [
  item('cube', 'slab'),
  item('mesh', 'floor', { geometry: 'slab:geometry', pos: '0 -0.7 0', scl: '4 0.1 4' }),
  SUNLIT,
  'channel.value true {sun:shadows}',
];

/** Building shaders takes most of the time, so only the scenes that differ between back ends run on each. */
const CASES = [
  ...BACKENDS.map((backend) => [backend, 'two skins of one shape and material']),
  ['webgl2', 'nine of twelve joints to a point'],
  ['webgl2', 'skin that comes to be mirrored'],
  ['webgl2', 'skin with a texture that slides, and displacement'],
  ['webgl2', 'replicas of a skin'],
  ['webgpu', 'morphs under a skin'],
  ['webgpu', 'coarse skin'],
  ['classic', 'replicas of a skin'],
];

test.for(CASES)('%s: %s', async ([backend, name]) => {
  const file = (await exportScene(await skinScene(name, SET), 'a.rigwire.zip')).bytes;
  const draw = async (isOnCard) =>
    (await inBrowser('drawSkinned', file, [0.1, 0.9], { backend, isOnCard })).map((frame) => ({
      ...frame,
      picture: Buffer.from(frame.picture, 'base64'),
    }));
  const found = await draw(true);
  const expected = await draw(false);
  expect(compare(expected[0].picture, expected[1].picture).outliers).toBeGreaterThan(0.01);
  found.forEach(({ picture, deformed }, at) => {
    expect(deformed).toBeGreaterThan(0);
    expect(expected[at].deformed).toBe(0);
    expect(compare(picture, expected[at].picture).mean).toBeLessThan(0.1);
  });
});
