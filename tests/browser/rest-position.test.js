// Textures on meshes that deform or are mirrored, as the viewport draws them.

import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { setAll } from '../support/awkward.js';
import { item } from '../support/particles.js';
import { locator, rig } from '../support/rigs.js';
import { bytesOf, open } from '../support/scenes.js';
import { painted, SUNLIT } from '../support/shading.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';
import { compare, useHarness } from './laboratory.js';

const [arrive, inBrowser] = [useEditor(), useHarness()];
const fileOf = async (scene, name) => (await exportScene(scene, name)).bytes;
const drawn = async (scene) => inBrowser('drawScene', await fileOf(scene, 'a.rigwire.zip'));

const SKINNED = [
  locator('top'),
  locator('hip', { pos: '0 -0.5 0' }, 'top'),
  locator('neck', { pos: '0 0.6 0' }, 'hip'),
  'item.parent thing top',
  'skin.bind items:{thing hip}',
];
const noise = (values) => item('fractalNoise', 'noise', { octaves: 1, scale: 2, ...values });

test('noise at rest lies on a posed, mirrored skin as it does in the exported GLB', async () => {
  const scene = await rig(
    noise({ readAt: 'rest' }),
    painted('sphere', { baseColor: 'noise:color' }),
    SUNLIT,
    SKINNED,
    setAll('hip', { rot: '0 70 0' }),
    setAll('neck', { rot: '0 0 20' }),
    setAll('top', { scl: '-1 1 1' }),
  );
  const exported = await inBrowser('drawGlb', await fileOf(scene, 'a.glb'));
  expect(compare(await drawn(scene), exported).mean).toBeLessThan(2);
  await scene.run('channel.value deformed {noise:readAt}');
  expect(compare(await drawn(scene), exported).mean).toBeGreaterThan(10);
});

test('a mirrored mesh without normals gives a texture the normals that its export is baked with', async () => {
  const lines = ['v .6 0 0', 'v 0 .6 0', 'v 0 0 .6', 'v -.6 0 0', 'v 0 0 -.6'];
  const faces = ['f 1 2 3', 'f 3 2 4', 'f 4 2 5', 'f 5 2 1'];
  const scene = await open(bytesOf([...lines, 'o thing', ...faces].join('\n')));
  const commands = [
    item('surfaceSample', 'spot'),
    item('mathVector', 'sum', { vectorA: 'spot:objectNormal', vectorB: 'spot:restNormal' }),
    noise({ point: 'sum:output' }),
    item('material', 'paint', {
      baseColor: 'noise:color',
      emissive: 'spot:objectPos',
      bakeSize: 256,
    }),
    'channel.link add {paint:material} {thing:material}',
    SUNLIT,
    SKINNED,
    setAll('hip', { pos: '0 -0.5 0.001' }),
    setAll('top', { scl: '-1 1 1' }),
  ];
  await scene.run(commands.flat(Infinity).join('\n'));
  const exported = await inBrowser('drawGlb', await fileOf(scene, 'a.glb'));
  expect(compare(await drawn(scene), exported).mean).toBeLessThan(2);
});

test('a noise that is added in the schematic is read at rest, and one made by command is not', async () => {
  const user = await arrive('item.create cellular old');
  const { x, y } = await pointOf(user.schematic, 0.6, 0.7);
  await user.page.mouse.dblclick(x, y);
  await user.choose('fractal noise');
  await user.card('fractalNoise').waitFor();
  const readAt = (id) =>
    user.page.evaluate((id) => globalThis.rigwire.scene.channel(`${id}:readAt`).get(), id);
  expect([await readAt('fractalNoise'), await readAt('old')]).toEqual(['rest', 'deformed']);
});

test('a mirrored mesh with tangents shows the mirror image of its normal map', async () => {
  const bumpy = await rig(
    noise({ scale: 4 }),
    painted('sphere', { bump: 'noise:value', bumpDepth: 0.1 }),
    item('directionalLight', 'sun', { rot: '-60 0 0', shadows: false }),
  );
  const glb = await fileOf(bumpy, 'a.glb');
  expect(new TextDecoder().decode(glb)).toContain('"TANGENT"');
  const scene = await open(glb);
  const [mesh] = scene.items('mesh');
  const headOn = async () =>
    inBrowser('drawScene', await fileOf(scene, 'a.rigwire.zip'), { position: [0, 0, 2] });
  const plain = await headOn();
  await scene.run(`channel.value -1 {${mesh.id}:scl.X}`);
  const flipped = plain.map((_, at) => plain[at + 4 * (199 - 2 * ((at >> 2) % 200))]);
  expect(compare(plain, flipped).mean).toBeGreaterThan(5);
  expect(compare(await headOn(), flipped).mean).toBeLessThan(1);
});
