import { describe, expect, test } from 'vitest';
import { partsOf } from '../../src/geometry/bins.ts';
import {
  chain,
  expectClosed,
  mapOf,
  measure,
  meshAt,
  model,
  polygonsOf,
  rowsOf,
  shown,
} from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const { PI, sin, sqrt } = Math;
const sizeOf = (scene) => measure(shown(scene));
const TOP = ['selectByRule', { set: 'top' }];
const hasPoint = (mesh, wanted) =>
  rowsOf(mesh.points).some((point) => point.every((x, axis) => Math.abs(x - wanted[axis]) < 1e-6));
const marked = (mesh, name) => mapOf(mesh, 'set', name).values.reduce((a, b) => a + b);

test.each([
  ['cylinder', { sides: 12, segments: 3, height: 2 }, 2, 2 * 6 * 0.25 * sin(PI / 6)],
  ['cone', { sides: 12, segments: 2, height: 3 }, 2, 6 * 0.25 * sin(PI / 6)],
  ['cone', { sides: 4, radius: sqrt(2), topRadius: sqrt(0.5), height: 3 }, 2, 4 + 2 + 1],
  // Pappus, for a polygon of 8 sides taken round one of 12.
  [
    'torus',
    { sides: 12, rings: 8, radius: 2, tubeRadius: 0.5 },
    0,
    4 * 0.25 * sin(PI / 4) * 12 * 2 * sin(PI / 6),
  ],
  ['sphere', { sides: 4, rings: 2, radius: 1 }, 2, 4 / 3],
])(
  'a %s of %j is closed, has its volume, and its normals face out',
  async (type, values, euler, volume) => {
    const scene = await model([type, values]);
    expect(expectClosed(scene.mesh)).toBe(euler);
    expectClose(sizeOf(scene).volume, volume, 1e-6);
    const [{ features, indices }] = partsOf(scene.mesh);
    const [points, normals] = [rowsOf(features.position), rowsOf(features.normal)];
    for (const [a, b, c] of rowsOf(indices)) {
      const [u, v] = [b, c].map((other) => points[other].map((x, axis) => x - points[a][axis]));
      expect(
        normals[a].reduce(
          (sum, x, i) =>
            sum + x * (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]),
          0,
        ),
      ).toBeGreaterThan(0);
    }
  },
);

describe('arranging', () => {
  test('a transform that mirrors keeps faces outward, and one with a selection moves only that', async () => {
    expectClose(
      sizeOf(await model('cube', ['transformGeometry', { stretch: '-2 3 1', turn: '10 20 30' }]))
        .volume,
      6,
      1e-6,
    );
    const taller = await model('cube', TOP, [
      'transformGeometry',
      { selection: 'top', offset: '0 2 0' },
    ]);
    expectClose(sizeOf(taller).bounds, [-0.5, -0.5, -0.5, 0.5, 2.5, 0.5]);
  });

  test('a mirror joins its seam, and an array steps round', async () => {
    const half = await model(
      'cube',
      TOP,
      ['deletePolygons', { selection: 'top' }],
      ['mirror', { axis: 'Y', center: 0.5 }],
    );
    expect([expectClosed(half.mesh), half.mesh.points.length / 3]).toEqual([2, 12]);
    expectClose(sizeOf(half).volume, 2, 1e-6);
    const ring = await model(
      'cube',
      ['transformGeometry', { offset: '3 0 0' }],
      ['array', { count: 4, offset: '0 0 0', turn: '0 90 0' }],
    );
    expectClose(
      [sizeOf(ring).volume, ...sizeOf(ring).bounds],
      [4, -3.5, -0.5, -3.5, 3.5, 0.5, 3.5],
      1e-6,
    );
  });

  test('a merge takes surfaces where they stand, and fills in the maps that some lack', async () => {
    const scene = await model(
      'cube',
      ['colorMap', { color: '1 0 0' }],
      ['polygonTag', { tag: 'red' }],
    );
    await scene.run(
      [
        'channel.value 5 {mesh:pos.X}',
        item('plane', 'floor'),
        item('circle', 'ring'),
        item('merge', 'all', { sources: 'mesh:surface' }),
        'channel.link add {floor:geometry} {all:sources}',
        'channel.link add {ring:geometry} {all:sources}',
      ].join('\n'),
    );
    const parts = partsOf(meshAt(scene, 'all:geometry'));
    expect(
      parts.map(({ tag, topology, features }) => [
        tag,
        topology,
        [...(features.color?.subarray(0, 4) ?? [])],
      ]),
    ).toEqual([
      ['', 'triangles', [1, 1, 1, 1]],
      ['', 'lines', []],
      ['red', 'triangles', [1, 0, 0, 1]],
    ]);
    expectClose(valueAt(scene, 'all:geometry').bounds.max, [5.5, 0.5, 1], 1e-6);
  });
});

describe('extrude and inset', () => {
  test.each([
    ['one face', ['cube', TOP, ['extrude', { selection: 'top', distance: 2 }]], 3, 10],
    ['all faces together', ['cube', ['extrude', { distance: 0.5 }]], 8, 6],
    ['all faces apart', ['cube', ['extrude', { distance: 1, individual: 1 }]], 7, 30],
    [
      'a sheet into a slab',
      [
        ['grid', { columns: 3, rows: 2 }],
        ['extrude', { distance: 0.5, back: 1 }],
      ],
      2,
      22,
    ],
    [
      'a pit',
      [
        'cube',
        TOP,
        ['inset', { selection: 'top', amount: 0.25 }],
        ['extrude', { selection: 'front', distance: -0.5 }],
      ],
      1 - 0.125,
      14,
    ],
    [
      'a frustum on top',
      ['cube', TOP, ['inset', { selection: 'top', amount: 0.25, depth: 3 }]],
      1 + 1 + 0.5 + 0.25,
      10,
    ],
  ])('%s', async (_, steps, volume, count) => {
    const scene = await model(...steps);
    expect([expectClosed(scene.mesh), polygonsOf(scene.mesh).length]).toEqual([2, count]);
    expectClose(sizeOf(scene).volume, volume, 1e-6);
  });

  test('a region is inset as one, and its picture stays where it was', async () => {
    const { mesh } = await model(
      ['grid', { columns: 4, rows: 4 }],
      ['inset', { individual: 0, amount: 0.2 }],
    );
    expect([
      polygonsOf(mesh).length,
      hasPoint(mesh, [0.8, 0, -0.8]),
      hasPoint(mesh, [0.5, 0, 0.5]),
    ]).toEqual([32, true, true]);
    const [{ features }] = partsOf(mesh);
    expectClose(
      [...features.uv],
      rowsOf(features.position).flatMap(([x, , z]) => [x / 2 + 0.5, z / 2 + 0.5]),
      1e-6,
    );
  });

  test('a field gives each polygon a distance of its own', async () => {
    const scene = await model(['grid', { columns: 2, rows: 1 }], ['extrude', { individual: 1 }]);
    await scene.run(
      `${item('point', 'point')}\nchannel.link add {point:objectPos.X} {n1:distance}`,
    );
    expectClose(sizeOf(scene).bounds, [-1, -0.5, -1, 1, 0.5, 1]);
  });
});

describe('Catmull-Clark', () => {
  test("one level of a cube has the textbook's points, and its limit is approached", async () => {
    const { mesh } = await model(['cube', { size: 2 }], ['subdivide', { levels: 1 }]);
    expect([expectClosed(mesh), mesh.points.length / 3]).toEqual([2, 26]);
    expect(
      [
        [5 / 9, 5 / 9, 5 / 9],
        [0.75, 0.75, 0],
        [0, 1, 0],
      ].map((point) => hasPoint(mesh, point)),
    ).toEqual([true, true, true]);
    // The limit of a point of valence n is (n² v + 4 Σ edges + Σ diagonals) / (n (n + 5)): (9 + 4 − 1) / 24.
    const fine = await model(['cube', { size: 2 }], ['subdivide', { levels: 6 }]);
    expectClose(rowsOf(fine.mesh.points)[0].map(Math.abs), [0.5, 0.5, 0.5], 1e-4);
  });

  test('a crease holds for its levels, a half one blends, and an endless one keeps the cube', async () => {
    const cube = (sharpness, levels) =>
      model(['cube', { size: 2 }], ['crease', { sharpness }], ['subdivide', { levels }]);
    const volumes = await Promise.all(
      [
        [10, 4],
        [2, 2],
        [2, 3],
      ].map(async (own) => sizeOf(await cube(...own)).volume),
    );
    expectClose(volumes.slice(0, 2), [8, 8], 1e-6);
    expect(volumes[2]).toBeLessThan(7.95);
    const { mesh } = await cube(0.5, 1);
    expect([hasPoint(mesh, [7 / 9, 7 / 9, 7 / 9]), hasPoint(mesh, [0.875, 0.875, 0])]).toEqual([
      true,
      true,
    ]);
  });

  test('a creased ring is a cubic B-spline, and tags, UVs and weights go along', async () => {
    const { mesh } = await model(
      ['cube', { size: 2 }],
      TOP,
      ['crease', { selection: 'top', sharpness: 10 }],
      ['polygonTag', { selection: 'top' }],
      ['weightMap', { weight: 0.5 }],
      ['subdivide', { levels: 1 }],
    );
    expect([
      hasPoint(mesh, [0.75, 1, 0.75]),
      hasPoint(mesh, [1, 1, 0]),
      marked(mesh, 'top'),
    ]).toEqual([true, true, 4]);
    expect(partsOf(mesh).map(({ tag, indices }) => [tag, indices.length / 6])).toEqual([
      ['', 20],
      ['top', 4],
    ]);
    expect(new Set(mapOf(mesh, 'uv').values)).toEqual(new Set([0, 0.5, 1]));
    expectClose([...mapOf(mesh, 'weight').values], Array(26).fill(0.5), 1e-7);
  });

  test('a sheet keeps its outline, and too many levels are refused at once', async () => {
    const scene = await model(['grid', { columns: 2, rows: 2 }], ['subdivide', { levels: 3 }]);
    expectClose(sizeOf(scene).area, 4, 1e-6);
    await scene.run('channel.value 12 {n1:levels}');
    expect(scene.diagnostics()[0].message).toMatch(
      /268,435,456 corners, and the limit is 32,000,000/,
    );
  });
});

describe('booleans', () => {
  const overlapping = (operation) =>
    build(
      [
        item('cube', 'other'),
        item('polygonTag', 'cut', { source: 'other:geometry', tag: 'cut' }),
        item('mesh', 'tool', { geometry: 'cut:geometry', pos: '0.5 0.5 0.5', visible: 0 }),
        chain('cube', ['boolean', { operation, tools: 'tool:surface' }]),
      ].join('\n'),
    );

  test.each([
    ['difference', 0.875, 6],
    ['union', 1.875, 10.5],
    ['intersection', 0.125, 1.5],
  ])('the %s of two cubes', async (operation, volume, area) => {
    const scene = await overlapping(operation);
    expect(expectClosed(meshAt(scene, 'mesh:shape'))).toBe(2);
    expectClose([sizeOf(scene).volume, sizeOf(scene).area], [volume, area], 1e-6);
  });

  test("the cut has the tool's tag, its normals turned out, and its UVs", async () => {
    const cut = partsOf(meshAt(await overlapping('difference'), 'mesh:shape')).find(
      ({ tag }) => tag === 'cut',
    );
    expect(
      new Set(rowsOf(cut.features.normal).map((normal) => normal.map((x) => x + 0).join())),
    ).toEqual(new Set(['1,0,0', '0,1,0', '0,0,1']));
    expect(new Set(cut.features.uv.map((x) => x + 0))).toEqual(new Set([0, 0.5, 1]));
  });

  test('an open shape is named', async () => {
    const scene = await overlapping('union');
    await scene.run('item.type plane {other}');
    expect(scene.diagnostics()).toMatchObject([
      { item: 'n1', message: expect.stringMatching(/tool 1 is not a closed solid/) },
    ]);
  });
});

test('welding joins what is near and keeps the seams of UVs', async () => {
  const steps = ['plane', ['array', { count: 3, offset: '1.001 0 0' }]];
  const counts = await Promise.all(
    [0.0005, 0.002].map(async (distance) => (await model(...steps, ['weld', { distance }])).mesh),
  );
  expect(counts.map(({ points }) => points.length / 3)).toEqual([12, 8]);
  expect(partsOf(counts[1])[0].features.uv.length / 2).toBe(12);
});

test('smoothing by angle rounds a wall and leaves its rim hard', async () => {
  const normalsAt = async (angle) =>
    rowsOf(
      partsOf((await model(['cylinder', { sides: 12 }], ['smoothByAngle', { angle }])).mesh)[0]
        .features.normal,
    );
  const distinct = (normals) =>
    new Set(normals.map((normal) => normal.map((x) => Math.round(1e4 * x) + 0).join())).size;
  expect(
    (await Promise.all([20, 40, 100].map(normalsAt))).map((normals) => [
      distinct(normals),
      normals.filter(([, y]) => Math.abs(y) > 0.99).length,
    ]),
  ).toEqual([
    [14, 24],
    [14, 24],
    [24, 0],
  ]);
  expect((await normalsAt(40)).some(([x]) => Math.abs(x - 1) < 1e-6)).toBe(true);
  expect((await normalsAt(20)).some(([x]) => Math.abs(x - 1) < 1e-6)).toBe(false);
});

test.each([
  ['planar', ['grid', { columns: 3 }]],
  ['box', 'cube'],
  ['cylindrical', ['cylinder', { caps: 0, segments: 2 }]],
  ['spherical', ['sphere', { sides: 8, rings: 4 }]],
])(
  'a %s projection gives its own primitive the UVs that it came with',
  async (projection, shape) => {
    const { mesh } = await model(shape, ['uvProjection', { projection, map: 'second' }]);
    const [{ features }] = partsOf(mesh);
    const isOffPole = (_, at) => projection !== 'spherical' || features.uv[at | 1] % 1;
    expectClose([...features.uv1].filter(isOffPole), [...features.uv].filter(isOffPole), 1e-5);
  },
);

test('rules select points, edges and polygons', async () => {
  const count = async (shape, ...rules) =>
    marked((await model(shape, ...rules.map((rule) => ['selectByRule', rule]))).mesh, 'selected');
  const tube = ['cylinder', { sides: 12, segments: 2 }];
  expect(await count(tube, { rule: 'sides', sides: 12 })).toBe(2);
  expect(await count(tube, { rule: 'sharp', type: 'point' })).toBe(24);
  expect(await count(tube, { direction: '0 -1 0', invert: 1 }, { mode: 'remove' })).toBe(24);
  expect(await count(['grid', { columns: 4, rows: 4 }], { rule: 'border', type: 'edge' })).toBe(16);
  expect(await count(['grid', { columns: 4, rows: 4 }], { rule: 'inside' })).toBe(4);
  // A binomial of 10,000 has a deviation of 46.
  expect(
    Math.abs(
      (await count(['grid', { columns: 100, rows: 100 }], { rule: 'random', share: 0.3 })) - 3000,
    ),
  ).toBeLessThan(150);
});

test('a name that the mesh lacks is reported with those that it has', async () => {
  const scene = await build(chain('cube', TOP, ['extrude', { selection: 'lid' }]));
  expect(scene.diagnostics()).toMatchObject([
    { item: 'n2', message: 'the mesh has no selection set or tag "lid"; it has top' },
  ]);
});

describe('fur', () => {
  const strandsOf = (mesh) =>
    polygonsOf(mesh).map((own) =>
      own.map((point) => [...mesh.points.subarray(3 * point, 3 * point + 3)]),
    );
  const gap = (a, b) => Math.hypot(...a.map((x, axis) => x - b[axis]));
  const plain = { amount: 400, sides: 0, lengthSpread: 0, length: 0.3 };

  test('strands keep their length through bend and curl, and stand on the surface', async () => {
    const { mesh } = await model(
      ['sphere', { radius: 1 }],
      ['fur', { ...plain, bend: 80, curl: 0.5 }],
    );
    for (const strand of strandsOf(mesh)) {
      expectClose(Math.hypot(...strand[0]), 1, 5e-3);
      expectClose(
        strand.slice(1).reduce((sum, point, at) => sum + gap(point, strand[at]), 0),
        0.3,
        1e-5,
      );
    }
  });

  test('a bend is an arc towards its direction, and clumps share their tips', async () => {
    const [[root, ...rest]] = strandsOf(
      (await model('plane', ['fur', { ...plain, bend: 90, direction: '1 0 0', segments: 64 }]))
        .mesh,
    );
    expectClose(
      rest.at(-1).map((x, axis) => x - root[axis]),
      [0.6 / PI, 0.6 / PI, 0],
      1e-4,
    );
    const tips = strandsOf(
      (await model('plane', ['fur', { ...plain, clumping: 1, clumpSize: 0.5 }])).mesh,
    ).map((strand) =>
      strand
        .at(-1)
        .map((x) => x.toFixed(4))
        .join(),
    );
    expect(new Set(tips).size).toBeLessThan(20);
  });

  test('a texture drives density and length, and the roots ride on a deformation', async () => {
    const scene = await model('grid', 'deform', ['fur', { ...plain, bend: 0 }]);
    await scene.run(
      [
        item('checker', 'checker', { scale: 2 }),
        item('point', 'point'),
        'channel.link add {checker:value} {n2:density}',
        'channel.link add {point:uvw.X} {n2:length}',
      ].join('\n'),
    );
    const before = strandsOf(meshAt(scene, 'mesh:shape'));
    expect(Math.abs(before.length - 200)).toBeLessThan(35);
    expect(new Set(before.map(([[x, , z]]) => Math.sign(x * z))).size).toBe(1);
    for (const strand of before) expectClose(strand.at(-1)[1], strand[0][0] / 2 + 0.5, 1e-5);
    await scene.run(
      `${item('transformDeformer', 'wider', { stretch: '3 1 1' })}\nchannel.link add {wider:deformer} {n1:deformers}`,
    );
    expectClose(
      strandsOf(meshAt(scene, 'mesh:shape')).flatMap(([root]) => root),
      before.flatMap(([[x, y, z]]) => [3 * x, y, z]),
      1e-5,
    );
  });
});
