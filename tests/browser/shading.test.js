// What Rigwire draws, against its exports as three.js's own loader and classic renderer show them.

import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { image, imageFile, picture, WAVES } from '../support/images.js';
import { burst, filter, item } from '../support/particles.js';
import { build, expectClose, temporaryFolder } from '../support/scenes.js';
import { painted, SUNLIT } from '../support/shading.js';
import { pointOf } from './driver.js';
import { useEditor } from './fixture.js';
import { compare, useHarness } from './laboratory.js';

const [arrive, inBrowser] = [useEditor(), useHarness()];
const fileOf = async (scene, name) => (await exportScene(scene, name)).bytes;
const drawn = async (commands, options) =>
  inBrowser('drawScene', await fileOf(await build(commands.join('\n')), 'a.rigwire.zip'), options);
/** The pixel that is this far across and down, in linear light. */
const lightAt = (pixels, across = 0.5, down = 0.5) =>
  [
    ...pixels
      .subarray(4 * (Math.floor(200 * down) * 200 + Math.floor(200 * across)))
      .subarray(0, 3),
  ].map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
const HEAD_ON = { position: [0, 0, 2] };

function expectAlike(picture, reference, channels) {
  const { mean, outliers } = compare(picture, reference, channels);
  expect(mean).toBeLessThan(2);
  expect(outliers).toBeLessThan(0.02);
}

test('noise is wired into a material, and the viewport agrees with the exported GLB', async () => {
  const user = await arrive([painted('sphere', { bakeSize: 1024 }), SUNLIT].join('\n'));
  const { page } = user;
  const { x, y } = await pointOf(user.schematic, 0.6, 0.7);
  await page.mouse.dblclick(x, y);
  await user.choose('fractal noise');
  await user.press('Control+a');
  await user.click('Frame in the schematic');
  await user.drag(
    user.socket('fractalNoise', 'output color'),
    user.socket('paint', 'input baseColor'),
  );
  await user.card('paint').getByText('varies').waitFor();
  await page.getByRole('treeitem', { name: 'thing' }).click();
  await user.click('Frame in the viewport');
  await user.click('Grid and markers');
  await page.getByRole('treeitem', { name: 'paint' }).click();
  const { bytes } = await user.download(() => user.press('Control+e'));
  await page
    .getByRole('button', { name: 'Dismiss' })
    .evaluateAll((buttons) => buttons.forEach((button) => button.click()));

  // The view is stored a moment after it last changes.
  await page.waitForTimeout(1000);
  const camera = await page.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const views = (await done(indexedDB.open('rigwire'))).transaction('views').objectStore('views');
    return (await done(views.get(history.state.scene))).camera;
  });
  const { width, height, data, channels } = decode(
    await page.getByRole('tabpanel', { name: 'Viewport' }).locator('canvas').screenshot(),
  );
  expectAlike(
    data,
    await inBrowser('drawGlb', bytes, { ...camera, width, height, isToned: true }),
    channels,
  );

  const thumbnail = () =>
    user
      .card('paint')
      .getByLabel('Thumbnail')
      .evaluate((canvas) => canvas.toDataURL());
  const before = await thumbnail();
  await page.evaluate(() => {
    const { prototype } = WebGL2RenderingContext;
    const { linkProgram } = prototype;
    globalThis.links = 0;
    prototype.linkProgram = function (program) {
      globalThis.links++;
      linkProgram.call(this, program);
    };
  });
  await user.run(
    'channel.value {1 0 0} channel:{fractalNoise:colorA}\nchannel.value 6 channel:{fractalNoise:octaves}\nchannel.value 1 channel:{paint:metallic}',
  );
  await expect.poll(thumbnail, { timeout: 10_000 }).not.toBe(before);
  expect(await page.evaluate('links')).toBe(0);
  await user.run('channel.link add {fractalNoise:value} {paint:roughness}');
  await page.waitForFunction(() => globalThis.links > 0);
});

const noise = item('fractalNoise', 'noise', {
  octaves: 2,
  scale: 1.2,
  colorA: '0.6 0.1 0',
  colorB: '0.2 0.7 1',
});
const FINE = { bakeSize: 1024 };

test.each(
  Object.entries({
    'solid noise on a cube': () => [
      noise,
      painted(
        'cube',
        { ...FINE, baseColor: 'noise:color', roughness: 'noise:value' },
        { rot: '10 20 0' },
      ),
    ],
    'bumps on a scaled cube': () => [
      noise,
      painted('cube', { ...FINE, bump: 'noise:value', bumpDepth: 0.1 }, { scl: '0.7 0.7 0.7' }),
    ],
    'a relationship with weighted keys, in an instance of an assembly': () => [
      noise,
      item('channelRelation', 'ramp', { input: 'noise:value' }),
      'channel.key 0.2 0.8 {ramp:curve}\nchannel.key 0.5 0.1 {ramp:curve}\nchannel.key 0.8 0.6 {ramp:curve}',
      'key.tangent {ramp:curve} weight:0.2',
      'assembly.create {ramp} first\nassembly.expose {ramp:output}\nitem.instance first second',
      painted('cube', { ...FINE, 'baseColor.R': 'second:output' }),
    ],
    displacement: () => [noise, painted('sphere', { ...FINE, displacement: 'noise:value' })],
    'a sheen and an index of refraction': () => [
      painted('sphere', { sheen: '0.5 0.2 0.2', ior: 2 }),
    ],
    'glowing cells under a coat': () => [
      item('cellular', 'cells', { scale: 2, colorB: '0.4 0.4 0' }),
      painted('sphere', {
        ...FINE,
        emissive: 'cells:color',
        clearcoat: 1,
        clearcoatRoughness: 0.3,
      }),
    ],
    'maps, turned and mirrored': (file) => [
      image(
        'a',
        file,
        'channel.value 25 channel:{a:rotation}\nchannel.value mirror channel:{a:wrapV}',
      ),
      image('b', file),
      painted('cube', { baseColorMap: 'a:texture', normalMap: 'b:texture', normalScale: 0.4 }),
    ],
    'a normal map under bumps': (file) => [
      image('a', file),
      noise,
      painted('cube', {
        ...FINE,
        normalMap: 'a:texture',
        normalScale: 0.4,
        bump: 'noise:value',
        bumpDepth: 0.05,
      }),
    ],
    'a projected image in layers': (file) => [
      item('textureLocator', 'place', { rot: '0 10 0', world: true }),
      image(
        'a',
        file,
        'channel.link add {place:point} {a:point}\nchannel.value false channel:{a:mipmaps}\nchannel.value mirror channel:{a:wrapU}\nchannel.value mirror channel:{a:wrapV}',
      ),
      noise,
      item('layer', 'top', {
        below: 'a:color',
        texture: 'noise:color',
        blend: 'screen',
        mask: 'noise:value',
      }),
      painted('cube', { ...FINE, baseColor: 'top:color' }, { pos: '0.1 0 0' }),
    ],
    'replicas with their colours': () => [
      noise,
      painted('cube', { baseColor: 'noise:color' }, { scl: '0.3 0.2 -0.3', visible: false }),
      item('pointGrid', 'grid', { countX: 2, countZ: 2, spacing: '0.5 0.5 0.5' }),
      item('replicator', 'copies', { particles: 'grid:particles', prototypes: 'thing:item' }),
    ],
  }),
)('%s', async (_, commandsOf) => {
  const scene = await build(
    [...commandsOf(await imageFile('waves.png', WAVES)), SUNLIT].join('\n'),
  );
  expectAlike(
    await inBrowser('drawScene', await fileOf(scene, 'a.rigwire.zip')),
    await inBrowser('drawGlb', await fileOf(scene, 'a.glb')),
  );
});

test("an application's WebGLRenderer draws the same, with three.js's adapter", async () => {
  const commands = [noise, painted('sphere', { baseColor: 'noise:color' }), SUNLIT];
  expectAlike(await drawn(commands, { isAdapted: true }), await drawn(commands));
});

test('component shaders change the components before they are summed', async () => {
  const ball = (...shaders) =>
    drawn(
      [
        ...shaders,
        painted('sphere', {
          baseColor: '0.5 0.4 0.3',
          emissive: '0 0 0.2',
          clearcoat: 0.5,
          ...(shaders.length && { shaders: 's:shader' }),
        }),
        SUNLIT,
      ],
      HEAD_ON,
    );
  const plain = await ball();
  expectAlike(await ball(item('componentShader', 's')), plain);
  expectClose(
    lightAt(await ball(item('tint', 's', { color: '0 0 0', component: 'luminous' }))),
    lightAt(plain).map((x, part) => x - [0, 0, 0.2][part]),
    0.01,
  );
  const lit = [
    item('litComponents', 'lit'),
    item('componentShader', 's', { diffuse: 'lit:luminous', specular: '0 0 0' }),
  ];
  expectClose(lightAt(await ball(...lit)), [0, 0, 2 * 0.2], 0.01);

  const rimmed = await ball(item('rim', 's', { color: '0 0.5 0', sharpness: 1 }));
  const offAxis = Math.atan(0.61 * Math.tan((17.5 * Math.PI) / 180));
  const facing = Math.sqrt(1 - (4 * Math.sin(offAxis)) ** 2);
  expectClose(lightAt(rimmed, 0.8)[1] - lightAt(plain, 0.8)[1], 0.5 * (1 - facing), 0.015);
  const toon = await ball(item('toon', 's', { bands: 3, edge: 0, highlight: 99 }));
  expect(new Set(toon.filter((_, at) => at % 4 === 0 && toon[at + 3] === 255)).size).toBe(3);
});

test.each(['color', 'panorama', 'cube'])(
  'a white ball vanishes in an even surround: %s',
  async (kind) => {
    const names = {
      color: [],
      panorama: ['sky.hdr'],
      cube: [...'abcdef'].map((face) => `${face}.hdr`),
    }[kind];
    const files = await Promise.all(
      names.map((name, n) =>
        imageFile(
          name,
          picture(kind === 'cube' ? 4 : 64, kind === 'cube' ? 4 : 32, () => [51, 51, 51, n]),
        ),
      ),
    );
    const linked = files.map((file, n) =>
      image(`i${n}`, file, `channel.link add {i${n}:texture} {sky:images}`),
    );
    const pixels = await drawn(
      [
        item('environment', 'sky', { color: '0.8 0.8 0.8', intensity: 0.5, background: true }),
        ...linked,
        painted('sphere', { baseColor: '1 1 1' }),
      ],
      HEAD_ON,
    );
    expectClose(
      [...lightAt(pixels), ...lightAt(pixels, 0.01, 0.01)],
      new Array(6).fill(0.4),
      0.015,
    );
  },
);

test('a gradient lights from above, and fog follows its law', async () => {
  const sky = (values) =>
    item('environment', 'sky', {
      kind: 'gradient',
      color: '0 0 0',
      zenith: '0.9 0 0',
      nadir: '0 0 0',
      ...values,
    });
  const floor = painted('plane', { baseColor: '1 1 1', ior: 1 });
  expectClose(lightAt(await drawn([sky(), floor], { position: [0, 2, 0.01] })), [0.6, 0, 0], 0.015);
  expectClose(
    lightAt(
      await drawn([sky({ fogDensity: 0.5, fogColor: '0 1 0' }), floor], { position: [0, 2, 0.01] }),
    ),
    [0.6 / Math.E, 1 - 1 / Math.E, 0],
    0.015,
  );
});

test("dots and replicas are shaded by their particle's age", async () => {
  const aged = [
    item('particleSim', 'sim', { gravity: '0 0 0', ageMax: 4, pointSize: 0.5 }),
    burst(1, { speed: 0 }),
    filter('particleOperator', 'o', { color: '0 0 0' }),
    item('particle', 'each'),
    painted(
      'cube',
      { unlit: true, baseColor: 'each:color', 'baseColor.R': 'each:lifeShare' },
      { visible: false },
    ),
  ];
  for (const shown of [
    'channel.link add {paint:material} {sim:material}',
    item('replicator', 'copies', { particles: 'sim:particles', prototypes: 'thing:item' }),
  ]) {
    expectClose(
      lightAt(await drawn([...aged, shown], { ...HEAD_ON, time: 1 })),
      [0.25, 0, 0],
      0.01,
    );
  }
});

test('the ramp is edited with the mouse, and the library groups a cube and relinks a file', async () => {
  const user = await arrive(item('gradient', 'ramp'));
  const { page, inspector } = user;
  await page.getByRole('treeitem', { name: 'ramp' }).click();
  const bar = inspector.getByTitle('Click to add a stop');
  await bar.click();
  await user.drag(
    inspector.getByRole('button', { name: 'Stop 3', exact: true }),
    await pointOf(bar, 0.25),
  );
  expectClose(
    [await user.read('ramp:stops'), await user.read('ramp:at3'), await user.read('ramp:color3.R')],
    [3, 0.25, 0.5],
    0.01,
  );
  await inspector.getByRole('button', { name: 'Stop 1', exact: true }).click();
  await user.click('Delete the stop');
  expectClose([await user.read('ramp:stops'), await user.read('ramp:at1')], [2, 0.25], 0.01);

  const folder = temporaryFolder();
  await user.drop(
    ...(await Promise.all(
      ['sky_px', 'sky_nx', 'sky_py', 'sky_ny', 'sky_pz', 'sky_nz', 'wood'].map((name) =>
        imageFile(`${name}.png`, WAVES, folder),
      ),
    )),
  );
  await page.getByRole('treeitem', { name: 'wood' }).waitFor();
  await user.click('Images');
  await expect
    .poll(() => page.getByRole('list', { name: 'Images' }).getByRole('listitem').allInnerTexts())
    .toEqual([expect.stringMatching(/sky\s+Cube, 64 × 64/), expect.stringMatching(/wood/)]);
  await user.click('Light the scene with sky');
  expect((await user.read('environment:images')).map((path) => /sky-(..)/.exec(path)[1])).toEqual([
    'px',
    'nx',
    'py',
    'ny',
    'pz',
    'nz',
  ]);
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    user.click('Relink wood'),
  ]);
  await chooser.setFiles(await imageFile('oak.png', WAVES, folder));
  await expect.poll(() => user.read('wood:file')).toMatch(/oak/);
});
