import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { createCart, io, picture } from '../support/cart.js';
import { expectValid, play, timesIn } from '../support/gltf.js';
import {
  build,
  bytesOf,
  expectClose,
  open,
  temporaryFolder,
  textOf,
  valueAt,
} from '../support/scenes.js';

const TURNS = [
  [0, 0, 0, 1],
  [0.6, 0, 0, 0.8],
  [0, -0.8, 0, -0.6],
];
const PLACES = [
  [0, 0, 0],
  [1, 4, 2],
  [-3, 1, 2],
];

test.each(['STEP', 'LINEAR', 'CUBICSPLINE'])(
  '%s animation plays as three.js plays it',
  async (interpolation) => {
    const { gltf, animate } = createCart();
    const withSlopes = (values) =>
      interpolation === 'CUBICSPLINE'
        ? values.flatMap((value, i) => [
            value.map((x) => x / 2 - i / 5),
            value,
            value.map((x) => 0.3 - x),
          ])
        : values;
    animate('Cart', 'translation', interpolation, [0.5, 1, 3], withSlopes(PLACES));
    animate('Front', 'rotation', interpolation, [0, 2, 7], withSlopes(TURNS));
    animate('Cart', 'translation', 'LINEAR', [0, 9], PLACES.slice(1));
    const bytes = await io.writeBinary(gltf);
    const [scene, player] = [await open(bytes), await play(bytes)];
    expect(scene.range).toMatchObject({ start: 0, end: 7 });
    expect([scene.warnings, (await scene.run('action.activate ?')).length]).toEqual([[], 2]);
    for (const time of timesIn(scene.range)) {
      player.seek(time);
      expectClose(
        valueAt(scene, 'Front:worldMatrix', time),
        player.named('Front')[0].matrixWorld.elements,
        1e-5,
      );
    }
    expect([valueAt(scene, 'Front:rot'), valueAt(scene, 'Back:orient')]).toEqual([
      [0, 0, 0],
      [0, 0, 0, 1],
    ]);
  },
);

test.each(['.glb', '.gltf', '.rigwire.zip'])(
  'meshes, textures, cameras and lights survive a %s',
  async (extension) => {
    const first = await open(await io.writeBinary(createCart().gltf));
    const second = await open((await exportScene(first, `cart${extension}`)).bytes);
    const { bytes } = await exportScene(second, 'cart.glb');
    await expectValid(bytes);
    expect([...first.warnings, ...second.warnings]).toEqual([]);

    const root = (await io.readBinary(bytes)).getRoot();
    const node = (name) => root.listNodes().find((candidate) => candidate.getName() === name);
    const [[material], lens, lamp] = [
      root.listMaterials(),
      node('Eye').getCamera(),
      node('Lamp').getExtension('KHR_lights_punctual'),
    ];
    expect(node('Front').getMesh()).toBe(node('Back').getMesh());
    expect([
      material.getName(),
      material.getMetallicFactor(),
      [...material.getBaseColorTexture().getImage()],
    ]).toEqual(['Wood', 0.25, [...picture()]]);
    expectClose(
      [lens.getYFov(), lens.getZNear(), lens.getZFar(), lens.getAspectRatio()],
      [0.7, 0.2, 50, 1.5],
    );
    expect([lamp.getType(), lamp.getIntensity(), lamp.getOuterConeAngle()]).toEqual([
      'spot',
      7,
      0.5,
    ]);
  },
);

test('a second import is wired to its own parts, and is one undo step', async () => {
  const file = join(temporaryFolder(), 'cart.glb');
  await io.write(file, createCart().gltf);
  const scene = await build(`scene.import {${file}}`);
  const before = await textOf(scene);
  await scene.run(`scene.import {${file}}`);
  expect(await scene.run('item.parent Front_2 ?')).toBe('Cart_2');
  expect(valueAt(scene, 'Front_2:material')).toBe('Wood_2');
  await scene.run('app.undo');
  expect(await textOf(scene)).toBe(before);
});

const gltfText = (content) => bytesOf(JSON.stringify({ asset: { version: '2.0' }, ...content }));

test.each([
  [{ nodes: [{ mesh: 3 }] }, /nodes\[0\]\.mesh: there is no meshes\[3\]/],
  [{ nodes: [{ children: [1] }, { children: [0] }] }, /nodes\[0\].*loop/],
  [{ accessors: [{ count: 1e12, type: 'VEC3', componentType: 5126 }] }, /accessors\[0\]\.count/],
  [{ buffers: [{ byteLength: 4, uri: 'https://example.invalid/a.bin' }] }, /example\.invalid/],
])('%j is refused, with the place and the cause', async (content, cause) => {
  await expect(open(gltfText(content))).rejects.toThrow(cause);
});

test('an unknown extension is reported', async () => {
  const { warnings } = await open(gltfText({ extensionsUsed: ['ACME_magic'] }));
  expect(warnings).toEqual([expect.stringContaining('ACME_magic')]);
});

test('a GLB that is cut short is refused', async () => {
  const bytes = await io.writeBinary(createCart().gltf);
  await expect(open(bytes.slice(0, -40))).rejects.toThrow(/cut short/);
});

test('a model cannot read files outside its folder', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'inner'));
  writeFileSync(join(folder, 'outer.bin'), 'data');
  writeFileSync(
    join(folder, 'inner/model.gltf'),
    gltfText({ buffers: [{ byteLength: 4, uri: '../outer.bin' }] }),
  );
  await expect(open(join(folder, 'inner/model.gltf'))).rejects.toThrow(/model\.gltf.*outer\.bin/);
});
