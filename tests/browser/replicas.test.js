// Replicas look the same whether the graphics card poses them or the processor does.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { item } from '../support/particles.js';
import { swarm } from '../support/replicas.js';
import { build } from '../support/scenes.js';
import { SUNLIT } from '../support/shading.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness(new URL('replicas.page.js', import.meta.url));

/** One prototype is tinted. The other is mirrored and displaced, and has its particle's velocity for a colour. */
const SCENE = [
  item('attribute', 'speed', { name: 'vel' }),
  item('material', 'paint', { baseColor: 'speed:color', displacement: 0.2 }),
  swarm(
    2500,
    [{ scl: '1 2 0.5' }, { rot: '10 20 30', scl: '-1 1 1', material: 'paint:material' }],
    {
      size: 0.12,
    },
  ),
  item('mesh', 'floor', { geometry: 'cube:geometry', pos: '0 -0.8 0', scl: '5 0.1 5' }),
  SUNLIT,
  'channel.value true {sun:shadows}',
].join('\n');

/** On a step, between steps with enough more that the texture of poses grows, a frame later, and after two edits. */
const STEPS = [
  0.25,
  0.709,
  0.726,
  'channel.value orient {copies:align}',
  'channel.link rem {box1:item} {copies:prototypes}',
];

test.for(BACKENDS)('%s draws them alike, with their shadows', async (backend) => {
  const { bytes } = await exportScene(await build(SCENE), 'a.rigwire.zip');
  const drawn = (isOnCard) => inBrowser('drawReplicas', bytes, STEPS, { backend, isOnCard });
  const byCard = await drawn(true);
  const byProcessor = await drawn(false);
  expect(byCard.map(({ posed }) => posed)).toEqual([2, 2, 2, 2, 1]);
  expect(byProcessor.map(({ posed }) => posed)).toEqual([0, 0, 0, 0, 0]);
  const gap = (a, b) => compare(...[a, b].map(({ picture }) => Buffer.from(picture, 'base64')));
  byCard.forEach((frame, at) => {
    expect(gap(frame, byProcessor[at]).outliers, `step ${at}`).toBeLessThan(0.001);
    if (at) expect(gap(frame, byCard[at - 1]).outliers).toBeGreaterThan(0.01);
  });
});
