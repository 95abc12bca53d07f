// Textures on a mesh that deforms. At the rest position they stick to it.

import { decode } from 'fast-png';
import { NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { meshOf, setAll } from '../support/awkward.js';
import { deformer, pointsAt } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { above, filmOf } from '../support/rendering.js';
import { locator, moving, reopened, rig } from '../support/rigs.js';
import { expectClose } from '../support/scenes.js';

const TEXTURES = {
  fractalNoise: (readAt) => item('fractalNoise', 'pattern', { ...readAt, octaves: 1, scale: 1 }),
  cellular: (readAt) => item('cellular', 'pattern', { ...readAt, scale: 1 }),
  textureLocator: (readAt) => [
    item('textureLocator', 'box', readAt),
    item('fractalNoise', 'pattern', { point: 'box:point', octaves: 1, scale: 1 }),
  ],
};
const AT_REST = { readAt: 'rest' };

const floor = (texture) => [
  texture,
  item('material', 'paint', { baseColor: 'pattern:color', unlit: 1, bakeSize: 32 }),
  meshOf('mesh', ['plane', { size: 2 }], undefined, { material: 'paint:material' }),
  locator('bone'),
  'scene.range 0 1',
];
const BIND = 'skin.bind items:{mesh bone}';
const POSE = { pos: '3 1 0', rot: '80 30 0' };

async function bakeOf(scene) {
  const document = await new NodeIO().readBinary((await exportScene(scene, 'a.glb')).bytes);
  return [...decode(document.getRoot().listTextures()[0].getImage()).data];
}

describe.each(Object.keys(TEXTURES))('%s', (type) => {
  /** The camera rides on the bone, so it sees the floor the same in any pose. */
  async function picture(readAt, pose) {
    const scene = await rig(
      floor(TEXTURES[type](readAt)),
      BIND,
      above(1.5),
      'item.parent camera bone',
      setAll('bone', pose),
    );
    return [...(await filmOf(await reopened(scene), { samples: 1 })).layers.get('color')];
  }

  test('at rest, a render shows it stuck to a skin; by default the skin slides through it', async () => {
    const unposed = await picture({}, {});
    expect(new Set(unposed).size).toBeGreaterThan(30);
    expectClose(await picture(AT_REST, POSE), unposed, 1e-3);
    const slid = await picture({}, POSE);
    expect(Math.max(...slid.map((value, at) => Math.abs(value - unposed[at])))).toBeGreaterThan(
      0.1,
    );
  });

  test('at rest, it is baked as on the mesh without its deformers', async () => {
    const bent = deformer('transformDeformer', 'own', { offset: '3 1 0', turn: '80 30 0' });
    const scene = await rig(floor(TEXTURES[type](AT_REST)), bent);
    expect(await bakeOf(scene)).toEqual(await bakeOf(await rig(floor(TEXTURES[type]({})))));
    expect(scene.warnings).toEqual([]);
  });
});

test('a deformer reads a texture at rest too, after one that has moved the points', async () => {
  const heights = async (...first) => {
    const noise = TEXTURES.fractalNoise(AT_REST);
    const scene = await rig(
      floor(noise),
      first,
      deformer('push', 'lift', { distance: 'pattern:value' }),
    );
    return pointsAt(scene).map(([, y]) => y);
  };
  const unmoved = await heights();
  expect(new Set(unmoved).size).toBeGreaterThan(2);
  expectClose(
    await heights(deformer('vertexOperator', 'slide', { offset: '0.4 0 0' })),
    unmoved,
    1e-6,
  );
  expectClose(await heights(BIND, setAll('bone', { pos: '0.4 0 0' })), unmoved, 1e-6);
});

test('a point that is wired or set is read as it is', async () => {
  const bakeWith = async (values) =>
    bakeOf(
      await rig(
        item('surfaceSample', 'spot'),
        floor(item('fractalNoise', 'pattern', values)),
        deformer('push', 'lift'),
      ),
    );
  expect(await bakeWith({ ...AT_REST, point: 'spot:uvw' })).toEqual(
    await bakeWith({ point: 'spot:uvw' }),
  );
  expect(await bakeWith({ point: 'spot:restPos' })).toEqual(await bakeWith(AT_REST));
});

const SLIDES = /not read at the rest position slides.*mesh/;
const MORPH = [
  meshOf('large', ['plane', { size: 3 }]),
  'deformer.add morph items:{mesh large} name:grow',
];

test.each([
  ['a moving skin', {}, [BIND, moving('bone:pos.X', 0, 1)], SLIDES],
  ['a posed skin', {}, [BIND, setAll('bone', POSE)], SLIDES],
  ['a morph', {}, [MORPH, moving('grow:strength', 0, 1)], SLIDES],
  [
    'a moving twist',
    {},
    [deformer('twist', 'own', { pos: '0 -1 0' }), moving('own:angle', 0, 90)],
    SLIDES,
  ],
  [
    'a shape that grows',
    AT_REST,
    [moving('meshShape:size', 1, 2)],
    /change shape before their deformers/,
  ],
  ['a moving skin, at rest', AT_REST, [BIND, moving('bone:pos.X', 0, 1)]],
  ['a morph, at rest', AT_REST, [MORPH, moving('grow:strength', 0, 1)]],
  ['a still twist', {}, [deformer('twist', 'own', { pos: '0 -1 0' })]],
  ['a skin that is carried whole', {}, ['item.parent bone mesh', BIND, moving('mesh:pos.X', 0, 1)]],
])(
  'an export warns only where it differs from the viewport: %s',
  async (_, readAt, commands, warning) => {
    const scene = await rig(floor(TEXTURES.fractalNoise(readAt)), commands);
    await exportScene(scene, 'a.glb');
    expect(scene.warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  },
);
