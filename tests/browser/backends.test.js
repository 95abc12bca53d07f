// WebGPU, WebGL 2 and WebGLRenderer draw the same pictures.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import { painted, SUNLIT } from '../support/shading.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness();
const fileOf = async (scene) => (await exportScene(scene, 'a.rigwire.zip')).bytes;

test.for(BACKENDS)('%s draws a shadow that follows its mesh', async (backend) => {
  const scene = await rig(
    painted('sphere', { baseColor: '0.8 0.4 0.2' }),
    item('cube', 'slab'),
    item('mesh', 'floor', { geometry: 'slab:geometry', pos: '0 -0.6 0', scl: '4 0.1 4' }),
    SUNLIT,
    'channel.value true {sun:shadows}',
  );
  const file = await fileOf(scene);
  const move = 'channel.value 0.4 {thing:pos.X}';
  const options = { backend, hasShadows: true };
  const [before, after] = await inBrowser('drawSteps', file, [0, move], options);
  const unshadowed = await inBrowser('drawScene', file, { backend });
  await scene.run(move);
  const expected = await inBrowser('drawScene', await fileOf(scene), { hasShadows: true });
  expect(compare(before, unshadowed).outliers).toBeGreaterThan(0.01);
  expect(compare(after, expected).mean).toBeLessThan(2);
});
