import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { Program } from '../../src/fields/program.ts';
import { Shader } from '../../src/shade/shader.ts';
import { atlasOf } from '../../src/shade/unwrap.ts';
import { expectValid } from '../support/gltf.js';
import { image, imageFile, picture, toLinear, WAVES } from '../support/images.js';
import { filter, item, key, simulation } from '../support/particles.js';
import { build, expectClose, open } from '../support/scenes.js';
import { painted } from '../support/shading.js';

const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);

async function exported(given) {
  const scene = Array.isArray(given) ? await build(given.join('\n')) : given;
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const { json } = await io.binaryToJSON(bytes);
  const root = (await io.readBinary(bytes)).getRoot();
  const [primitive] = root.listMeshes()[0]?.listPrimitives() ?? [];
  return {
    bytes,
    json,
    root,
    primitive,
    material: root.listMaterials()[0],
    warnings: scene.warnings.join('\n'),
  };
}

/** The nearest texel's bytes. */
function readerOf(texture) {
  const { width, data } = decode(texture.getImage());
  const within = (x) => Math.max(0, Math.min(width - 1, Math.floor(x * width)));
  return ([u, v]) => [...data.subarray(4 * (within(v) * width + within(u))).slice(0, 4)];
}

const elementsOf = (primitive, name) =>
  Array.from({ length: primitive.getAttribute(name).getCount() }, (_, at) =>
    primitive.getAttribute(name).getElement(at, []),
  );
const GLASS = {
  clearcoat: 0.7,
  clearcoatRoughness: 0.2,
  sheen: '0.1 0.2 0.3',
  sheenRoughness: 0.4,
  transmission: 0.9,
  thickness: 2,
  ior: 1.33,
  emissive: '4 2 0',
};

test("constants go to glTF's own material and extensions, and come back", async () => {
  const { json, bytes, warnings } = await exported([painted('cube', GLASS)]);
  expect([json.images, warnings]).toEqual([undefined, '']);
  expect(json.materials[0]).toMatchObject({
    emissiveFactor: [1, 0.5, 0],
    extensions: {
      KHR_materials_clearcoat: { clearcoatFactor: 0.7, clearcoatRoughnessFactor: 0.2 },
      KHR_materials_sheen: { sheenColorFactor: [0.1, 0.2, 0.3], sheenRoughnessFactor: 0.4 },
      KHR_materials_transmission: { transmissionFactor: 0.9 },
      KHR_materials_volume: { thicknessFactor: 2 },
      KHR_materials_ior: { ior: 1.33 },
      KHR_materials_emissive_strength: { emissiveStrength: 4 },
    },
  });
  expect((await exported(await open(bytes))).json.materials).toEqual(json.materials);
});

test('an image that is wired as it is keeps its bytes, and one that is not is baked', async () => {
  const file = await imageFile('waves.jpg', WAVES);
  const { material, bytes, json } = await exported([
    image('photo', file, 'channel.value {2 2} channel:{photo:scale}'),
    image('data', file, 'channel.value linear channel:{data:colorSpace}'),
    item('math', 'half', { operation: 'mul', input1: 'data:color.R', input2: 0.5 }),
    painted('sphere', {
      baseColor: 'photo:color',
      roughness: 'data:color.G',
      clearcoat: 'half:output',
      transmission: 'photo:color.R',
    }),
  ]);
  const coat = material.getExtension('KHR_materials_clearcoat');
  for (const texture of [
    material.getBaseColorTexture(),
    material.getMetallicRoughnessTexture(),
    coat.getClearcoatTexture(),
  ]) {
    expect(Buffer.from(texture.getImage()).equals(readFileSync(file))).toBe(true);
  }
  expect([
    coat.getClearcoatFactor(),
    material.getBaseColorFactor(),
    material.getRoughnessFactor(),
  ]).toEqual([0.5, [1, 1, 1, 1], 1]);
  expect(json.images.map(({ mimeType }) => mimeType)).toEqual(['image/jpeg', 'image/png']);
  expect(
    (await exported(await open(bytes))).json.materials[0].extensions.KHR_materials_clearcoat,
  ).toMatchObject({ clearcoatFactor: 0.5, clearcoatTexture: {} });
});

test('a checker is baked once for all its meshes, in sRGB, and a number in linear', async () => {
  const { material, json } = await exported([
    item('checker', 'checks', { colorA: '0.2159 0 1', scale: 4 }),
    painted('cube', { baseColor: 'checks:color', roughness: 'checks:color.R', metallic: 0.25 }),
    item('sphere', 'round'),
    item('mesh', 'other', { geometry: 'round:geometry', material: 'paint:material' }),
  ]);
  const [color, packed] = [
    material.getBaseColorTexture(),
    material.getMetallicRoughnessTexture(),
  ].map(readerOf);
  expect([color([0.1, 0.1]), color([0.3, 0.1]), packed([0.1, 0.1])]).toEqual([
    [128, 0, 255, 255],
    [255, 255, 255, 255],
    [255, 55, 255, 255],
  ]);
  expect([json.materials.length, material.getMetallicFactor()]).toEqual([1, 0.25]);
});

test.each(['cube', 'sphere', 'plane'])(
  'a solid texture on a %s is right at every vertex, seams included',
  async (shape) => {
    const { material, primitive } = await exported([
      item('surfaceSample', 'sample'),
      item('layer', 'lifted', { below: 'sample:pos', blend: 'add', texture: '-1.5 0.5 0.5' }),
      painted(shape, { baseColor: 'lifted:color' }, { pos: '2 0 0' }),
    ]);
    const read = readerOf(material.getBaseColorTexture());
    const uvs = elementsOf(
      primitive,
      `TEXCOORD_${material.getBaseColorTextureInfo().getTexCoord()}`,
    );
    elementsOf(primitive, 'POSITION').forEach((point, at) => {
      // Two texels outside a chart, the padding still holds its colour.
      for (const shift of [0, 2 / 256, -2 / 256]) {
        expectClose(
          read(uvs[at].map((x) => x + shift))
            .slice(0, 3)
            .map(toLinear),
          point.map((x) => x + 0.5),
          shift ? 0.07 : 0.025,
        );
      }
    });
  },
);

test('a ramp that winds over itself unwraps without overlap', () => {
  const turns = Array.from({ length: 97 }, (_, n) =>
    [1, 2].flatMap((radius) => [radius * Math.cos(n / 5), n / 50, radius * Math.sin(n / 5)]),
  );
  const indices = Uint32Array.from(
    Array.from({ length: 96 }, (_, n) => [0, 2, 1, 1, 2, 3].map((corner) => 2 * n + corner)).flat(),
  );
  const { raster } = atlasOf(
    { topology: 'triangles', features: { position: Float32Array.from(turns.flat()) }, indices },
    256,
  );
  expect([raster.overlapping.size, new Set(raster.owners).size]).toEqual([0, 192 + 1]);
});

test('a slope of bump is a tilt in the normal map, and displacement moves points', async () => {
  const { material, primitive } = await exported([
    item('surfaceSample', 'sample'),
    painted('plane', {
      displacement: 'sample:objectPos.X',
      displacementDepth: 0.25,
      bump: 'sample:objectPos.X',
      bumpDepth: 0.5,
    }),
  ]);
  for (const [x, y] of elementsOf(primitive, 'POSITION')) expectClose(y, x / 4, 1e-6);
  expectClose(elementsOf(primitive, 'TANGENT')[0].slice(0, 3), [1, 0, 0], 1e-6);
  expectClose(
    readerOf(material.getNormalTexture())([0.4, 0.6])
      .slice(0, 3)
      .map((byte) => byte / 127.5 - 1),
    [-0.6, 0, 0.8],
    0.01,
  );
});

test('a stencil is a mask, and an opacity that varies blends', async () => {
  const { material } = await exported([
    item('checker', 'checks'),
    painted('plane', { stencil: 'checks:value' }),
  ]);
  expect([
    material.getAlphaMode(),
    ...[0.05, 0.2].map((u) => readerOf(material.getBaseColorTexture())([u, 0.05])[3]),
  ]).toEqual(['MASK', 255, 0]);
  expect(
    (
      await exported([item('checker', 'checks'), painted('plane', { opacity: 'checks:value' })])
    ).material.getAlphaMode(),
  ).toBe('BLEND');
});

test('what an opaque layer hides is never read', async () => {
  const scene = await build(
    [
      image(
        'photo',
        await imageFile(
          'a.png',
          picture(1, 1, () => [0, 0, 0, 255]),
        ),
      ),
      item('checker', 'checks'),
      item('layer', 'top', { below: 'photo:color', texture: 'checks:color' }),
      painted('plane', { baseColor: 'top:color' }),
    ].join('\n'),
  );
  const { fields, effects } = new Shader(scene.evaluation.evaluator, { item: 'paint' });
  const program = new Program(fields, effects.baseColor);
  const reads = () => {
    let count = 0;
    program.columns({ count: 100, column: () => undefined }, () => () => count++);
    return count;
  };
  expect(reads()).toBe(0);
  await scene.run('channel.value 0.9 channel:{top:opacity}');
  expect(reads()).toBe(100);
});

test('materials go by polygon tag, and no mesh leaves without one', async () => {
  const { root } = await exported([
    item('cube', 'shape'),
    item('polygonTag', 'lid', { source: 'shape:geometry', angle: 45 }),
    item('material', 'snow'),
    item('materialMask', 'mask', { tagged: 'snow:material' }),
    item('mesh', 'box', { geometry: 'lid:geometry', material: 'mask:material' }),
  ]);
  expect(
    root
      .listMeshes()[0]
      .listPrimitives()
      .map((part) => [part.getMaterial().getName(), part.getIndices().getCount()]),
  ).toEqual([
    ['Plain', 30],
    ['snow', 6],
  ]);
});

test('animated materials, lights and cameras use pointers', async () => {
  const ramp = (channel, from, to) => `${key(channel, 0, from)}\n${key(channel, 2, to)}`;
  const { json, bytes, warnings } = await exported([
    'scene.range start:0 end:2',
    item('checker', 'checks'),
    item('math', 'pulse', { operation: 'mul', input1: 'checks:value' }),
    painted('cube', { 'emissive.R': 'pulse:output' }),
    item('pointLight', 'steady'),
    item('spotLight', 'lamp'),
    item('camera', 'eye'),
    ramp('paint:roughness', 0.25, 0.75),
    ramp('paint:opacity', 1, 0),
    ramp('pulse:input2', 0, 1),
    ramp('lamp:intensity', 10, 30),
    ramp('eye:focalLength', 0.012, 0.024),
  ]);
  const { resources } = await io.binaryToJSON(bytes);
  const [binary] = Object.values(resources);
  const [{ channels, samplers }] = json.animations;
  const lastValues = channels.map(({ target, sampler }) => {
    const { bufferView, byteOffset = 0, count, type } = json.accessors[samplers[sampler].output];
    const size = Number(type.at(-1)) || 1;
    const at = binary.byteOffset + (json.bufferViews[bufferView].byteOffset ?? 0) + byteOffset;
    return [
      target.extensions.KHR_animation_pointer.pointer,
      [...new Float32Array(binary.buffer, at, size * count).slice(-size)].map((x) => +x.toFixed(4)),
    ];
  });
  expect([Object.fromEntries(lastValues), warnings]).toEqual([
    {
      '/materials/0/pbrMetallicRoughness/roughnessFactor': [0.75],
      '/materials/0/pbrMetallicRoughness/baseColorFactor': [0.6, 0.6, 0.6, 0],
      '/materials/0/emissiveFactor': [1, 0, 0],
      '/extensions/KHR_lights_punctual/lights/1/intensity': [30],
      '/cameras/0/perspective/yfov': [+(2 * Math.atan(0.5)).toFixed(4)],
    },
    '',
  ]);
  expect((await open(bytes)).warnings.join()).toMatch(/KHR_animation_pointer/);
});

test('what glTF cannot hold is named', async () => {
  const { warnings, material } = await exported([
    item('toon', 'bands'),
    item('fresnel', 'edge'),
    item('time', 'clock'),
    item('checker', 'checks', { scale: 'clock:time' }),
    painted('sphere', {
      shaders: 'bands:shader',
      roughness: 'edge:value',
      baseColor: 'checks:color',
      subsurface: '1 0 0',
    }),
  ]);
  for (const cause of [
    /component shaders: bands/,
    /view-dependent.*paint/,
    /cannot move.*paint/,
    /subsurface.*paint/,
  ])
    expect(warnings).toMatch(cause);
  expect(readerOf(material.getMetallicRoughnessTexture())([0.3, 0.4])[1]).toBe(
    Math.round(0.04 * 255),
  );
});

test('points take the colours of their material', async () => {
  const scene = await simulation(
    { ageMax: 2 },
    filter('radialEmitter', 'emitter', { rate: 4 }),
    item('particle', 'each'),
    item('gradient', 'ramp', { input: 'each:lifeShare' }),
    item('material', 'paint', { baseColor: 'ramp:color' }),
    'channel.link add {paint:material} {sim:material}',
  );
  scene.setTime(1);
  expectClose(
    elementsOf((await exported(scene)).primitive, 'COLOR_0').map(([red]) => red),
    [3 / 8, 2 / 8, 1 / 8, 0],
    1e-6,
  );
});
