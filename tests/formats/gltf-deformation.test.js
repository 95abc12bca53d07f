import { join } from 'node:path';
import { Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { io } from '../support/cart.js';
import { expectValid, play, timesIn } from '../support/gltf.js';
import { chain, deformer, gapBetween, shown } from '../support/meshes.js';
import { item, key } from '../support/particles.js';
import { build, hasSamples, open, SAMPLES, valueAt } from '../support/scenes.js';

const ROD = chain(['cylinder', { height: 2, segments: 8, sides: 6, radius: 0.25 }]);
const LIMB = [
  item('locator', 'upper', { 'pos.Y': -1 }),
  item('locator', 'lower', { 'pos.Y': 1 }),
  'item.parent lower upper',
  'skin.bind {mesh upper}',
  key('lower:rot.Z', 0, 0),
  key('lower:rot.Z', 1, 80),
];
const MORPH = [
  item('cone', 'cone', { height: 3, segments: 8, sides: 6, topRadius: 0.1 }),
  item('mesh', 'target', { geometry: 'cone:geometry', visible: 0 }),
  'deformer.add morph {mesh target} morph',
  key('morph:strength', 0, 0, 'curve'),
  key('morph:strength', 1, 1, 'curve'),
];
const TWIST = [
  'deformer.add twist {mesh} twist',
  key('twist:angle', 0, 0),
  key('twist:angle', 1, 90),
];
const FRAMES = [0, 5 / 24, 0.5, 1];

async function exported(...commands) {
  const scene = await build(['scene.range 0 1', ...commands].flat().join('\n'));
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  return { scene, bytes, player: await play(bytes) };
}

function expectAlike(scene, player, times, tolerance = 3e-4) {
  for (const time of times) {
    scene.setTime(time);
    player.seek(time);
    expect(gapBetween(shown(scene), player.scene), `at ${time}`).toBeLessThan(tolerance);
  }
}

const outlineOf = ({ json }) => [
  json.skins?.length ?? 0,
  json.meshes[0].primitives[0].targets?.length ?? 0,
];

test.each([
  ['a skin', [LIMB], [1, 0]],
  [
    'a skin on a mesh that moves, with joints from two trees',
    [
      item('locator', 'loose', { 'pos.X': 0.3 }),
      LIMB.with(3, 'skin.bind {mesh upper loose}'),
      key('mesh:pos.X', 0, 0),
      key('mesh:pos.X', 1, 3),
    ],
    [1, 0],
  ],
  [
    'weights that leave points with the mesh',
    [
      'select.element 0-9 type:point item:mesh',
      'mesh.weight lower 0.4',
      LIMB,
      'channel.value 0 {mesh skin:normalize}',
      'channel.value 1 {mesh:pos.Z}',
    ],
    [1, 0],
  ],
  [
    'a morph with a weight map and an even falloff',
    [
      MORPH,
      'select.element 0-20 type:point item:mesh',
      'mesh.weight part 0.5',
      'channel.value part {morph:weightMap}',
      'channel.value 0.8 {morph:falloff}',
    ],
    [0, 1],
  ],
  [
    'a morph under a skin, over a bend that stands still',
    ['deformer.add bend {mesh}', MORPH, LIMB],
    [1, 1],
  ],
  [
    'a deformer that only goes along with its mesh',
    ['deformer.add bend {mesh}', key('mesh:rot.X', 0, 0), key('mesh:rot.X', 1, 90)],
    [0, 0],
  ],
])('%s exports as itself, and plays the same at any time', async (_, commands, outline) => {
  const { scene, player, bytes } = await exported(ROD, ...commands);
  expect(outlineOf(player)).toEqual(outline);
  expectAlike(scene, player, timesIn(scene.range, 8));
  expectAlike(await open(bytes), player, timesIn(scene.range, 3));
});

test.each([
  ['a twist', [TWIST], [0, 24]],
  ['a twist under a skin', [TWIST, LIMB], [1, 24]],
  ['a twist over a skin', [LIMB, TWIST], [0, 24]],
  ['a primitive that grows', [key('n0:radius', 0, 0.2), key('n0:radius', 0.5, 1)], [0, 12]],
  [
    'a skin that is switched off',
    [
      LIMB,
      key('lower:rot.Z', 0, 10),
      key('mesh skin:enable', 0, 1),
      key('mesh skin:enable', 0.5, 0),
    ],
    [0, 12],
  ],
  [
    'a twist on a baked material',
    [
      TWIST,
      item('fractalNoise', 'noise', { readAt: 'rest' }),
      item('material', 'paint', { baseColor: 'noise:color', bakeSize: 64 }),
      'channel.link add {paint:material} {mesh:material}',
    ],
    [0, 24],
  ],
])('%s exports as a sequence, which is exact on each frame', async (_, commands, outline) => {
  const { scene, player } = await exported(ROD, ...commands);
  expect([outlineOf(player), scene.warnings]).toEqual([outline, []]);
  expectAlike(scene, player, FRAMES);
});

test('a morph that is switched off half way makes a sequence', async () => {
  const switching = ['channel.key 0 1 {morph:enable}', 'channel.key 0.5 0 {morph:enable}'];
  const { scene, player } = await exported(ROD, MORPH, switching);
  expectAlike(scene, player, FRAMES);
});

test('each action has its own sequence', async () => {
  const { player } = await exported(
    ROD,
    deformer('push', 'push', { distance: 0 }),
    'action.create swell',
    key('push:distance', 0, 0),
    key('push:distance', 0.25, 1),
    'action.create shrink',
    key('push:distance', 0, 0),
    key('push:distance', 0.25, -0.1),
  );
  expect([player.json.animations.map(({ name }) => name), outlineOf(player)]).toEqual([
    ['shrink', 'swell'],
    [0, 12],
  ]);
});

test('polygons that change are frozen, with a warning', async () => {
  const { scene } = await exported(ROD, key('n0:sides', 0, 3), key('n0:sides', 1, 9));
  expect(scene.warnings).toEqual([
    'out.glb: geometry whose polygons change is as at the start of the range: mesh',
  ]);
});

test('a map that nothing uses is named as left out', async () => {
  const { scene } = await exported(chain('cube', ['weightMap', { map: 'heat' }]));
  expect(scene.warnings).toEqual(['out.glb: glTF has no place for these maps: heat (weight)']);
});

test('weights that do not add up to 1 are normalised, in and out', async () => {
  const { bytes, player } = await exported(ROD, LIMB);
  const file = await io.readBinary(bytes);
  const weights = file.getRoot().listMeshes()[0].listPrimitives()[0].getAttribute('WEIGHTS_0');
  weights.setArray(weights.getArray().map((x, at) => x * (0.5 + (at >> 2) / 20)));
  const scene = await open(await io.writeBinary(file));
  expectAlike(scene, player, [0.7]);
  await expectValid((await exportScene(scene, 'again.glb')).bytes);
});

describe.skipIf(!hasSamples)('the fox', () => {
  test('with its head aimed at a locator, exports as a skin and plays the same in three.js', async () => {
    const scene = await open(join(SAMPLES, 'gltf/Fox.glb'));
    await scene.run(
      [
        item('locator', 'fly', { pos: '0 90 90' }),
        key('fly:pos.X', 0, -80, 'curve'),
        key('fly:pos.X', 3, 80, 'curve'),
        'constraint.add aim {b_Head_05 fly} aim',
        'channel.value X {aim:axis}',
      ].join('\n'),
    );
    const { bytes } = await exportScene(scene, 'fox.glb');
    await expectValid(bytes);
    const player = await play(bytes);
    expect([outlineOf(player), scene.warnings]).toEqual([[1, 0], []]);
    // It is 160 units long.
    expectAlike(scene, player, timesIn(scene.range, 12), 0.03);
    for (const time of [0.4, 2.9]) {
      player.seek(time);
      const [{ matrixWorld }] = player.named('b_Head_05');
      const way = new Vector3(...valueAt(scene, 'fly:pos', time)).sub(
        new Vector3().setFromMatrixPosition(matrixWorld),
      );
      expect(way.angleTo(new Vector3().setFromMatrixColumn(matrixWorld, 0))).toBeLessThan(1e-3);
    }
  });
});
