// Textures between channels, where a point that is set stands for the surface.

import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { pixelsOf } from '../../src/media/images/decode.ts';
import { image, imageFile, picture, toLinear } from '../support/images.js';
import {
  burst,
  filter,
  hashAt,
  item,
  mean,
  particlesAt,
  simulation,
  WEIGHTLESS,
} from '../support/particles.js';
import { build, expectClose, open } from '../support/scenes.js';

async function probe(commands, output = 'value', input = 'point') {
  const scene = await build(
    `${commands}\nchannel.value {${input === 'point' ? '0 0 0' : 0}} channel:{t:${input}}`,
  );
  return (value) => (scene.channel(`t:${input}`).set(value), scene.channel(`t:${output}`).get());
}

const scattered = Array.from({ length: 3000 }, (_, n) =>
  [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)].map((step) => 20 * ((n * step) % 1) - 10),
);

test('a checker and a grid have their cells across the UV square', async () => {
  const [checker, grid] = [
    await probe(item('checker', 't', { scale: 4 })),
    await probe(item('gridTexture', 't', { scale: 4, lineWidth: 0.2 })),
  ];
  expect(
    [
      [0.1, 0.1, 0],
      [0.3, 0.1, 0],
      [0.3, 0.3, 0],
      [-0.1, 0.1, 0],
      [0.1, 0.1, 0.3],
    ].map(checker),
  ).toEqual([0, 1, 0, 1, 1]);
  expect([0.02, 0.03, 0.22, 0.23].map((u) => grid([u, 0.125, 0]))).toEqual([1, 0, 0, 1]);
});

test('fractal noise is continuous, centred on a half, and uses its range', async () => {
  const noise = await probe(item('fractalNoise', 't', { octaves: 1, scale: 1 }));
  const values = scattered.map(noise);
  expectClose(mean(values), 0.5, 0.02);
  expect([Math.min(...values) < 0.15, Math.max(...values) > 0.85]).toEqual([true, true]);
  expect(values.filter((value) => value === 0 || value === 1).length).toBeLessThan(30);
  scattered.forEach((point, at) =>
    expectClose(noise(point.map((x) => x + 1e-4)), values[at], 2e-3),
  );
});

test('cells without jitter are cubes', async () => {
  const [site, walls] = await Promise.all(
    ['site', 'walls'].map((measure) =>
      probe(item('cellular', 't', { scale: 1, jitter: 0, measure })),
    ),
  );
  expectClose([site([3.5, -1.2, 0.1]), walls([0.8, 0.5, 0.5])], [0.5, 0.7 - 0.3]);
});

test('a gradient takes its stops in any order, and holds beyond them', async () => {
  const stops = {
    stops: 3,
    at1: 0.8,
    color1: '1 0 0',
    at2: 0.2,
    color2: '0 1 0',
    at3: 0.4,
    color3: '0 0 1',
  };
  const at = async (blend, inputs) =>
    inputs.flatMap(await probe(item('gradient', 't', { ...stops, blend }), 'color', 'input'));
  expectClose(
    await at('linear', [-5, 0.25, 0.4, 0.7, 9]),
    [0, 1, 0, 0, 0.75, 0.25, 0, 0, 1, 0.75, 0, 0.25, 1, 0, 0],
  );
  expectClose(
    [...(await at('smooth', [0.25])), ...(await at('stepped', [0.7]))],
    [0, 27 / 32, 5 / 32, 0, 0, 1],
  );
});

test("Fresnel gives 4% head on, half its s-term at Brewster's angle, and all at the rim", async () => {
  const fresnel = await probe(item('fresnel', 't'), 'value', 'facing');
  expectClose([1, Math.cos(Math.atan(1.5)), 0].map(fresnel), [0.04, (1.25 / 3.25) ** 2 / 2, 1]);
});

test.each(
  Object.entries({
    normal: 0.6,
    add: 0.8,
    subtract: -0.4,
    difference: 0.4,
    multiply: 0.12,
    divide: 1 / 3,
    screen: 0.68,
    overlay: 0.24,
    hardLight: 0.36,
    darken: 0.2,
    lighten: 0.6,
  }),
)('a layer in %s mode, inverted and masked', async (blend, full) => {
  const scene = await build(
    item('layer', 't', {
      below: '0.2 0.2 0.2',
      texture: '0.4 0.4 0.4',
      invert: true,
      blend,
      opacity: 0.5,
      mask: 0.5,
    }),
  );
  expectClose(scene.channel('t:value').get(), 0.75 * 0.2 + 0.25 * full);
});

const QUARTERS = picture(32, 32, (x, y) => [x < 16 ? 40 : 200, y < 16 ? 90 : 160, 128, 255]);

test.each([
  ['png', 1e-6],
  ['webp', 1e-6],
  ['jpg', 0.01],
])('a %s image is read in its colour space, from the top left', async (type, tolerance) => {
  const file = await imageFile(`a.${type}`, QUARTERS);
  expectClose(
    (await probe(image('t', file), 'color'))([0.75, 0.25, 0]),
    [200, 90, 128].map(toLinear),
    tolerance,
  );
  const asData = await probe(
    image('t', file, 'channel.value linear channel:{t:colorSpace}'),
    'color',
  );
  expectClose(asData([0.25, 0.75, 0]), [40 / 255, 160 / 255, 128 / 255], tolerance);
});

test('an HDR image is linear, and goes above 1', async () => {
  const read = await probe(
    image(
      't',
      await imageFile(
        'a.hdr',
        picture(2, 2, (x, y) => [x ? 255 : 51, y ? 102 : 0, 0, 0]),
      ),
    ),
    'color',
  );
  expectClose(read([0.75, 0.75, 0]), [4, 1.6, 0], 1e-6);
});

test.each([
  ['repeat', [40, 200]],
  ['mirror', [200, 40]],
  ['edge', [200, 40]],
])('an image can %s', async (wrap, bytes) => {
  const read = await probe(
    image('t', await imageFile('a.png', QUARTERS), `channel.value ${wrap} channel:{t:wrapU}`),
    'color.R',
  );
  expectClose(
    [1.25, -0.25].map((u) => read([u, 0.3, 0])),
    bytes.map(toLinear),
    1e-6,
  );
  expectClose(read([1.75, 0.3, 0]), toLinear(wrap === 'mirror' ? 40 : 200), 1e-6);
  expectClose(read([0.5, 0.3, 0]), (toLinear(40) + toLinear(200)) / 2, 1e-6);
});

test.each([
  ['grey', { channels: 1, data: Uint8Array.of(7, 9) }, [7, 7, 7, 255, 9, 9, 9, 255]],
  ['grey with alpha', { channels: 2, data: Uint8Array.of(7, 1, 9, 2) }, [7, 7, 7, 1, 9, 9, 9, 2]],
  [
    'one bit',
    { channels: 1, depth: 1, data: Uint8Array.of(0b01000000) },
    [0, 0, 0, 255, 255, 255, 255, 255],
  ],
  [
    '16 bits',
    { channels: 3, depth: 16, data: Uint16Array.of(1, 2, 3, 4, 5, 60000) },
    [1, 2, 3, 65535, 4, 5, 60000, 65535],
  ],
  [
    'a palette',
    {
      channels: 1,
      data: Uint8Array.of(1, 0),
      palette: [
        [1, 2, 3],
        [4, 5, 6],
      ],
    },
    [4, 5, 6, 255, 1, 2, 3, 255],
  ],
])('a PNG of %s reads as RGBA', (_, png, expected) => {
  expect([...pixelsOf(encode({ width: 2, height: 1, ...png })).data]).toEqual(expected);
});

test('a damaged or enormous image is refused by name', async () => {
  const bytes = Buffer.from(encode(QUARTERS));
  await expect(open(bytes.subarray(0, 18))).rejects.toThrow(/the image is damaged/);
  bytes.writeUInt32BE(100_000, 16);
  await expect(open(bytes)).rejects.toThrow(/100000 × 32, and the limit is 16384/);
});

test('a file is relinked for all its users, as one step', async () => {
  const [first, second] = [
    await imageFile('a.png', QUARTERS),
    await imageFile(
      'b.png',
      picture(1, 1, () => [255, 0, 0, 255]),
    ),
  ];
  const scene = await build(
    [image('t', first), image('u', first), 'channel.value {0.2 0.2 0} channel:{u:point}'].join(
      '\n',
    ),
  );
  await scene.run(`file.relink {${scene.channel('t:file').get()}} {${second}}`);
  expect(scene.channel('u:color').get()).toEqual([1, 0, 0]);
  await scene.run('app.undo');
  expectClose(scene.channel('u:color.R').get(), toLinear(40), 1e-6);
});

test.each([
  ['planar', [0.25, 0.25, 9], [0.75, 0.25, 0]],
  ['cylindrical', [2, -0.25, 0], [0.75, 0.75, 0]],
  ['spherical', [0, 1, 1], [0.5, 0.25, 0]],
  ['solid', [1, 2, 3], [1, 2, 3]],
])('a texture locator projects: %s', async (projection, offset, expected) => {
  const pos = [offset[0] + 5, offset[1], offset[2]].join(' ');
  const scene = await simulation(
    WEIGHTLESS,
    burst(1, { speed: 0, pos }),
    item('textureLocator', 'place', { projection, pos: '5 0 0' }),
    filter('particleOperator', 'operator', { color: 'place:point' }),
  );
  expectClose(particlesAt(scene, 0.1)[0].color, expected, 1e-6);
});

test('an image drives a force through its falloff, and is part of the cache key', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    filter('volumeEmitter', 'box', { rate: 0, burst: 200, pos: '0.5 0.5 0', radius: 0.45 }),
    image('t', await imageFile('a.png', QUARTERS), 'channel.value nearest channel:{t:filter}'),
    filter('linearForce', 'push', { strength: 1, rot: '90 0 0', falloff: 't:color.R' }),
  );
  for (const { pos, vel } of particlesAt(scene, 1))
    expectClose(vel[2], toLinear(pos[0] < 0.5 ? 40 : 200), 1e-5);
  const before = hashAt(scene, 1);
  await scene.run('channel.value linear channel:{t:colorSpace}');
  expect(hashAt(scene, 1)).not.toBe(before);
});
