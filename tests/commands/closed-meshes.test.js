import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indicesOf } from '../../src/geometry/triangulate.ts';
import { exportScene } from '../../src/index.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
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
import { build, bytesOf, expectClose, open, textOf } from '../support/scenes.js';

const shapeOf = (scene) => meshAt(scene, 'mesh:shape');
const volumeOf = (scene) => measure(shown(scene)).volume;
const pick = (elements, type = 'polygon') => `select.element {${elements}} type:${type} item:mesh`;
const reopened = async (scene) => open((await exportScene(scene, 'a.rigwire.zip')).bytes);
const imported = async (scene) => open((await exportScene(scene, 'a.glb')).bytes);

/** The edges between two places that the drawn triangles run along more often one way than the other. */
function cracksIn({ points, polygons }) {
  const places = rowsOf(points).map(String);
  const balance = new Map();
  for (const triangle of rowsOf(indicesOf(polygons))) {
    triangle.forEach((point, at) => {
      const [from, to] = [point, triangle[(at + 1) % 3]].map((end) => places[end]);
      const edge = [from, to].sort().join(' to ');
      if (from !== to) balance.set(edge, (balance.get(edge) ?? 0) + (from < to ? 1 : -1));
    });
  }
  return [...balance].filter(([, sum]) => sum).map(([edge]) => edge);
}

const SHAPES = [
  ['cube'],
  ['sphere', { sides: 6, rings: 4 }],
  ['torus', { sides: 4, rings: 5 }],
  ['cylinder', { sides: 5 }],
  ['cone', { sides: 5 }],
];
const TOOL = [
  item('cube', 'box'),
  item('mesh', 'tool', { geometry: 'box:geometry', pos: '0.53 0.41 0.47' }),
].join('\n');
const operate = (type, values = {}) =>
  [
    `mesh.operate ${type}`,
    ...Object.entries(values).map(([name, value]) => `item.channel ${type}$${name} {${value}}`),
  ].join('\n');
const OPERATIONS = [
  operate('extrude'),
  operate('extrude', { individual: 1 }),
  operate('inset', { amount: 0.03 }),
  operate('inset', { amount: 0.03, individual: 0, depth: 0.1 }),
  operate('subdivide', { levels: 1 }),
  operate('subdivide', { levels: 2 }),
  operate('weld', { distance: 0.3 }),
  operate('transformGeometry', { offset: '0.1 0.2 0' }),
  operate('mirror', { center: 0.5 }),
  operate('crease'),
  operate('polygonTag'),
  operate('weightMap'),
  operate('smoothByAngle'),
  operate('uvProjection'),
  'mesh.boolean difference {mesh tool}\nselect.item mesh',
  'mesh.move {0.1 0.2 0.05}',
  'mesh.rotate {10 20 30}',
  'mesh.scale {1.2 0.7 1}',
];

test('every node that takes a selection is tried below, but for those that copy or delete faces', () => {
  const taking = nodeTypes().filter(
    ({ layout }) => layout.ports.has('selection') && layout.ports.has('source'),
  );
  const untried = taking
    .map(({ type }) => type)
    .filter((type) => !OPERATIONS.join().includes(`operate ${type}`));
  expect(untried.sort()).toEqual(['array', 'deletePolygons']);
});

test('a closed mesh stays closed under any chain of operations on any selections, with seams or without', async () => {
  const step = fc.record({
    operation: fc.constantFrom(...OPERATIONS),
    type: fc.constantFrom('polygon', 'polygon', 'polygon', 'point', 'edge', 'as it is'),
    picks: fc.array(fc.nat(999), { minLength: 1, maxLength: 9 }),
  });
  const fourFacesOnAnEdge = [
    { operation: operate('mirror', { center: 0.5 }), type: 'polygon', picks: [0] },
    { operation: operate('extrude'), type: 'polygon', picks: [0, 8] },
    { operation: operate('extrude'), type: 'polygon', picks: [0] },
  ];
  async function check(shape, hasSeams, steps) {
    const scene = hasSeams ? await imported(await model(shape)) : await model(shape);
    await scene.run(`${TOOL}\nselect.item mesh`);
    for (const { operation, type, picks } of steps) {
      const { points, polygons } = shapeOf(scene);
      if (!polygons.corners.length || polygons.corners.length > 1500) return;
      const count = type === 'polygon' ? polygons.starts.length - 1 : points.length / 3;
      if (type !== 'as it is') await scene.run(pick(picks.map((at) => at % count).join(' '), type));
      await scene.run(operation);
      expect(scene.diagnostics()).toEqual([]);
      expect(cracksIn(shapeOf(scene))).toEqual([]);
    }
  }
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...SHAPES),
      fc.boolean(),
      fc.array(step, { minLength: 1, maxLength: 4 }),
      check,
    ),
    { seed: 14, numRuns: 150, examples: [[['cube'], false, fourFacesOnAnEdge]] },
  );
});

test('two extruded faces are subdivided into one closed surface, stay selected, and can be cut', async () => {
  const scene = await model('cube');
  await scene.run(`${pick('0 2')}\nmesh.operate extrude\nmesh.operate subdivide`);
  expect(expectClosed(shapeOf(scene))).toBe(2);
  expect(await scene.run('select.element ?')).toEqual([...Array(2 * 16).keys()]);
  const before = volumeOf(scene);
  await scene.run(
    [
      item('cube', 'small', { size: 0.1 }),
      item('mesh', 'tool', { geometry: 'small:geometry' }),
      'mesh.boolean difference {mesh tool}',
    ].join('\n'),
  );
  expectClose(volumeOf(scene), before - 0.001, 1e-5);
});

test('the faces around a subdivided one keep their shape, their normals and their UVs', async () => {
  const scene = await model('cube');
  const before = shapeOf(scene);
  await scene.run(`${pick(0)}\nmesh.operate subdivide`);
  const mesh = shapeOf(scene);
  expect(
    polygonsOf(mesh)
      .slice(16)
      .map(({ length }) => length)
      .sort(),
  ).toEqual([4, 7, 7, 7, 7]);
  expectClose([volumeOf(scene), measure(shown(scene)).area], [1, 6], 1e-6);
  const [uvs, oldUvs] = [mesh, before].map((own) => rowsOf(mapOf(own, 'uv').values, 2));
  const normals = rowsOf(mapOf(mesh, 'normal').values);
  const [places, oldPlaces] = [mesh, before].map(({ points }) => rowsOf(points));
  const minus = (a, b) => a.map((x, at) => x - b[at]);
  const dot = (a, b) => a.reduce((sum, x, at) => sum + x * b[at], 0);
  for (let face = 1; face < 6; face++) {
    // On a unit square, UVs are linear in the distances along two of its sides.
    const [origin, right, , up] = polygonsOf(before)[face].map((point) => oldPlaces[point]);
    const [uv, uvRight, , uvUp] = oldUvs.slice(4 * face);
    polygonsOf(mesh)[15 + face].forEach((point, at) => {
      const corner = mesh.polygons.starts[15 + face] + at;
      const [s, t] = [right, up].map((end) =>
        dot(minus(places[point], origin), minus(end, origin)),
      );
      expectClose(
        uvs[corner],
        uv.map((x, k) => x + s * (uvRight[k] - x) + t * (uvUp[k] - x)),
        1e-6,
      );
      expectClose(dot(normals[corner], places[point]), 0.5, 1e-6);
    });
  }
});

test.each([
  ['subdivide', { levels: 1 }],
  ['transformGeometry', { offset: '0 1 0' }],
  ['weld', { distance: 1.1 }],
])(
  'a saved %s stays loose and keeps its edits, and a new one is stitched',
  async (type, values) => {
    const scene = await imported(await model('cube'));
    await scene.run(`${pick('0 1')}\n${operate(type, values)}`);
    expect(cracksIn(shapeOf(scene))).toEqual([]);
    expect(cracksIn(shapeOf(await reopened(scene)))).toEqual([]);

    await scene.run(`item.channel ${type}$stitch 0\n${pick(0, 'point')}\nmesh.move {0 0 3}`);
    expect(await textOf(scene)).not.toContain('stitch');
    const saved = await reopened(scene);
    expect(saved.diagnostics()).toEqual([]);
    expect(cracksIn(shapeOf(saved))).not.toEqual([]);
    expect(shapeOf(saved).points).toEqual(shapeOf(scene).points);

    await scene.run(`item.create ${type} plain\nitem.create inset other\nitem.type ${type} other`);
    for (const id of ['plain', 'other']) expect(scene.channel(`${id}:stitch`).get()).toBe(true);
  },
);

test('edits of polygons are left out of a shape that has as many polygons and other points', async () => {
  const scene = await model(['sphere', { sides: 6, rings: 4 }]);
  await scene.run(`${pick(0)}\nmesh.move {0 1 0}`);
  await scene.run('channel.value 4 {n0:sides}\nchannel.value 6 {n0:rings}');
  expect(scene.diagnostics()).toMatchObject([{ item: 'mesh edits' }]);
});

test('solids that only touch can still be moved apart', async () => {
  const scene = await model('cube', ['array', { count: 2, offset: '1 0 0' }]);
  await scene.run(`${pick('6-11')}\n${operate('transformGeometry', { offset: '1 0 0' })}`);
  expectClose([volumeOf(scene), measure(shown(scene)).bounds[3]], [2, 2.5], 1e-6);
});

test('an array copies what is selected, and leaves the rest once', async () => {
  const scene = await model('cube', ['array', { count: 2, offset: '0 2 0' }]);
  await scene.run(`${pick('6-11')}\nmesh.operate array`);
  expect(expectClosed(shapeOf(scene))).toBe(4 * 2);
  expectClose(measure(shown(scene)).bounds, [-0.5, -0.5, -0.5, 3, 2.5, 0.5], 1e-6);
  expect(rowsOf(shapeOf(scene).points).filter(([, y]) => y < 1)).toHaveLength(8);
});

test.each([
  ['mesh.move {0 1 0}', 6],
  ['mesh.operate extrude', 10],
])(
  'after %s, a macro arrays the whole mesh unless it asks for the selection',
  async (edit, faces) => {
    const countAfter = async (commands) => {
      const scene = await model('cube');
      await scene.run(`${pick(0)}\n${edit}\n${commands}`);
      return [polygonsOf(shapeOf(scene)).length, scene.warnings.length];
    };
    expect(await countAfter('mesh.operate array')).toEqual([3 * faces, 1]);
    expect(await countAfter('mesh.operate array leftover:1')).toEqual([faces + 2, 0]);
    expect(await countAfter(`${pick(0)}\nmesh.operate array`)).toEqual([faces + 2, 0]);
  },
);

test('an operation on polygons says so when the selected points surround none', async () => {
  const scene = await model('cube');
  await scene.run(`${pick('0', 'point')}\nmesh.operate extrude`);
  expect(scene.warnings.join()).toMatch(/the selected points surround no polygon of "mesh"/);
});

const BOXES = [
  chain('cube'),
  item('mesh', 'tool', { geometry: 'n0:geometry', pos: '0.5 0 0' }),
].join('\n');
const BY_HAND = [
  'channel.link add {n0:geometry} {cut:source}',
  'channel.link add {tool:surface} {cut:tools}',
  'channel.link add {cut:geometry} {mesh:geometry}',
];

test.each([
  ['the command', 'select.item mesh\nselect.item tool add\nmesh.boolean difference'],
  [
    'a modeling node',
    'mesh.operate boolean mesh\nchannel.link add {tool:surface} {mesh boolean:tools}',
  ],
  ...['012', '021', '210', '120'].map((order) => [
    `wires in the order ${order}`,
    ['item.create boolean cut', ...[...order].map((at) => BY_HAND[at])].join('\n'),
  ]),
])('a boolean made with %s cuts where its tool stands, when either moves', async (_, commands) => {
  const scene = await build(`${BOXES}\n${commands}\nchannel.value off {tool:visibility}`);
  expectClose(volumeOf(scene), 0.5, 1e-6);
  await scene.run('channel.value {-0.25 0 0} {mesh:pos}');
  expectClose(volumeOf(scene), 0.75, 1e-6);
  await scene.run('channel.value {-2 1 1} {mesh:scl}\nchannel.value {1 0 0} {tool:pos}');
  expectClose(measure(shown(scene)).bounds, [-1.25, -0.5, -0.5, 0.5, 0.5, 0.5], 1e-6);
  await scene.run('channel.value 0 {mesh:scl.X}');
  expect(scene.diagnostics()).toEqual([]);
});

test('a boolean with no space, or with tools that are plain geometry, works in the space of its source', async () => {
  const moved = `${BOXES}\nchannel.value {9 0 0} {mesh:pos}\nchannel.value 0 {tool:visible}\nitem.create boolean cut`;
  const saved = await build([moved, ...BY_HAND, 'channel.reset {cut:space}'].join('\n'));
  expectClose(volumeOf(await open(bytesOf(await textOf(saved)))), 0.5, 1e-6);
  const tool = `${item('cube', 'small', { size: 0.5 })}\nchannel.link add {small:geometry} {cut:tools}`;
  expectClose(volumeOf(await build([moved, ...BY_HAND.with(1, tool)].join('\n'))), 7 / 8, 1e-6);
});

test('the boolean command hides its tools but not their children, and needs two meshes', async () => {
  const scene = await build(`${BOXES}\nitem.parent mesh tool`);
  await expect(scene.run('mesh.boolean union {mesh}')).rejects.toThrow('it takes a mesh, and then');
  await scene.run('channel.value {0.5 0 0} {mesh:pos}\nmesh.boolean union {mesh tool}');
  expectClose(volumeOf(scene), 1.5, 1e-6);
});

test.each([
  ['the command', () => 'select.item tool add\nmesh.boolean difference'],
  ['a wire', (id) => `mesh.operate boolean\nchannel.link add {tool:surface} {${id} boolean:tools}`],
])('an instance is cut by %s in its own place, and its source is not', async (_, cut) => {
  const scene = await build(`${BOXES}\nselect.item mesh\nitem.instance`);
  const [id] = await scene.run('select.item ?');
  await scene.run(`item.channel pos.X 0.75\n${cut(id)}`);
  await scene.run('channel.value off {tool:visibility}');
  expectClose(volumeOf(scene), 1 + 0.25, 1e-6);
});

test('elements turn and scale in the world, about their middle or a given centre', async () => {
  const scene = await model('cube');
  await scene.run(`channel.value {5 0 0} {mesh:pos}\nchannel.value 2 {mesh:scl.X}\n${pick(0)}`);
  await scene.run('mesh.scale {0.5 1 0.5}');
  // A frustum: a third of the height, times both areas and their geometric mean.
  expectClose(volumeOf(scene), (2 + 0.5 + 1) / 3, 1e-6);
  await scene.run('app.undo\nselect.drop\nmesh.rotate {0 0 90} center:{4 0 0}');
  expectClose(measure(shown(scene)).bounds, [3.5, 0, -0.5, 4.5, 2, 0.5], 1e-6);
  await scene.run('mesh.scale {3 1 1} axes:{0 90 0}');
  const opened = await open(bytesOf(await textOf(scene)));
  expectClose(measure(shown(opened)).bounds, [3.5, 0, -1.5, 4.5, 2, 1.5], 1e-6);
  await expect(scene.run('mesh.scale {1e60 1 1}')).rejects.toThrow('too large');
});
