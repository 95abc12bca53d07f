import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMPONENT_NAMES } from '../../src/render/outputs.ts';
import { ENCODERS, picture } from '../support/images.js';
import { item } from '../support/particles.js';
import { above, filmOf, floor, sky, thing } from '../support/rendering.js';
import { expectClose, temporaryFolder } from '../support/scenes.js';

const { PI } = Math;
const ball = (paint, mesh) => thing('ball', ['sphere', { radius: 1 }], paint, mesh);
const sun = (more) => item('directionalLight', 'sun', { rot: '-90 0 0', intensity: PI, ...more });

describe('the white furnace: what absorbs nothing vanishes in even light', () => {
  test.each([
    ['matt', {}, 1e-6],
    ['plastic', { ior: 1.5 }, 0.004],
    ['smooth plastic', { ior: 1.5, roughness: 0 }, 0.004],
    ['a mirror', { metallic: 1, roughness: 0 }, 0.002],
    ['rough metal', { metallic: 1, roughness: 1 }, 0.01],
    ['half metal', { metallic: 0.5, ior: 2 }, 0.006],
    ['varnish', { ior: 1.5, clearcoat: 1, clearcoatRoughness: 0.3 }, 0.004],
    ['cloth', { sheen: '1 1 1' }, 0.006],
    ['thin glass', { ior: 1.5, transmission: 1, roughness: 0 }, 0.006],
    ['solid glass', { ior: 1.5, transmission: 1, thickness: 1, roughness: 0 }, 0.006],
    ['frosted glass', { ior: 1.5, transmission: 1, thickness: 1 }, 0.006],
    ['wax', { subsurface: '1 1 1', thickness: 0.5 }, 0.006],
    ['a veil', { opacity: 0.4, doubleSided: true }, 0.002],
  ])('%s', async (_, paint, tolerance) => {
    const film = await filmOf([sky(1, { background: true }), ball(paint), above(2)], {
      bounces: 200,
      samples: 256,
    });
    expectClose(film.mean(), 1, tolerance);
  });

  test('a glowing room whose walls keep half has the sum of a geometric series', async () => {
    const room = [
      sky(0),
      thing('room', ['cube', { size: 30 }], {
        baseColor: '0.5 0.5 0.5',
        emissive: '1 1 1',
        doubleSided: true,
      }),
      above(8),
    ];
    for (const [bounces, sum] of [
      [0, 1.5],
      [1, 1.75],
      [50, 2],
    ])
      expectClose((await filmOf(room, { bounces })).mean(), sum, 0.005);
  });
});

describe('lamps', () => {
  test.each([1, 2, 4])(
    'a point light falls off with the inverse square and the cosine, from %d m',
    async (height) => {
      const film = await filmOf(
        [
          sky(0),
          floor(),
          item('pointLight', 'lamp', { pos: `0 ${height} 0`, intensity: 5 }),
          above(1),
        ],
        { width: 21, height: 21 },
      );
      for (const column of [10, 14, 20]) {
        const distance = Math.hypot(height, (column - 10) / 21);
        expectClose(film.at(column, 10)[0] / ((5 * height) / distance ** 3 / PI), 1, 1e-3);
      }
    },
  );

  test('a size changes neither a bulb nor the sun, and several lamps add up', async () => {
    const lamps = [
      item('pointLight', 'lamp', { pos: '0 2 0', radius: 1.5, intensity: 4 * PI }),
      sun({ spread: 60, intensity: 2 * PI }),
    ];
    expectClose(
      (await filmOf([sky(0), floor(), ...lamps, above(0.01)], { samples: 256 })).mean(),
      3,
      0.003,
    );
  });

  test('a spot lights only its cone', async () => {
    const spot = item('spotLight', 'lamp', {
      pos: '0 1 0',
      rot: '-90 0 0',
      intensity: PI,
      innerAngle: 20,
      outerAngle: 30,
    });
    const film = await filmOf([sky(0), floor(), spot, above(1.5)], {
      width: 31,
      height: 31,
      samples: 4,
    });
    expectClose([film.at(15, 15)[0], film.at(29, 15)[0]], [1, 0], 1e-3);
  });

  test('a glowing ball gives the light of its solid angle', async () => {
    const glow = ball(
      { emissive: '9 9 9', baseColor: '0 0 0', seenDirectly: false },
      { pos: '0 3 0' },
    );
    expectClose(
      (await filmOf([sky(0), floor(), glow, above(0.01)], { samples: 512 })).mean(),
      1,
      0.012,
    );
  });

  test("a rough metal's highlight is GGX's peak", async () => {
    const film = await filmOf(
      [sky(0), floor({ metallic: 1, roughness: 0.2 }), sun({ intensity: 1 }), above(1)],
      { samples: 1, outputs: 'specular' },
    );
    expectClose(film.mean('specular'), 1 / (4 * PI * 0.2 ** 4), 0.004);
  });
});

describe('the environment', () => {
  test('a gradient gives the mean of the cosine lobe', async () => {
    const film = await filmOf([sky(0, { kind: 'gradient', zenith: '3 3 3' }), floor(), above(1)]);
    expectClose(film.mean(), 2, 0.003);
  });

  test("one bright row of a panorama is found by every path, and gives its ring's share", async () => {
    const file = join(temporaryFolder(), 'ring.png');
    writeFileSync(
      file,
      ENCODERS.png(picture(128, 64, (_, y) => (y === 16 ? [255, 255, 255, 255] : [0, 0, 0, 255]))),
    );
    const film = await filmOf(
      [
        `scene.import {${file}}`,
        sky(0, { images: 'ring:texture', intensity: 20 }),
        floor(),
        above(1),
      ],
      { samples: 256 },
    );
    const share = Math.sin((17 * PI) / 64) ** 2 - Math.sin((16 * PI) / 64) ** 2;
    expectClose(film.mean(), 20 * share, 0.01);
    expectClose(film.at(0, 0)[0], 20 * share, 0.1);
  });

  test('fog follows Beer and Lambert', async () => {
    const film = await filmOf([
      sky(1, { fogDensity: 0.1, fogColor: '0 1 0' }),
      floor({ baseColor: '1 0 0' }),
      above(1),
    ]);
    expectClose(film.at(3, 3), [Math.exp(-1), 1 - Math.exp(-1), 0], 1e-5);
  });
});

describe('glass', () => {
  test('head on, it mirrors what Fresnel says', async () => {
    const film = await filmOf(
      [sky(1), floor({ ior: 2, roughness: 0, transmission: 1 }), above(1)],
      { outputs: 'reflection transmission', samples: 256 },
    );
    expectClose([film.mean('reflection'), film.mean('transmission')], [1 / 9, 8 / 9], 0.002);
  });

  test("it bends by Snell's law", async () => {
    const under = thing(
      'under',
      ['plane', { size: 50 }],
      { unlit: true, baseColor: 'where:output' },
      { pos: '0 -1 0' },
    );
    const camera = above(0.001, { pos: '0 1 1', rot: '-45 0 0' });
    const scene = [
      sky(0),
      item('surfaceSample', 'sample'),
      item('math', 'where', { operation: 'mul', input1: 'sample:pos.Z', input2: -1 }),
    ];
    const film = await filmOf(
      [...scene, under, floor({ ior: 1.5, roughness: 0, transmission: 1, thickness: 1 }), camera],
      { samples: 256 },
    );
    const schlick = 0.04 + 0.96 * (1 - Math.SQRT1_2) ** 5;
    expectClose(film.mean(), (1 - schlick) * Math.tan(Math.asin(Math.SQRT1_2 / 1.5)), 0.003);
  });
});

describe('what each kind of ray sees', () => {
  const lid = (paint) =>
    thing(
      'lid',
      ['plane', { size: 1e4 }],
      { baseColor: '0 0 0', doubleSided: true, ...paint },
      { pos: '0 20 0' },
    );
  const levelOf = async (...scene) => (await filmOf([...scene, above(1)], { samples: 16 })).mean();

  test.each([
    [{}, {}, 0],
    [{ castShadows: false }, {}, 1],
    [{}, { receiveShadows: false }, 1],
    [{ opacity: 0.25 }, {}, 0.75],
    [{ transmission: 1, baseColor: '0.5 0.5 0.5', seenIndirectly: false }, {}, 0.5],
  ])('under a lid of %o, a floor of %o gets %d of the sun', async (paint, own, share) => {
    expectClose(await levelOf(sky(0), sun(), lid(paint), floor(own)), share, 1e-5);
  });

  test.each([
    ['seenIndirectly', {}],
    ['seenInReflections', { metallic: 1, roughness: 0 }],
  ])('%s', async (flag, own) => {
    expectClose(
      [
        await levelOf(sky(1), lid(), floor(own)),
        await levelOf(sky(1), lid({ [flag]: false }), floor(own)),
      ],
      [0, 1],
      0.003,
    );
  });

  test('seenInRefractions, seenDirectly and the backs of faces', async () => {
    const under = (paint, rot) =>
      thing('under', ['plane', { size: 50 }], { unlit: true, ...paint }, { pos: '0 -1 0', ...rot });
    const pane = floor({ transmission: 1 });
    const scenes = [
      [pane, under()],
      [pane, under({ seenInRefractions: false })],
      [under({ seenDirectly: false })],
      [under({}, { rot: '180 0 0' })],
      [under({ doubleSided: true }, { rot: '180 0 0' })],
    ];
    expectClose(
      await Promise.all(scenes.map((scene) => levelOf(sky(0), ...scene))),
      [1, 0, 0, 0, 1],
      1e-5,
    );
  });

  test('light seeps through a thin wall', async () => {
    const film = await filmOf(
      [sky(0), sun({ rot: '90 0 0' }), floor({ subsurface: '1 0.5 0' }), above(1)],
      { outputs: 'subsurface' },
    );
    expectClose(
      [0, 1, 2].map((part) => film.mean('subsurface', part)),
      [0.5, 0.25, 0],
      0.005,
    );
  });
});

describe('components', () => {
  const shiny = {
    ior: 1.5,
    baseColor: '0.8 0.4 0.2',
    transmission: 0.3,
    subsurface: '0.5 0.5 0.5',
    emissive: '0.1 0 0',
    clearcoat: 0.5,
  };

  test.each([[{}], [{ shaders: 'toon:shader' }]])(
    'they sum to the colour, with %o',
    async (more) => {
      const scene = [
        sky(0.5, { background: true, fogDensity: 0.01 }),
        sun({ spread: 10 }),
        item('toon', 'toon'),
        ball({ ...shiny, ...more }),
        above(2.5),
      ];
      const { layers } = await filmOf(scene, { outputs: 'all' });
      const parts = COMPONENT_NAMES.map((name) => layers.get(name));
      expect(parts.filter((part) => part.some(Boolean)).length).toBeGreaterThanOrEqual(
        more.shaders ? 3 : 6,
      );
      expectClose(
        [...layers.get('color')],
        Array.from(parts[0], (_, at) => parts.reduce((sum, part) => sum + part[at], 0)),
        1e-5,
      );
    },
  );

  test('a component shader changes its component alone', async () => {
    const tint = item('tint', 'tint', { color: '0.5 0 1', component: 'diffuse' });
    const film = await filmOf([
      sky(0),
      sun(),
      tint,
      floor({ shaders: 'tint:shader', emissive: '0 0.25 0' }),
      above(1),
    ]);
    expectClose(film.at(2, 2), [0.5, 0.25, 1], 1e-5);
  });
});
