import { expect, test } from 'vitest';
import {
  attributesOf,
  channel,
  createAttribute,
  createCloud,
  createGeometry,
  decodeMesh,
  defineNode,
  defineSource,
  findAttribute,
  KIND,
  MAP_SIZES,
  mergeGeometry,
  stillParticles,
} from 'rigwire/kit';
import { sparseIfSmaller } from '../../src/api/internal.ts';
import { orderBy, tableOfCloud, tableOfGeometry } from '../../src/editor/insight/table.ts';
import { partsOf } from '../../src/geometry/bins.ts';
import { encodeMesh } from '../../src/geometry/mesh-file.ts';
import { faceted } from '../../src/geometry/part-normals.ts';
import { vertexAttribute } from '../../src/geometry/part.ts';
import { box, given, large } from '../support/attributes.js';
import { chain, measure, meshAt, model, rowsOf, shown } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';

const floats = (name, domain, values, kind = 'float') =>
  createAttribute({ kind, name, domain }, Float32Array.from(values));
const integers = (name, domain, values) =>
  createAttribute({ kind: 'integer', name, domain }, Int32Array.from(values));

/** Two unit squares side by side. The points 1 and 4 are on both. */
const strip = (...maps) =>
  createGeometry({
    points: Float32Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0),
    corners: Uint32Array.of(0, 1, 4, 3, 1, 2, 5, 4),
    starts: 4,
    maps,
  });

test('an attribute is read on another domain as a mean, and an integer as the first', () => {
  const mesh = strip(
    floats('x', 'point', [0, 1, 2, 0, 1, 2]),
    floats('face', 'polygon', [10, 20]),
    floats('rim', 'edge', [3, 6, 0, 0, 9, 0, 0, 6]),
    integers('serial', 'polygon', [large(0), large(1)]),
  );
  const on = (name, domain) => [...findAttribute(mesh, name, domain).values];
  expect(on('x', 'polygon')).toEqual([0.5, 1.5]);
  expect(on('x', 'corner')).toEqual([0, 1, 1, 0, 1, 2, 2, 1]);
  expect(on('x', 'edge')).toEqual([0.5, 1, 0.5, 0, 1.5, 2, 1.5, 1]);
  expect(on('face', 'point')).toEqual([10, 15, 20, 10, 15, 20]);
  expect(on('face', 'edge')).toEqual([10, 15, 10, 10, 20, 20, 20, 15]);
  expect(on('rim', 'polygon')).toEqual([9 / 4, 15 / 4]);
  expect(on('rim', 'point')).toEqual([1.5, 6, 4.5, 0, 2, 0]);
  expect([...findAttribute(mesh, 'serial', 'point').integers]).toEqual(
    [0, 0, 1, 0, 0, 1].map(large),
  );
  expect(on('id', 'point')).toEqual([0, 1, 2, 3, 4, 5]);
  expect(findAttribute(mesh, 'pos').values).toBe(mesh.points);
  expect(findAttribute(mesh, 'toString')).toBeUndefined();
});

test("a cloud's features are attributes that share its columns", () => {
  const cloud = { ...createCloud(2, { vel: 'XYZ', heat: '', ':born': '' }), time: 3 };
  cloud.columns.get('vel.Y').set([5, 6]);
  cloud.columns.get(':born').set([1, 2.5]);
  expect(attributesOf(cloud).map(({ name }) => name)).toEqual(['pos', 'vel', 'heat', 'age']);
  expect(findAttribute(cloud, 'vel').columns[1]).toBe(cloud.columns.get('vel.Y'));
  expect(findAttribute(cloud, 'heat').values).toBe(cloud.columns.get('heat'));
  expect([...findAttribute(cloud, 'vel').values]).toEqual([0, 5, 0, 0, 6, 0]);
  expect([...findAttribute(cloud, 'age').values]).toEqual([2, 0.5]);
});

test('a merge joins data of one name, whatever its kinds and domains', () => {
  const both = mergeGeometry([
    strip(floats('a', 'point', [1, 1, 1, 1, 1, 1], 'weight'), floats('b', 'polygon', [7, 8])),
    strip(floats('a', 'polygon', [2, 3]), floats('b', 'polygon', [1, 2, 3, 4], 'vector2')),
  ]);
  expect(both.maps.map(({ name, kind, domain }) => [name, kind, domain])).toEqual([
    ['a', 'float', 'corner'],
    ['b', 'vector2', 'polygon'],
  ]);
  expect(both.maps[0].values.join('')).toBe('1111111122223333');
  expect(both.maps[1].values.join('')).toBe('77881234');
});

test('a mesh file keeps integers exact and weights sparse, and refuses entries that are past the mesh', () => {
  const maps = [
    integers('serial', 'polygon', [large(0), -large(5)]),
    floats('joint', 'point', [0, 0, 0, 0, 0.5, 0], 'weight'),
    floats('flow', 'edge', [...Array(24).keys()], 'vector'),
  ];
  const read = decodeMesh(encodeMesh(strip(...maps)));
  expect([...read.maps[0].integers]).toEqual([large(0), -large(5)]);
  expect([...read.maps[1].sparse.indices]).toEqual([4]);
  expect(read.maps).toEqual(maps);

  const bytes = encodeMesh(strip(maps[1]));
  bytes[bytes.length - 8] = 6;
  expect(() => decodeMesh(bytes)).toThrow(
    'the entries of joint are out of order, or past its 6 points',
  );
});

test("a part has any attribute for each vertex, and is split where a polygon's differs", () => {
  const mesh = strip(
    integers('serial', 'polygon', [large(0), large(1)]),
    floats('x', 'point', [0, 1, 2, 0, 1, 2]),
  );
  const [part] = partsOf(mesh);
  for (const own of [part, faceted(part)]) {
    const serials = vertexAttribute(own, 'serial').integers;
    expect([...own.indices].map((vertex) => serials[vertex])).toEqual(
      [...'000000111111'].map(large),
    );
    expect([...vertexAttribute(own, 'x').values]).toEqual(
      rowsOf(own.features.position).map(([x]) => x),
    );
  }
  const [moved] = partsOf({ ...mesh, points: mesh.points.map((x) => 2 * x) });
  expect(vertexAttribute(moved, 'x')).toBe(vertexAttribute(part, 'x'));

  // A straight Bézier with evenly spaced handles, whose own values do not count.
  const curve = createGeometry({
    points: Float32Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0),
    corners: Uint32Array.of(0, 1, 2, 3),
    starts: 4,
    kinds: KIND.bezier,
    maps: [floats('x', 'point', [0, 99, 99, 3])],
  });
  const [line] = partsOf(curve);
  expectClose(
    [...vertexAttribute(line, 'x').values],
    rowsOf(line.features.position).map(([x]) => x),
    1e-6,
  );
});

test('Store attribute reads a field on each domain', async () => {
  for (const [domain, wanted] of Object.entries({
    point: [0, 1, 2, 0, 1, 2],
    corner: [0, 1, 1, 0, 1, 2, 2, 1],
    edge: [0.5, 1, 0.5, 0, 1.5, 2, 1.5, 1],
    polygon: [0.5, 1.5],
  })) {
    const scene = await build(
      [
        given('a', strip()),
        item('point', 'p'),
        chain(['storeAttribute', { source: 'a:geometry', domain, value: 'p:pos.X' }]),
      ].join('\n'),
    );
    expect(scene.diagnostics()).toEqual([]);
    expect(meshAt(scene, 'mesh:shape').maps).toEqual([floats('height', domain, wanted)]);
  }
});

test('a stored integer is exact in queries and in the spreadsheet', async () => {
  const scene = await model('cube', [
    'storeAttribute',
    { domain: 'polygon', type: 'integer', value: large(0) },
  ]);
  await scene.run('select.item mesh\nquery layerservice vmap.name ? height');
  expect(await scene.run('query layerservice poly.vmapValue ? 2')).toEqual([large(0)]);
  await scene.run('channel.value 3e9 {n1:value}');
  expect(scene.diagnostics()[0].message).toMatch(/too large for an integer/);
  await scene.run('channel.value float {n1:type}\nchannel.value 1e39 {n1:value}');
  expect(scene.diagnostics()[0].message).toMatch(/too large for a 32-bit float/);

  const mesh = strip(
    integers('serial', 'polygon', [2 ** 24 + 1, 2 ** 24]),
    sparseIfSmaller(floats('joint', 'point', [0, 0, 0, 0, 0.5, 0], 'weight')),
  );
  const serial = tableOfGeometry(mesh, 'polygon').columns.at(-1);
  expect([serial.name, serial.numberAt(0), ...orderBy(serial, 2)]).toEqual([
    'serial',
    2 ** 24 + 1,
    1,
    0,
  ]);
  const joint = tableOfGeometry(mesh, 'point').columns.at(-1);
  expect([0, 3, 4, 5].map(joint.numberAt)).toEqual([0, 0, 0.5, 0]);
});

test('what a scatter carries neither tints nor scales its replicas, real or not', async () => {
  const maps = [
    floats('color', 'point', Array(32).fill(0.25), 'color'),
    ...['size', 'dissolve', 'prototype'].map((name) =>
      floats(name, 'point', Array(8).fill(0.5), 'weight'),
    ),
  ];
  const scene = await build(
    [
      given('ground', box(maps)),
      item('scatter', 'spread', { surface: 'ground:geometry', amount: 5 }),
      given('shape', box()),
      item('mesh', 'prototype', { geometry: 'shape:geometry', visible: 0 }),
      item('replicator', 'copies', { particles: 'spread:particles', prototypes: 'prototype:item' }),
      item('realizeReplicas', 'real', {
        particles: 'spread:particles',
        prototypes: 'shape:geometry',
      }),
    ].join('\n'),
  );
  const cloud = meshAt(scene, 'spread:particles').cloud();
  expectClose([...findAttribute(cloud, 'size').values], Array(5).fill(0.5), 1e-6);
  expect(tableOfCloud(cloud).columns.map(({ name }) => name)).toContain('weight size');
  expectClose(measure(shown(scene)).area, 5 * 24, 1e-5);
  shown(scene).traverse((object) => expect(object.instanceColor ?? null).toBe(null));
  const real = meshAt(scene, 'real:geometry');
  expectClose(scene.channel('real:geometry').get().area, 5 * 24, 1e-5);
  expect(real.maps.filter(({ kind }) => kind === 'color')).toEqual([]);
  expectClose([...findAttribute(real, 'color').values], Array(160).fill(0.25), 1e-6);
});

test("a scatter's normals are in the world, and it tells a solver's key of its attributes", async () => {
  const scene = await model('plane', 'storeAttribute');
  await scene.run(
    `channel.value 90 {mesh:rot.X}\n${item('scatter', 'spread', { surface: 'mesh:surface', amount: 1 })}`,
  );
  const particles = meshAt(scene, 'spread:particles');
  expectClose([...findAttribute(particles.cloud(), 'normal').values], [0, 0, 1], 1e-6);
  await scene.run('channel.value 2 {n1:value}');
  expect(meshAt(scene, 'spread:particles').sourceAttributes).not.toEqual(
    particles.sourceAttributes,
  );
});

test('plug-ins that know only maps and columns keep the new attributes in step', async () => {
  const description = { label: 'Old', category: 'Modeling', help: 'As released.' };
  defineNode({
    ...description,
    type: 'doubledMaps',
    inputs: { source: channel.geometry('A shape.') },
    outputs: { geometry: channel.geometry('The result.') },
    evaluate({ source: { points, polygons, maps } }) {
      const doubled = maps.map((map) => {
        const count = { point: points.length / 3, polygon: polygons.starts.length - 1 }[map.domain];
        const values = new Float32Array(MAP_SIZES[map.kind] * count);
        values.set(map.values.map((x) => 2 * x));
        return { ...map, values };
      });
      return { geometry: { points, polygons, maps: doubled } };
    },
  });
  defineSource({
    ...description,
    type: 'oddParticles',
    inputs: { source: channel.particles('Some particles.') },
    particles({ source }) {
      const cloud = source.cloud();
      const odd = (array) => array.filter((_, at) => at % 2);
      const columns = new Map([...cloud.columns].map(([name, column]) => [name, odd(column)]));
      return stillParticles({ ...cloud, count: cloud.count >> 1, ids: odd(cloud.ids), columns });
    },
  });
  const source = strip(
    integers('serial', 'point', [1, 2, 3, 4, 5, 6]),
    sparseIfSmaller(floats('joint', 'point', [0, 0, 0, 0, 0.5, 0], 'weight')),
  );
  const scene = await build(
    [
      given('a', source),
      chain(['doubledMaps', { source: 'a:geometry' }], 'weld'),
      item('meshPoints', 'points', { surface: 'mesh:surface' }),
      item('oddParticles', 'odd', { source: 'points:particles' }),
    ].join('\n'),
  );
  const mesh = meshAt(scene, 'mesh:shape');
  expect([...findAttribute(mesh, 'serial').integers]).toEqual([2, 4, 6, 8, 10, 12]);
  expect([...findAttribute(mesh, 'joint').values]).toEqual([0, 0, 0, 0, 1, 0]);
  expect([...findAttribute(meshAt(scene, 'odd:particles').cloud(), 'serial').integers]).toEqual([
    4, 8, 12,
  ]);
});

test('the end of an open curve, which no edge leaves, does not lower a mean of its edges', () => {
  const line = createGeometry({
    points: Float32Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0),
    corners: Uint32Array.of(0, 1, 2),
    starts: 3,
    kinds: KIND.polyline,
    maps: [floats('load', 'edge', [2, 4, 0])],
  });
  const on = (domain) => [...findAttribute(line, 'load', domain).values];
  expect(['point', 'corner', 'polygon'].map(on)).toEqual([[2, 3, 4], [2, 4, 4], [3]]);
});

test('a set, a tag and any further map keep their borders among the vertices', () => {
  const corners = [0, 0, 0, 0, 1, 1, 1, 1];
  const colors = (name, values) =>
    floats(
      name,
      'corner',
      values.flatMap((x) => [x, x, x, x]),
      'color',
    );
  for (const maps of [
    [floats('side', 'polygon', [0, 1], 'set')],
    [{ ...floats('side', 'polygon', [0, 1], 'tag'), labels: ['', 'right'] }],
    [colors('color', Array(8).fill(1)), colors('side', corners)],
  ]) {
    const [part] = partsOf(strip(...maps));
    const { kind, values } = vertexAttribute(part, 'side');
    const read = [...part.indices].map((vertex) => values[MAP_SIZES[kind] * vertex]);
    expect(read.join(''), kind).toBe('000000111111');
  }
});

test('a stored number serves as a weight map', async () => {
  const scene = await build(
    [
      given('a', strip(floats('mask', 'polygon', [0, 1]))),
      item('push', 'push', { distance: 2, weightMap: 'mask' }),
      item('mesh', 'mesh', { geometry: 'a:geometry', deformers: 'push:deformer' }),
    ].join('\n'),
  );
  expect(scene.diagnostics()).toEqual([]);
  const heights = rowsOf(meshAt(scene, 'mesh:shape').points).map(([, , z]) => z);
  expectClose(heights, [0, 1, 2, 0, 1, 2], 1e-6);
});

test.each(['normal', 'uv', 'age', 'size'])(
  'data named %s is not lost to a namesake',
  async (name) => {
    const scene = await model('plane', ['storeAttribute', { name, value: 7 }]);
    await scene.run(
      [
        item('sweep', 'tube', { path: 'mesh:shape' }),
        item('scatter', 'spread', { surface: 'mesh:surface', amount: 2 }),
        given('shape', box()),
        item('realizeReplicas', 'real', {
          particles: 'spread:particles',
          prototypes: 'shape:geometry',
        }),
      ].join('\n'),
    );
    for (const address of ['mesh:shape', 'tube:geometry', 'real:geometry']) {
      const { values } = findAttribute(meshAt(scene, address), name);
      expectClose([...values], [...values].fill(7), 1e-6, address);
    }
  },
);

test('a frozen point cache keeps what its particles carry, and stores what stays the same once', async () => {
  const scene = await build(
    [
      given('a', strip(integers('serial', 'polygon', [large(0), large(1)]))),
      item('time', 'clock'),
      chain(['storeAttribute', { source: 'a:geometry', value: 'clock:time' }]),
      item('meshPoints', 'points', { surface: 'mesh:surface', at: 'polygons' }),
      item('pointCache', 'cache', { source: 'points:particles' }),
      'particles.freeze cache',
      'item.delete points',
    ].join('\n'),
  );
  // The second time lies between two frames.
  for (const time of [1, 1.001]) {
    scene.setTime(time);
    const cloud = meshAt(scene, 'cache:particles').cloud();
    expect([...findAttribute(cloud, 'serial').integers]).toEqual([large(0), large(1)]);
    expect([...findAttribute(cloud, 'height').values]).toEqual([1, 1]);
  }
  const frames = [...meshAt(scene, 'cache:particles').frames(-1, 1)];
  expect(new Set(frames.map((frame) => findAttribute(frame, 'serial'))).size).toBe(1);
});
