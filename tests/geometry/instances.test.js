import { expect, test } from 'vitest';
import {
  boundsOfGeometry,
  countsOf,
  createInstances,
  findAttribute,
  findMap,
  mergeGeometry,
  realized,
  sizeOfGeometry,
  tagged,
  transformGeometry,
} from 'rigwire/kit';
import { tableOfGeometry } from '../../src/editor/insight/table.ts';
import { materialTagsOf } from '../../src/geometry/instances.ts';
import { box, given, large } from '../support/attributes.js';
import { chain, expectClosed, meshAt } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { build, expectClose } from '../support/scenes.js';

const QUARTER_TURN = [0, 0, 1, 1];
const inRow = (prototype, count, attributes) =>
  createInstances(prototype, {
    translations: Array.from({ length: 3 * count }, (_, at) => (at % 3 ? 0 : at)),
    attributes,
  });

test('an instance is scaled, turned and moved, and measures the same when realized', () => {
  // A box of 2 by 4 by 6 that is mirrored and laid on its side, and one of 1 by 1 by 1.
  const pair = createInstances(box(), {
    translations: [10, 0, 0, 0, 0, 0],
    rotations: [...QUARTER_TURN, 0, 0, 0, 1],
    scales: [-1, 2, 3, 0.5, 0.5, 0.5],
  });
  const stretched = transformGeometry(pair, [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 5, 0, 1]);
  expect(stretched.instances[0].translations).toBe(pair.instances[0].translations);
  for (const geometry of [stretched, realized(stretched)]) {
    const { min, max } = boundsOfGeometry(geometry);
    const { area, volume } = sizeOfGeometry(geometry);
    expectClose([...min, ...max], [-1, 4, -3, 24, 6, 3], 1e-6);
    expectClose([area, volume], [2 * (16 + 48 + 12) + 10, 96 + 2], 1e-6);
    expect(countsOf(geometry)).toEqual({ points: 16, polygons: 12, triangles: 24 });
  }
  expect(expectClosed(realized(stretched))).toBe(4);
});

test('realized points take an attribute from the nearest that has it, and colours tint', () => {
  const own = box([
    { kind: 'float', name: 'heat', domain: 'point', values: new Float32Array(8).fill(1) },
  ]);
  const prototype = mergeGeometry([
    box(),
    inRow(own, 1, { heat: [9] }),
    inRow(box(), 1, { heat: [2] }),
  ]);
  const mesh = realized(
    createInstances(prototype, {
      translations: [0, 0, 0],
      colors: [1, 0.5, 0, 1],
      attributes: { heat: [3], serial: Int32Array.of(large(0)), flow: [4, 5, 6] },
    }),
  );
  expect(findAttribute(mesh, 'heat').values.join('')).toBe('333333331111111122222222');
  expect([...findAttribute(mesh, 'serial').integers]).toEqual(Array(24).fill(large(0)));
  expect(findAttribute(mesh, 'flow').values.join('')).toBe('456'.repeat(24));
  expect([...findMap(mesh, 'color').values]).toEqual(Array(24).fill([1, 0.5, 0, 1]).flat());
});

test('a material tag keeps its slot when it is realized, even with no instances', () => {
  const rowOf = (tag, count) => inRow(tagged(box(), undefined, tag), count);
  const geometry = mergeGeometry([rowOf('wood', 0), rowOf('iron', 1)]);
  const { labels, values } = findMap(realized(geometry), 'tag');
  expect([materialTagsOf(geometry), labels]).toEqual(Array(2).fill(['', 'wood', 'iron']));
  expect(values.join('')).toBe('222222');
});

test('bad instances, and too many, are refused before any work', async () => {
  const make = (data) => () =>
    createInstances(box(), { translations: [0, 0, 0, 1, 1, 1], ...data });
  expect(make({ scales: [1, 1] })).toThrow('scales has 2 numbers, and 2 instances need 6');
  expect(make({ attributes: { heat: [1, 2, 3] } })).toThrow('the attribute "heat" has 3 numbers');
  expect(make({ attributes: { heat: [1, NaN] } })).toThrow(
    '"heat" holds a number that is not finite',
  );
  expect(make({ translations: [0, 0] })).toThrow('three numbers for each');
  const field = inRow(inRow(box(), 2000), 2000);
  expect(() => inRow(field, 2000)).toThrow(/8,004,002,000 instances, and the limit is 50,000,000/);
  expect(() =>
    Array(33)
      .fill()
      .reduce((inner) => inRow(inner, 1), box()),
  ).toThrow(/33 deep/);

  const scene = await build(`${given('a', field)}\n${chain(['weld', { source: 'a:geometry' }])}`);
  expect(scene.channel('a:geometry').get()).toMatchObject({ instances: 4_002_000, area: 24 * 4e6 });
  expect(scene.diagnostics().map(({ message }) => message)).toEqual([
    expect.stringContaining('96,000,000 corners, and the limit is 32,000,000'),
  ]);
});

test('queries, emitters and edits by hand see instances', async () => {
  const scene = await build(
    [
      given('a', inRow(box(), 3)),
      item('mesh', 'mesh', { geometry: 'a:geometry' }),
      item('meshInfo', 'info', { surface: 'mesh:surface' }),
      item('intersect', 'ray', { surface: 'mesh:surface', origin: '6 5 0' }),
      item('surfaceEmitter', 'emitter', { surface: 'mesh:surface', rate: 100 }),
      item('particleSim', 'sim', { filters: 'emitter:filter' }),
      'select.item mesh',
    ].join('\n'),
  );
  expect(scene.diagnostics()).toEqual([]);
  expect(['info:area', 'ray:distance'].map((path) => scene.channel(path).get())).toEqual([72, 4]);
  scene.setTime(0.5);
  expect(scene.channel('sim:particles').get().bounds.max[0]).toBeGreaterThan(5);
  expect(await scene.run('query layerservice layer.instances ? main')).toEqual(3);
  expect(await scene.run('query layerservice poly.N ?')).toEqual(18);
  await scene.run('mesh.move {0 1 0}');
  expect(meshAt(scene, 'mesh:shape').instances).toBeUndefined();
  expect(scene.channel('mesh:shape').get().bounds).toEqual({ min: [-1, 0, -1], max: [7, 2, 1] });
});

test('Store attribute writes to instances, which the spreadsheet lists', async () => {
  const scene = await build(
    [
      given('a', mergeGeometry([inRow(box(), 2, { heat: [7, 8] }), inRow(box(), 1)])),
      item('point', 'p'),
      chain(
        ['transformGeometry', { source: 'a:geometry', offset: '10 0 0' }],
        ['storeAttribute', { domain: 'instance', value: 'p:pos.X' }],
      ),
    ].join('\n'),
  );
  const { count, columns } = tableOfGeometry(meshAt(scene, 'mesh:shape'), 'instance');
  const cells = (wanted) =>
    [...Array(count).keys()].map(columns.find(({ name }) => name === wanted).numberAt);
  expect(['prototype', 'pos.X', 'height', 'heat'].map(cells)).toEqual([
    [0, 0, 1],
    [10, 13, 10],
    [10, 13, 10],
    [7, 8, 0],
  ]);
});

test("a field over instances reads each one's id and scale, and a transform moves their `pos`", async () => {
  const pair = createInstances(box(), {
    translations: [0, 0, 0, 3, 0, 0],
    scales: [2, 1, 1, 5, 1, 1],
    ids: Uint32Array.of(40, 41),
  });
  const store = (name) => [
    'storeAttribute',
    { domain: 'instance', name: `${name}Copy`, value: `${name}:value` },
  ];
  const scene = await build(
    [
      given('a', pair),
      ...['id', 'scale'].map((name) => item('attribute', name, { name })),
      chain(
        ['transformGeometry', { source: 'a:geometry', offset: '0 1 0' }],
        store('id'),
        store('scale'),
      ),
    ].join('\n'),
  );
  const [group] = meshAt(scene, 'mesh:shape').instances;
  expect(
    ['idCopy', 'scaleCopy', 'pos'].map((name) => [...findAttribute(group, name).values]),
  ).toEqual([
    [40, 41],
    [2, 5],
    [0, 1, 0, 3, 1, 0],
  ]);
});

test('an array of arrays of instances is refused before it is made', async () => {
  const scene = await build(
    [
      given('a', inRow(box(), 1)),
      chain(['array', { source: 'a:geometry', count: 1000 }], ['array', { count: 40_000 }]),
    ].join('\n'),
  );
  expect(scene.diagnostics()[0].message).toContain('40,000,000 separate lists of instances');
});
