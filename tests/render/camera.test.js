import { describe, expect, test } from 'vitest';
import { item } from '../support/particles.js';
import { above, filmOf, filmsOf, floor, sky, thing } from '../support/rendering.js';
import { build, expectClose } from '../support/scenes.js';

const { PI } = Math;
/** A square of 1 m that faces +Z. */
const card = (mesh, paint) =>
  thing('card', ['plane', { size: 1 }], { unlit: true, ...paint }, { rot: '90 0 0', ...mesh });
/** At a distance of 1, it sees 1 m from the bottom to the top. */
const ahead = (more) => item('camera', 'camera', { focalLength: 0.024, pos: '0 0 4', ...more });
const moving = (channel, by) =>
  `channel.key 0 0 {${channel}} linear\nchannel.key 1 ${24 * by} {${channel}} linear`;
const row = (film, y, output = 'alpha') =>
  Array.from({ length: film.width }, (_, x) => film.at(x, y, output)[0]);

describe('outputs', () => {
  test("a tilted floor's depth, position, normal and UV are those of geometry", async () => {
    const film = await filmOf([floor(), ahead({ pos: '0 2 0', rot: '-20 0 0' })], {
      width: 16,
      height: 16,
      samples: 1,
      outputs: 'depth position normal uv',
    });
    const [sine, cosine] = [Math.sin(PI / 9), Math.cos(PI / 9)];
    for (const [x, y] of [
      [0, 15],
      [5, 8],
      [13, 4],
    ]) {
      const [across, up] = [(x + 0.5) / 16 - 0.5, 0.5 - (y + 0.5) / 16];
      const depth = 2 / (sine - up * cosine);
      const place = [across * depth, 0, -depth * (cosine + up * sine)];
      expectClose(
        ['depth', 'position', 'normal', 'uv'].flatMap((name) => film.at(x, y, name)),
        [depth, ...place, 0, 1, 0, 0.5 + place[0] / 200, 0.5 + place[2] / 200],
        1e-5,
      );
    }
    expect([film.at(0, 0, 'depth'), film.at(0, 0, 'alpha')]).toEqual([[1e10], [0]]);
  });

  test("alpha is the share that is covered, and an id is an item's own", async () => {
    const film = await filmOf(
      [thing('ball', ['sphere', { radius: 1, sides: 200, rings: 100 }]), above(2)],
      { outputs: 'id' },
    );
    expectClose(film.mean('alpha'), PI / 4, 0.002);
    expect([film.ids.get(film.at(4, 4, 'id')[0]), film.at(0, 0, 'id')[0]]).toEqual(['ball', 0]);
  });

  test('the albedo is what the shader graph gives, and a stencil cuts', async () => {
    const checker = item('checker', 'checker', { scale: 2, colorA: '1 0 0', colorB: '0 0 1' });
    const tile = (paint) =>
      filmOf([checker, thing('tile', ['plane', {}], paint), above(1)], {
        width: 2,
        height: 2,
        outputs: 'albedo',
      });
    expectClose(
      [...(await tile({ baseColor: 'checker:color' })).layers.get('albedo')],
      [1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0],
      1e-6,
    );
    expectClose(
      [...(await tile({ stencil: 'checker:value' })).layers.get('alpha')],
      [1, 0, 0, 1],
      1e-6,
    );
  });

  test('a bump tilts the normal by its slope, in the world and in tangent space', async () => {
    const ramp = [
      item('surfaceSample', 'sample'),
      thing('tile', ['plane', {}], { bump: 'sample:objectPos.X', bumpDepth: 0.75 }),
      above(1),
    ];
    const film = await filmOf(ramp, { samples: 1, outputs: 'normal normalMap' });
    expectClose(
      [...film.at(2, 5, 'normal'), ...film.at(2, 5, 'normalMap')],
      [-0.6, 0.8, 0, -0.6, 0, 0.8],
      1e-4,
    );
  });

  test('occlusion is the share of the cosine lobe that is open', async () => {
    const ball = thing(
      'ball',
      ['sphere', { radius: 1, sides: 128, rings: 64 }],
      { seenDirectly: false },
      { pos: '0 2 0' },
    );
    const open = async (occlusionRange) =>
      (await filmOf([floor(), ball, above(0.01)], { outputs: 'occlusion', occlusionRange })).mean(
        'occlusion',
      );
    expectClose([await open(0), await open(0.9)], [0.75, 1], 0.004);
  });

  test('motion is the way to the next frame in pixels, of the item and of the camera', async () => {
    const film = await filmOf(
      [card(), ahead(), moving('card:pos.X', 1), moving('camera:pos.Y', 0.5)],
      { outputs: 'motion' },
    );
    expectClose(film.at(4, 4, 'motion'), [2, 1], 1e-5);
  });
});

describe('blur', () => {
  const SMEARED = [0, 0, 0, 0.25, 0.75, 0.75, 0.25, 0];

  test('an open shutter smears an item along its way', async () => {
    const film = await filmOf([card(), ahead(), moving('card:pos.X', 2)], {
      shutter: 0.5,
      samples: 1024,
    });
    expectClose(row(film, 4), SMEARED, 0.015);
  });

  test('and a mesh that deforms', async () => {
    const shifted = [
      item('plane', 'square'),
      item('transformGeometry', 'shift', { source: 'square:geometry' }),
      card(),
      'channel.link replace {shift:geometry} {card:geometry}',
    ];
    const film = await filmOf([...shifted, ahead(), moving('shift:offset.X', 1)], {
      shutter: 1,
      samples: 1024,
    });
    expectClose(row(film, 4), SMEARED, 0.015);
  });

  test('a lens keeps its focus sharp, and spreads the rest over its circle', async () => {
    const edge = async (focusDistance) =>
      row(
        await filmOf(
          [card({ pos: '50 0 0', scl: '100 1 100' }), ahead({ fStop: 0.012, focusDistance })],
          { samples: 1024 },
        ),
        4,
      );
    expectClose(await edge(4), [0, 0, 0, 0, 1, 1, 1, 1], 1e-6);
    // The circle's radius is then two pixels. This is the integral of the share of a unit disc that lies left of x.
    const integral = (x) =>
      x / 2 + (x * Math.asin(x) + Math.sqrt(1 - x * x) - (1 - x * x) ** 1.5 / 3) / PI;
    expectClose(
      await edge(2),
      [0, 0, ...[-1, -0.5, 0, 0.5].map((x) => 2 * (integral(x + 0.5) - integral(x))), 1, 1],
      0.015,
    );
  });
});

describe('particles', () => {
  const grid = item('pointGrid', 'grid', { countX: 3, countZ: 3, spacing: '2 2 2' });

  test('a dot is a disc', async () => {
    const film = await filmOf([grid, 'channel.value 1 channel:{grid:pointSize}', above(6)], {
      samples: 256,
    });
    expectClose(film.mean('alpha'), PI / 16, 0.003);
  });

  test('replicas are instances of one shape', async () => {
    const copies = item('replicator', 'copies', {
      particles: 'grid:particles',
      prototypes: 'box:item',
    });
    const film = await filmOf(
      [grid, thing('box', ['cube', {}], {}, { visible: false }), copies, above(6)],
      { width: 12, height: 12, samples: 4 },
    );
    expect([film.mean('alpha'), film.statistics.instances, film.statistics.triangles]).toEqual([
      0.25, 9, 108,
    ]);
  });
});

describe('jobs', () => {
  const lit = [
    item('pointLight', 'lamp', { pos: '1 2 1', radius: 0.3 }),
    sky(0.3),
    floor({ ior: 1.5 }),
    thing('ball', ['sphere', {}]),
    ahead({ pos: '0 1 3' }),
  ];

  test('a region has the very pixels of the whole', async () => {
    const size = { width: 48, height: 40, samples: 9 };
    const [whole, part] = [
      await filmOf(lit, size),
      await filmOf(lit, { ...size, regionFrom: [0.25, 0.5], regionTo: [1, 0.75] }),
    ];
    expect([part.x, part.y, part.width, part.height]).toEqual([12, 20, 36, 10]);
    for (let at = 0; at < 360; at++)
      expect(part.at(at % 36, Math.floor(at / 36))).toEqual(
        whole.at(12 + (at % 36), 20 + Math.floor(at / 36)),
      );
  });

  test('the eyes of a pair agree at the convergence, and differ by their distance elsewhere', async () => {
    const seen = async (convergence) =>
      (
        await filmsOf([card({ scl: '9 1 9' }), ahead()], {
          stereo: true,
          eyeDistance: 0.5,
          convergence,
          outputs: 'position',
        })
      ).map((film) => film.at(4, 4, 'position')[0]);
    expectClose([...(await seen(4)), ...(await seen(2))], [0.25, 0.25, 0.5, 0], 1e-6);
  });

  test('each pass plays its action and no other pass, and the scene stays as it was', async () => {
    const scene = await build(
      [
        card({ scl: '9 1 9' }),
        ahead(),
        'action.create near',
        'channel.key 0 1 {card:pos.Z}',
        'action.create back',
        'channel.key 0 6 {camera:pos.Z}',
      ].join('\n'),
    );
    const films = await filmsOf(scene, { passes: 'near back', outputs: 'depth' });
    expectClose(
      [...films.map((film) => film.at(4, 4, 'depth')[0]), scene.channel('card:pos.Z').get()],
      [3, 6, 0],
      1e-6,
    );
    expect(scene.items('render')).toEqual([]);
  });

  test('a range takes each frame at its time, through the camera that is named', async () => {
    const scene = [
      card({ scl: '9 1 9' }),
      ahead(),
      item('camera', 'other', { pos: '0 0 9' }),
      moving('card:pos.Z', 1),
    ];
    const films = await filmsOf(scene, {
      outputs: 'depth',
      order: { frames: [1, 3], camera: 'other' },
    });
    expectClose(
      films.map((film) => film.at(4, 4, 'depth')[0]),
      [8, 7, 6],
      1e-6,
    );
  });

  test.each([
    ['camera', [1, 0, 0, 0]],
    ['geometry', [1, 1, 1, 1]],
  ])(
    'on a turntable of the %s, the sun lights these of four sides: %o',
    async (subject, levels) => {
      const scene = [
        sky(0),
        item('directionalLight', 'sun', { intensity: PI }),
        thing('box', ['cube', { size: 2 }], {}, { pos: '3 0 0' }),
        ahead({ pos: '3 0 4' }),
      ];
      const films = await filmsOf(scene, {
        outputs: 'depth',
        order: { turntable: { subject, count: 4 } },
      });
      expectClose(
        films.flatMap((film) => [film.at(4, 4)[0], film.at(4, 4, 'depth')[0]]),
        levels.flatMap((level) => [level, 3]),
        1e-5,
      );
    },
  );

  test('without a camera everything is in the picture, and an empty scene is empty', async () => {
    const film = await filmOf([thing('box', ['cube', { size: 7 }], {}, { pos: '40 0 0' })], {
      width: 64,
      height: 48,
      samples: 1,
    });
    expect([row(film, 0), row(film, 47)].flat().some(Boolean)).toBe(false);
    expect(film.mean('alpha')).toBeGreaterThan(0.25);
    expect((await filmOf([])).mean('alpha')).toBe(0);
  });

  test('a bake has each texel at its UV, and the light there', async () => {
    const scene = [
      sky(0),
      item('pointLight', 'lamp', { pos: '0 1 0', intensity: PI }),
      thing('tile', ['plane', { size: 2 }]),
    ];
    const baked = (output) => filmOf(scene, { order: { bake: { mesh: 'tile', output } } });
    expectClose((await baked('position')).at(1, 6, 'position'), [-0.625, 0, 0.625], 1e-6);
    expectClose((await baked('color')).at(1, 6)[0], Math.hypot(1, 0.625, 0.625) ** -3, 1e-5);
  });
});
