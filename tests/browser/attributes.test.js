// Attributes that materials read, in the viewport's pixels and in those of a GLB as three.js's loader shows it.

import { test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import {
  ATTRIBUTE_SCENES,
  CURVES,
  INTEGER_POINTS,
  manyAttributes,
  manyOnParticles,
} from '../support/attribute-scenes.js';
import { copies, mesh, paint, read, SQUARE, store, TILE } from '../support/attribute-scenes.js';
import { toLinear } from '../support/images.js';
import { item, key } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';
import { useHarness } from './laboratory.js';

const inBrowser = useHarness();
/** With the harness's field of view of 35°, the picture spans −1 to 1 along X and Z. */
const FROM_ABOVE = { position: [0, 1 / Math.tan((17.5 * Math.PI) / 180), 1e-4] };
const pixelOf = (x) => Math.floor((x + 1) * 100);

async function drawn(commands, how, options) {
  const scene = await build(commands.join('\n'));
  const { bytes } = await exportScene(scene, how === 'drawGlb' ? 'a.glb' : 'a.rigwire.zip');
  const pixels = await inBrowser(how, bytes, { ...FROM_ABOVE, ...options });
  return (x, z) =>
    [...pixels.subarray(4 * (200 * pixelOf(z) + pixelOf(x))).subarray(0, 3)].map(toLinear);
}

test.each(Object.entries(ATTRIBUTE_SCENES))('%s', async (_, { commands, probes, isDots }) => {
  // A GLB's points are one pixel wide.
  for (const how of isDots ? ['drawScene'] : ['drawScene', 'drawGlb']) {
    const colorAt = await drawn(commands, how);
    for (const [x, z, color] of probes)
      expectClose(colorAt(x, z), color, 0.015, `${how} at ${x}, ${z}`);
  }
});

test("an application's WebGLRenderer tells two layouts of one material apart", async () => {
  const { commands, probes } =
    ATTRIBUTE_SCENES['one material reads a number on one mesh and an integer on another'];
  const colorAt = await drawn(commands, 'drawScene', { isAdapted: true });
  for (const [x, z, color] of probes) expectClose(colorAt(x, z), color, 0.01);
});

test('an integer is not interpolated, and the viewport takes the corner that a bake does', async () => {
  const shown = await drawn(INTEGER_POINTS, 'drawScene');
  const baked = await drawn(INTEGER_POINTS, 'drawGlb');
  for (const [x, z] of [
    [0.6, 0.1],
    [0.1, 0.6],
    [-0.6, -0.1],
    [-0.1, -0.6],
  ]) {
    const [level] = shown(x, z);
    expectClose(level, Math.round(4 * level) / 4, 0.005);
    expectClose(baked(x, z), shown(x, z), 0.005);
  }
});

test('each curve has its own value', async () => {
  const colorAt = await drawn(CURVES, 'drawScene');
  for (const z of [-0.5, 0.5]) {
    const across = [-0.01, 0, 0.01].map((step) => colorAt(0.3, z + step));
    expectClose(across.find(([red]) => red) ?? [], [0.5, 0.5, (z + 1) / 2], 0.01);
  }
});

test('an attribute follows time', async () => {
  const commands = [
    ...SQUARE,
    store('stored', 'square', 'glow', {}),
    key('stored:value', 0, 0),
    key('stored:value', 1, 1),
    read('glow'),
    paint('read:color'),
    mesh('thing', 'stored'),
  ];
  expectClose((await drawn(commands, 'drawScene', { time: 0.75 }))(0.3, 0.3)[0], 0.75, 0.01);
});

test('sixteen numbers fit beside all that a deformed, lit and copied mesh needs of the graphics card', async () => {
  const colorAt = await drawn(
    [
      ...manyAttributes(16),
      item('colorMap', 'dyed', { source: 'stored16:geometry', color: '0 0 0' }),
      item('push', 'lift', { distance: 0.001 }),
      item('fractalNoise', 'noise', { readAt: 'rest', octaves: 1 }),
      item('surfaceSample', 'sample'),
      item('pointGrid', 'one', { countX: 1, countY: 1, countZ: 1 }),
      copies('copies', 'one', 'thing'),
      item('directionalLight', 'sun', { rot: '-90 0 0' }),
      item('environment', 'dark', { intensity: 0 }),
      'channel.link add {dyed:geometry} {thing:geometry}',
      'channel.link add {lift:deformer} {thing:deformers}',
      'channel.link add {share:output} {paint:emissive}',
      'channel.link add {noise:value} {paint:bump}',
      'channel.link add {sample:uvw.X} {paint:roughness}',
      'channel.link add {sample:restNormal.Y} {paint:metallic}',
      'channel.value false channel:{paint:unlit}',
      'channel.value false channel:{thing:visible}',
    ],
    'drawScene',
  );
  // It is a black metal, so its own light is all that shows.
  expectClose(colorAt(0.3, 0.2)[0], (16 * 17) / 2 / 256, 0.02);
});

test.each([
  [
    'replicas',
    [TILE, mesh('prototype', 'tile', { visible: false }), copies('copies', 'centres', 'prototype')],
  ],
  ['dots', ['channel.link add {paint:material} {centres:material}']],
])('%s have no such limit', async (_, shown) => {
  const colorAt = await drawn(manyOnParticles(20, shown), 'drawScene');
  expectClose(colorAt(0.05, 0.05)[0], (20 * 21) / 2 / 256, 0.01);
});
