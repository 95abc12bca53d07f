// Materials that read attributes by name, in renders, bakes and thumbnails; and the same node in other fields.

import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { Program } from '../../src/fields/program.ts';
import { exportScene } from '../../src/index.ts';
import { PREVIEW, previewElements, previewOf } from '../../src/shade/preview.ts';
import {
  ATTRIBUTE_SCENES,
  CURVES,
  INTEGER_POINTS,
  manyAttributes,
} from '../support/attribute-scenes.js';
import { math, mesh, paint, read, SQUARE, store } from '../support/attribute-scenes.js';
import { expectValid } from '../support/gltf.js';
import { toLinear } from '../support/images.js';
import { burst, filter, item, key, particlesAt } from '../support/particles.js';
import { above, filmOf } from '../support/rendering.js';
import { build, bytesOf, expectClose, open, textOf } from '../support/scenes.js';

const SIDE = 100;
const sceneOf = (commands) => build(commands.join('\n'));
const warningsOf = (scene) => scene.diagnostics().map(({ item, message }) => `${item}: ${message}`);

/** Gives the function that reads an output at a place in the XZ plane. */
async function rendered(scene, values) {
  await scene.run(above(2));
  const film = await filmOf(scene, { width: SIDE, height: SIDE, samples: 4, ...values });
  const pixelOf = (x) => Math.floor(((x + 1) / 2) * SIDE);
  return (x, z, output) => film.at(pixelOf(x), pixelOf(z), output).slice(0, 3);
}

async function exported(scene) {
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const root = (await new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(bytes)).getRoot();
  return root.listMeshes().flatMap((own) => own.listPrimitives());
}

/** The baked base colour at the centre of each triangle, with that centre. */
function bakedColors(primitive) {
  const material = primitive.getMaterial();
  const { width, data } = decode(material.getBaseColorTexture().getImage());
  const indices = primitive.getIndices().getArray();
  const uvSet = `TEXCOORD_${material.getBaseColorTextureInfo().getTexCoord()}`;
  return Array.from({ length: indices.length / 3 }, (_, triangle) => {
    const centreOf = (name) =>
      [0, 1, 2]
        .map((corner) =>
          primitive.getAttribute(name).getElement(indices[3 * triangle + corner], []),
        )
        .reduce((sum, value) => sum.map((x, at) => x + value[at]))
        .map((x) => x / 3);
    const [u, v] = centreOf(uvSet).map((x) => Math.floor(x * width));
    const color = [...data.subarray(4 * (v * width + u)).slice(0, 3)].map(toLinear);
    return { centre: centreOf('POSITION'), color };
  });
}

test.each(Object.entries(ATTRIBUTE_SCENES))('in a render, %s', async (_, { commands, probes }) => {
  const scene = await sceneOf(commands);
  expect(warningsOf(scene)).toEqual([]);
  const colorAt = await rendered(await open(bytesOf(await textOf(scene))));
  for (const [x, z, color] of probes) expectClose(colorAt(x, z), color, 0.012, `at ${x}, ${z}`);
});

test('a bake holds the attribute, interpolated between points and even on polygons', async () => {
  const [onPoints, , onPolygons] = Object.values(ATTRIBUTE_SCENES);
  for (const [{ commands }, placeOf] of [
    [onPoints, (x) => x],
    [onPolygons, (x) => Math.sign(x) / 2],
  ]) {
    const scene = await sceneOf(commands);
    const samples = bakedColors((await exported(scene))[0]);
    expect(samples).toHaveLength(8);
    for (const { centre, color } of samples)
      expectClose(
        color,
        centre.map((x) => (placeOf(x) + 1) / 2),
        0.015,
      );
    expect(scene.warnings).toEqual([]);
  }
});

test('an integer is never interpolated, and a render and a bake choose the same corner', async () => {
  const scene = await sceneOf(INTEGER_POINTS);
  const samples = bakedColors((await exported(scene))[0]);
  const colorAt = await rendered(scene);
  for (const { centre, color } of samples) {
    const [x, , z] = centre;
    const [level] = colorAt(x, z);
    expect([0, 0.25, 0.5, 0.75]).toContain(level);
    expect([colorAt(x + 0.1, z)[0], colorAt(x, z + 0.1)[0]]).toEqual([level, level]);
    expectClose(color[0], level, 0.005);
  }
});

test("each curve has its own value, in a render and in a GLB's vertex colours", async () => {
  const scene = await sceneOf(CURVES);
  for (const primitive of await exported(scene)) {
    const positions = primitive.getAttribute('POSITION');
    for (let vertex = 0; vertex < positions.getCount(); vertex++) {
      const [, , z] = positions.getElement(vertex, []);
      expectClose(
        primitive.getAttribute('COLOR_0').getElement(vertex, []),
        [0.5, 0.5, (z + 1) / 2, 1],
        1e-6,
      );
    }
    expect(primitive.getMaterial().getBaseColorFactor()).toEqual([1, 1, 1, 1]);
  }
  const colorAt = await rendered(scene, { lineWidth: 0.2 });
  for (const z of [-0.5, 0.5]) expectClose(colorAt(0.3, z), [0.5, 0.5, (z + 1) / 2], 1e-6);
});

test('an attribute that is wired to bump tilts the normals by its slope', async () => {
  const colorAt = await rendered(
    await sceneOf([
      ...SQUARE,
      store('stored', 'square', 'height', { value: 'point:objectPos.X' }),
      read('height'),
      item('material', 'paint', { bump: 'read:value', bumpDepth: 0.75 }),
      mesh('thing', 'stored'),
    ]),
    { outputs: 'normal' },
  );
  expectClose(colorAt(0.3, 0.4, 'normal'), [-0.6, 0.8, 0], 1e-3);
});

test('a render reads any number of attributes, and the limit of the viewport is a warning', async () => {
  expect(warningsOf(await sceneOf(manyAttributes(16)))).toEqual([]);
  const scene = await sceneOf(manyAttributes(18));
  expect(warningsOf(scene)).toEqual([
    expect.stringMatching(/^paint: it reads 18 numbers .* only 16/),
  ]);
  expectClose((await rendered(scene))(0, 0.5)[0], (18 * 19) / 2 / 256, 1e-6);
});

test('a missing attribute is a warning that lists those there are, until its name is mended', async () => {
  const scene = await sceneOf([
    ...SQUARE,
    store('stored', 'square', 'height', { value: 0.25 }),
    read('heigth'),
    paint('read:color'),
    mesh('thing', 'stored'),
  ]);
  expect(warningsOf(scene)).toEqual([
    expect.stringMatching(/^read: "thing" has no attribute "heigth", so it reads as 0; .*"height"/),
  ]);
  const [primitive] = await exported(scene);
  expect(primitive.getMaterial().getBaseColorFactor()).toEqual([0, 0, 0, 1]);
  expect(scene.warnings.join()).toContain('no attribute "heigth"');

  await scene.run('channel.value height channel:{read:name}');
  expect(warningsOf(scene)).toEqual([]);
  await scene.run('app.undo');
  expect(warningsOf(scene)).toHaveLength(1);
});

test('a prototype that is shown too is not warned of, and a replicator that lacks the attribute is', async () => {
  const scene = await sceneOf([
    ...Object.values(ATTRIBUTE_SCENES).find(({ commands }) =>
      commands.join().includes('replicator copies'),
    ).commands,
    'channel.value true channel:{prototype:visible}',
  ]);
  expect(warningsOf(scene)).toEqual([]);
  await scene.run(
    [
      item('pointGrid', 'bare'),
      item('replicator', 'others', { particles: 'bare:particles', prototypes: 'prototype:item' }),
    ].join('\n'),
  );
  expect(warningsOf(scene)).toEqual([
    expect.stringMatching(/^read: "others" has no attribute "place"/),
  ]);
  await scene.run('channel.link add {source:item} {others:prototypes}');
  expect(warningsOf(scene)).toEqual([
    expect.stringMatching(/^read: a prototype of "others" has no attribute "place"/),
  ]);
});

test('a bake says that it holds an animated attribute as at the start', async () => {
  const scene = await sceneOf([
    ...SQUARE,
    store('stored', 'square', 'glow', {}),
    key('stored:value', 0, 0.5),
    key('stored:value', 1, 1),
    read('glow'),
    paint('read:color'),
    mesh('thing', 'stored'),
  ]);
  for (const { color } of bakedColors((await exported(scene))[0]))
    expectClose(color[0], 0.5, 0.005);
  expect(scene.warnings.join()).toContain('are baked as at the start of the range');
});

test('an instance of an assembly reads the attribute that it names for itself', async () => {
  const scene = await sceneOf([
    item('plane', 'square', { size: 0.8 }),
    store('low', 'square', 'low', { value: 0.25 }),
    store('high', 'low', 'high', { value: 0.75 }),
    read('low'),
    paint('read:color'),
    mesh('thing', 'high', { pos: '-0.5 0 0' }),
    'assembly.create items:{square low high read paint thing} name:kit',
    'item.instance kit twin',
    'channel.value high channel:{twin/read:name}',
    'channel.value {0.5 0 0} channel:{twin/thing:pos}',
  ]);
  const colorAt = await rendered(scene);
  expectClose([colorAt(-0.5, 0)[0], colorAt(0.5, 0)[0]], [0.25, 0.75], 1e-6);
});

test('in a thumbnail, an attribute rises along U', async () => {
  const { evaluator } = (
    await sceneOf([read('any'), item('gradient', 'ramp', { input: 'read:value' })])
  ).evaluation;
  const { fields, rgba } = previewOf(evaluator, evaluator.plan.items.get('ramp'));
  const [red] = new Program(fields, rgba).columns(previewElements);
  for (const column of [0, 20, 55]) expectClose(red[column], (column + 0.5) / PREVIEW.side, 1e-5);
});

test('a deformer and a modeling node read an attribute from another domain', async () => {
  const scene = await sceneOf([
    ...SQUARE,
    store('stored', 'square', 'side', { domain: 'polygon', value: 'point:objectPos.X' }),
    read('side'),
    item('push', 'lift', { distance: 'read:value' }),
    item('mesh', 'thing', { geometry: 'stored:geometry', deformers: 'lift:deformer' }),
    item('scatter', 'spread', { surface: 'thing:surface', density: 'read:value' }),
  ]);
  // A point has the mean of its polygons, whose centres are at ±0.5.
  const [primitive] = await exported(scene);
  const positions = primitive.getAttribute('POSITION');
  for (let vertex = 0; vertex < positions.getCount(); vertex++) {
    const [x, y] = positions.getElement(vertex, []);
    expectClose(y, x / 2, 1e-6);
  }
  const particles = particlesAt(scene, 0, 'spread');
  expect(particles.length).toBeGreaterThan(20);
  expect(particles.every(({ pos }) => pos[0] >= 0)).toBe(true);

  await scene.run('channel.value other channel:{read:name}');
  expect(warningsOf(scene)).toEqual([
    expect.stringContaining('"thing" has no attribute "other"'),
    expect.stringContaining('"spread" has no attribute "other"'),
  ]);
});

test("a particle operator reads a particle's attribute", async () => {
  const scene = await sceneOf([
    item('particleSim', 'sim', { gravity: '0 0 0' }),
    burst(5, { speed: 2 }),
    read('vel'),
    math('twice', 'mul', 'read:vector.X', 2),
    filter('particleOperator', 'write', { size: 'twice:output' }),
  ]);
  const particles = particlesAt(scene, 0.5);
  expect(particles).toHaveLength(5);
  for (const { vel, size } of particles) expectClose(size, 2 * vel[0], 1e-6);
  expect(warningsOf(scene)).toEqual([]);
  await scene.run('channel.value heat channel:{read:name}');
  expect(warningsOf(scene)).toEqual([expect.stringContaining('"sim" has no attribute "heat"')]);
});
