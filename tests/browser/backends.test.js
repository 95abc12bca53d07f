// WebGPU, WebGL 2 and WebGLRenderer draw the same pictures.

import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportScene, openScene } from '../../src/index.ts';
import { input } from '../../src/kernel/expression.ts';
import { COLUMN } from '../../src/kernel/hoist.ts';
import * as kit from '../../src/kit.ts';
import { overviewOf } from '../../src/scene/overview.ts';
import { copies, INTEGER_POINTS, manyAttributes } from '../support/attribute-scenes.js';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import { painted, SUNLIT } from '../support/shading.js';
import { USUAL_BACKEND } from './driver.js';
import { BACKENDS, compare, useHarness } from './laboratory.js';

const inBrowser = useHarness();
const fileOf = async (scene) => (await exportScene(scene, 'a.rigwire.zip')).bytes;

/** Of the bytes that are not 0 in either picture, the share that differ by more than 16. */
function gapBetween(a, b) {
  const drawn = a.filter((byte, at) => byte || b[at]).length;
  expect(drawn).toBeGreaterThan(200);
  return a.filter((byte, at) => Math.abs(byte - b[at]) > 16).length / drawn;
}

/** The picture that each back end must come to. */
let moved;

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
  moved ??= await inBrowser('drawScene', await fileOf(scene), { hasShadows: true });
  expect(compare(before, unshadowed).outliers).toBeGreaterThan(0.01);
  expect(compare(after, moved).mean).toBeLessThan(2);
});

/** Where the two differ in their rules or limits. */
const AWKWARD = {
  "an integer takes a triangle's last vertex": INTEGER_POINTS,
  'a copied mesh with more arrays than WebGPU has buffers': [
    ...manyAttributes(16),
    item('colorMap', 'dyed', { source: 'stored16:geometry', color: '1 0.5 0.2' }),
    item('push', 'lift', { distance: 0.001 }),
    item('fractalNoise', 'noise', { readAt: 'rest', octaves: 1, scale: 4 }),
    item('surfaceSample', 'sample'),
    item('pointGrid', 'one', { countX: 1, countY: 1, countZ: 1 }),
    copies('copies', 'one', 'thing'),
    SUNLIT,
    'channel.link replace {dyed:geometry} {thing:geometry}',
    'channel.link add {lift:deformer} {thing:deformers}',
    'channel.link add {noise:value} {paint:bump}',
    'channel.link add {sample:uvw.X} {paint:roughness}',
    'channel.link add {sample:restNormal.Y} {paint:metallic}',
    'channel.value false channel:{paint:unlit}',
    'channel.value false channel:{thing:visible}',
  ],
};

test.for(Object.entries(AWKWARD))('%s on WebGPU as on WebGL 2', async ([, commands]) => {
  const file = await fileOf(await rig(...commands));
  const position = [0, 3, 0.5];
  const found = await inBrowser('drawScene', file, { backend: 'webgpu', position });
  const expected = await inBrowser('drawScene', file, { backend: 'webgl2', position });
  expect(gapBetween(found, expected)).toBeLessThan(0.002);
});

/** They take seconds each, so the others are drawn only with RIGWIRE_BACKEND=webgpu. */
const EXAMPLES = readdirSync('graphs').filter((name) =>
  USUAL_BACKEND === 'webgpu' ? name.endsWith('.json') : /^(embers|tentacle)\./.test(name),
);

test.for(EXAMPLES)('%s looks the same on both back ends', async (name) => {
  const scene = await openScene(`graphs/${name}`);
  scene.setTime(1.01);
  const { position, target } = overviewOf(scene, 1, false);
  const options = { time: scene.time, position, target, hasShadows: true, width: 120, height: 120 };
  const file = await fileOf(scene);
  const found = await inBrowser('drawScene', file, { ...options, backend: 'webgpu' });
  const expected = await inBrowser('drawScene', file, { ...options, backend: 'webgl2' });
  expect(gapBetween(found, expected)).toBeLessThan(0.02);
});

test('a shader may hold NaN on WebGPU', async () => {
  const roots = [kit.log(input(COLUMN, 0))];
  const found = await inBrowser('evaluate', roots, [[-1], [1]], { backend: 'webgpu' });
  expect(found).toEqual([NaN, 0]);
});
