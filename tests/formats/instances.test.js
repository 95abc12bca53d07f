// Nested replicators and the instances in a geometry, in each format, as three.js reads them.

import { Matrix4, Vector3 } from 'three';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { createInstances, mergeGeometry, transformGeometry, withMap } from '../../src/kit.ts';
import { expectValid, play } from '../support/gltf.js';
import { CORNERS, defineDrawing, moved, placesInRow, products } from '../support/instances.js';
import { quaternionZ, row, scaled, triangle, turnedZ } from '../support/instances.js';
import { item, key } from '../support/particles.js';
import { filmOf } from '../support/rendering.js';
import { build, expectClose, open } from '../support/scenes.js';

const drawing = defineDrawing();
const TRIANGLE = triangle();
const LEAF = drawing('leaf', () => TRIANGLE, { visible: false });
const sceneOf = (...commands) => build(['scene.range 0 1', ...commands].flat().join('\n'));
const ramp = (channel, from, to) => [key(channel, 0, from), key(channel, 1, to)];

/** A mirror reverses the corners, so that the front stays the front. */
function placed(matrix, corners = CORNERS, isMirrored = matrix.determinant() < 0) {
  const points = corners.map((corner) => new Vector3(...corner).applyMatrix4(matrix));
  return isMirrored ? points.reverse() : points;
}

/** The same triangles in any order, each with its corners in the same turn. */
function expectTriangles(found, expected, tolerance = 2e-3) {
  expect(found.length).toBe(expected.length);
  const left = new Set(found);
  const fits = (a, b) =>
    [0, 1, 2].some((turn) => a.every((p, at) => p.distanceTo(b[(at + turn) % 3]) < tolerance));
  const missing = expected.filter(
    (own) => !left.delete([...left].find((other) => fits(own, other))),
  );
  expect(missing).toEqual([]);
}

function cornersIn({ index, attributes: { position } }) {
  const cornerAt = (at) => new Vector3().fromBufferAttribute(position, index?.getX(at) ?? at);
  return Array.from({ length: (index ?? position).count / 3 }, (_, face) =>
    [0, 1, 2].map((side) => cornerAt(3 * face + side)),
  );
}

/** Each copy that three.js would draw. It turns faces round by the node's matrix alone. */
function copiesIn(root) {
  const copies = [];
  root?.traverse((object) => {
    for (
      let index = 0;
      object.isMesh && index < (object.isInstancedMesh ? object.count : 1);
      index++
    ) {
      const matrix = new Matrix4();
      if (object.isInstancedMesh) object.getMatrixAt(index, matrix);
      if (matrix.premultiply(object.matrixWorld).determinant())
        copies.push({ object, index, matrix });
    }
  });
  return copies;
}

async function glbOf(scene) {
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  const player = await play(bytes);
  const copiesAt = (time) => {
    player.seek(time);
    return copiesIn(player.scene);
  };
  const trianglesAt = (time) =>
    copiesAt(time).flatMap(({ object, matrix }) =>
      cornersIn(object.geometry).map((corners) =>
        placed(matrix, corners, object.matrixWorld.determinant() < 0),
      ),
    );
  return { json: player.json, copiesAt, trianglesAt };
}

const READERS = {
  obj: (bytes) =>
    new OBJLoader().parse(new TextDecoder().decode(bytes)).children.map(({ geometry }) => geometry),
  stl: (bytes) => [new STLLoader().parse(bytes.slice().buffer)],
  'mesh.ply': (bytes) => [new PLYLoader().parse(bytes.slice().buffer)],
};
const trianglesIn = async (scene, extension) =>
  READERS[extension]((await exportScene(scene, `out.${extension}`)).bytes).flatMap(cornersIn);

const INNER = row('inner', 'leaf', 2, 'X', 1, { visible: false, pos: '9 9 9' });
const inner = placesInRow(2, 'X', 1);
const outer = placesInRow(3, 'Z', 4);
const OUTER = (values, prototypes = 'inner') => row('outer', prototypes, 3, 'Z', 4, values);
const pair = (prototype, data) =>
  createInstances(prototype, { translations: [1, 0, 0, 0, 2, 0], ...data });
const paired = [moved(1, 0, 0), moved(0, 2, 0)];
const WIDE = CORNERS.map(([x, y, z]) => [3 * x, y, z]);

/** Each has its commands, and gives the matrices of its triangles at a time. */
const CASES = {
  'three still levels': [
    [
      LEAF,
      INNER,
      row('middle', 'inner', 2, 'Y', 3, { visible: false, rot: '0 0 30' }),
      OUTER({ pos: '1 2 3', size: 2 }, 'middle'),
    ],
    () => products(moved(1, 2, 3), outer, scaled(2), turnedZ(30), placesInRow(2, 'Y', 3), inner),
  ],
  'mirrors at each level': [
    [
      LEAF,
      INNER,
      'channel.value {1 -1 1} {inner:scl}',
      'channel.value {1 1 -2} {leaf:scl}',
      OUTER({ scl: '-1 1 1' }),
    ],
    () => products(scaled(-1, 1, 1), outer, scaled(1, -1, 1), inner, scaled(1, 1, -2)),
  ],
  'a stretch that shears turned instances': [
    [
      drawing(
        'turned',
        () => pair(TRIANGLE, { rotations: [...quaternionZ(30), ...quaternionZ(75)] }),
        { visible: false, scl: '3 1 1' },
      ),
      OUTER({}, 'turned'),
    ],
    () =>
      products(outer, scaled(3, 1, 1), [
        ...products(paired[0], turnedZ(30)),
        ...products(paired[1], turnedZ(75)),
      ]),
  ],
  'a replicator as a moving child of a prototype': [
    [
      LEAF,
      drawing('top', () => TRIANGLE, { visible: false, pos: '5 0 0' }),
      row('inner', 'leaf', 2, 'X', 1),
      'item.parent inner top',
      ramp('inner:pos.Y', 1, 3),
      ramp('inner:rot.Z', 0, 90),
      OUTER({}, 'top'),
    ],
    (t) =>
      products(outer, [new Matrix4(), ...products(moved(0, 1 + 2 * t, 0), turnedZ(90 * t), inner)]),
  ],
  'the same prototype twice, and also shown itself': [
    [LEAF, row('inner', 'leaf', 2, 'X', 1, { pos: '9 9 9' }), OUTER({}, ['inner', 'inner'])],
    () => products([...outer, moved(9, 9, 9)], inner),
  ],
  'three levels that all move': [
    [
      LEAF,
      ramp('leaf:rot.Z', 0, 45),
      INNER,
      ramp('inner:size', 1, 2),
      row('middle', 'inner', 2, 'Y', 3, { visible: false }),
      ramp('middle:size', -1, -0.5),
      OUTER({}, 'middle'),
      ramp('outer:size', 2, 1),
    ],
    (t) =>
      products(
        outer,
        scaled(2 - t),
        placesInRow(2, 'Y', 3),
        scaled(t / 2 - 1),
        inner,
        scaled(1 + t),
        turnedZ(45 * t),
      ),
  ],
  'still replicas within moving ones': [
    [LEAF, INNER, OUTER(), ramp('outer:size', 1, 3)],
    (t) => products(outer, scaled(1 + 2 * t), inner),
  ],
  'a mesh beside nested instances, of which one is mirrored': [
    [
      drawing(
        'both',
        () => mergeGeometry([TRIANGLE, pair(pair(TRIANGLE), { scales: [1, 2, 3, 1, -1, 1] })]),
        { pos: '0 0 1' },
      ),
    ],
    () =>
      products(moved(0, 0, 1), [
        new Matrix4(),
        ...products(paired[0], scaled(1, 2, 3), paired),
        ...products(paired[1], scaled(1, -1, 1), paired),
      ]),
  ],
  'instances that a changing matrix shears': [
    [
      drawing('all', (t) =>
        transformGeometry(pair(TRIANGLE), products(scaled(2, 1, 1), turnedZ(60 * t))[0].elements),
      ),
      ramp('all:phase', 0, 1),
    ],
    (t) => products(scaled(2, 1, 1), turnedZ(60 * t), paired),
  ],
  'instances that appear from nothing, move, and share one id': [
    [
      drawing('all', (t) => {
        const count = Math.floor(4 * t);
        const translations = Array.from({ length: count }, (_, at) => [at, t, 0]).flat();
        return count
          ? createInstances(TRIANGLE, { translations, ids: new Uint32Array(count) })
          : null;
      }),
      ramp('all:phase', 0, 1),
    ],
    (t) => Array.from({ length: Math.floor(4 * t) }, (_, at) => moved(at, t, 0)),
  ],
  'a prototype that goes, before another of the same topology': [
    [
      drawing('all', (t) =>
        mergeGeometry([...(t < 0.5 ? [pair(triangle())] : []), pair(triangle(WIDE))]),
      ),
      ramp('all:phase', 0, 1),
    ],
    (t) => [...(t < 0.5 ? paired : []), ...products(paired, scaled(3, 1, 1))],
  ],
  'moving instances within instances, within replicas': [
    [
      drawing('all', (t) => pair(createInstances(TRIANGLE, { translations: [0, 0, t] })), {
        visible: false,
      }),
      ramp('all:phase', 0, 1),
      OUTER({}, 'all'),
    ],
    (t) => products(outer, paired, moved(0, 0, t)),
  ],
};

describe.each(Object.entries(CASES))('%s', (_, [commands, matricesAt]) => {
  const expectedAt = (time) => matricesAt(time).map((matrix) => placed(matrix));

  test('plays in a GLB, with no warning', async () => {
    const scene = await sceneOf(...commands);
    const { trianglesAt } = await glbOf(scene);
    for (const time of [0, 0.3, 0.61, 1]) expectTriangles(trianglesAt(time), expectedAt(time));
    expect(scene.warnings).toEqual([]);
  });

  test('stands in OBJ, STL and PLY, and is the same once realized', async () => {
    const scene = await sceneOf(...commands);
    scene.setTime(0.61);
    for (const extension of Object.keys(READERS))
      expectTriangles(await trianglesIn(scene, extension), expectedAt(0.61), 1e-5);
    if (!commands.join().includes('replicator outer')) return;
    await scene.run('replicator.realize outer');
    scene.setTime(0.3);
    expectTriangles(await trianglesIn(scene, 'obj'), expectedAt(0.3), 1e-5);
  });
});

test('a replicator that is realized within a prototype stays in the copies of that', async () => {
  const [commands, matricesAt] = CASES['a replicator as a moving child of a prototype'];
  const scene = await sceneOf(...commands, 'replicator.realize inner');
  expectTriangles(
    await trianglesIn(scene, 'obj'),
    matricesAt(0).map((matrix) => placed(matrix)),
  );
});

test('a still nest is one instanced node, and a large one shares its inner arrays', async () => {
  const small = await glbOf(await sceneOf(LEAF, INNER, OUTER()));
  expect(small.json.nodes.filter((node) => 'mesh' in node).length).toBe(1);
  const { json } = await glbOf(
    await sceneOf(
      LEAF,
      row('inner', 'leaf', 5000, 'X', 1, { visible: false }),
      row('outer', 'inner', 30, 'Z', 1),
    ),
  );
  const instanced = json.nodes.flatMap((node) => node.extensions?.EXT_mesh_gpu_instancing ?? []);
  const accessors = new Set(instanced.map(({ attributes }) => attributes.TRANSLATION));
  expect([instanced.length, [...accessors].map((at) => json.accessors[at].count)]).toEqual([
    30,
    [5000],
  ]);
});

test('instances under a deformer are exported as the mesh that it bends', async () => {
  const scene = await sceneOf(
    drawing('all', () => pair(TRIANGLE), { visible: false }),
    item('push', 'push'),
    ramp('push:distance', 0, 1),
    item('mesh', 'bent', { geometry: 'all:geometry', deformers: 'push:deformer' }),
  );
  const { json, trianglesAt } = await glbOf(scene);
  expectTriangles(
    trianglesAt(0),
    paired.map((matrix) => placed(matrix)),
  );
  expect([json.extensionsUsed, json.meshes[0].primitives[0].targets.length]).toEqual([
    undefined,
    24,
  ]);
});

test('a bake takes the first of many instances, and says that they overlap', async () => {
  const uv = { kind: 'uv', name: 'uv', domain: 'point', values: Float32Array.of(0, 0, 1, 0, 0, 1) };
  const translations = Array.from({ length: 3000 }, (_, at) => (at % 3 ? 0 : at));
  const scene = await sceneOf(
    drawing('all', () => createInstances(withMap(TRIANGLE, uv), { translations })),
  );
  await scene.run('render.bake position item:all size:16 samples:1');
  expect(scene.warnings.join()).toContain('the UVs of "all" overlap');
});

describe('too many instances', () => {
  const nest = (depth, count) => [
    LEAF,
    ...Array.from({ length: depth }, (_, at) =>
      row(`r${at}`, at ? `r${at - 1}` : 'leaf', count, 'X', 1, { visible: at === depth - 1 }),
    ),
  ];

  test('are refused by every export, a render and Realize', async () => {
    const scene = await sceneOf(nest(4, 900));
    const refusal = '"r3": it would draw 656,829,810,900 instances, and the limit is 50,000,000';
    for (const extension of ['glb', 'obj', 'stl', 'ply', 'mesh.ply', 'csv'])
      await expect(exportScene(scene, `out.${extension}`)).rejects.toThrow(refusal);
    await expect(filmOf(scene)).rejects.toThrow(refusal);
    await expect(scene.run('replicator.realize r3')).rejects.toThrow(refusal);
  });

  test('for one format are refused by that', async () => {
    const scene = await sceneOf(nest(3, 300));
    const refusal = '"r2": the mesh would have 81,000,000 corners';
    await expect(exportScene(scene, 'out.obj')).rejects.toThrow(refusal);
    await expect(scene.run('replicator.realize r2')).rejects.toThrow(refusal);
    await expect(filmOf(scene)).rejects.toThrow('a traced render may have 5000000 instances');
  });
});

describe('attributes', () => {
  const reading = (output, input) => [
    item('attribute', 'read', { name: 'heat' }),
    item('material', 'paint', { [input]: `read:${output}` }),
  ];
  const PAINTED = { material: 'paint:material' };
  /** Instance `n` stands at X = n, and has the heat n / count. */
  const heated = (count, y = 0) =>
    createInstances(TRIANGLE, {
      translations: Array.from({ length: count }, (_, at) => [at, y, 0]).flat(),
      attributes: { heat: Array.from({ length: count }, (_, at) => at / count) },
    });
  const placeOf = ({ matrix }) => matrix.elements[12];

  test("an instance's colours a material, and is written under its name", async () => {
    const scene = await sceneOf(
      reading('color', 'baseColor'),
      drawing('all', () => heated(300), PAINTED),
    );
    const { json, copiesAt } = await glbOf(scene);
    const copies = copiesAt(0);
    const expected = copies.map((copy) => placeOf(copy) / 300);
    const shown = copies.map(
      ({ object, index }) => object.material.color.g * object.instanceColor.getY(index),
    );
    expectClose(shown, expected, 1e-6);
    expectClose(
      copies.map(({ object, index }) => object.geometry.attributes._HEAT.getX(index)),
      expected,
      1e-6,
    );
    expect([copies.length, json.materials.length, scene.warnings]).toEqual([300, 1, []]);
  });

  test.each([
    ['still', 4, 0, 1e-6],
    ['moving', 4, 1, 1e-6],
    ['too many', 1000, 0, 1 / 256],
  ])('any other input gets a material for each value: %s', async (_, count, rise, tolerance) => {
    const scene = await sceneOf(
      reading('value', 'roughness'),
      drawing('all', (t) => heated(count, t), PAINTED),
      rise ? ramp('all:phase', 0, 1) : [],
    );
    const copies = (await glbOf(scene)).copiesAt(0.5);
    expect(copies.length).toBe(count);
    expectClose(
      copies.map(({ object }) => object.material.roughness),
      copies.map((copy) => placeOf(copy) / count),
      tolerance,
    );
    expect(scene.warnings.some((text) => text.includes('rounded to 256'))).toBe(count > 256);
  });

  test.each([0, 1])(
    'the nearest instance that has one gives it, with %i levels moving',
    async (rise) => {
      const make = (t) => {
        const plain = createInstances(TRIANGLE, { translations: [0, t, 0] });
        const own = createInstances(triangle(WIDE), {
          translations: [1, t, 0],
          attributes: { heat: [0.5] },
        });
        return createInstances(mergeGeometry([plain, own]), {
          translations: [0, 0, 0, 10, 0, 0],
          attributes: { heat: [0.25, 0.75] },
        });
      };
      const scene = await sceneOf(
        reading('value', 'roughness'),
        drawing('all', make, PAINTED),
        rise ? ramp('all:phase', 0, 1) : [],
      );
      const found = (await glbOf(scene))
        .copiesAt(0)
        .map((copy) => [placeOf(copy), copy.object.material.roughness]);
      expect(Object.fromEntries(found)).toEqual({ 0: 0.25, 1: 0.5, 10: 0.75, 11: 0.5 });
    },
  );

  test('a moving instance has its own in the extras of its node, and a change is named', async () => {
    const make = (t) =>
      pair(TRIANGLE, { scales: Array(6).fill(1 + t), attributes: { heat: [t, 2] } });
    const scene = await sceneOf(
      drawing('all', make, { visible: false }),
      ramp('all:phase', 0.5, 1),
      OUTER({}, 'all'),
    );
    const copies = (await glbOf(scene)).copiesAt(1);
    expect(copies.map(({ object }) => object.userData.heat)).toEqual([0.5, 2, 0.5, 2, 0.5, 2]);
    expect(scene.warnings).toEqual([
      'out.glb: moving instances keep the attributes that they have when they appear: all',
    ]);
  });

  test.each([0, 1])(
    'a colour that is read by name counts once, with %i levels moving',
    async (rise) => {
      const make = (t) =>
        createInstances(TRIANGLE, { translations: [0, t, 0], colors: [0.5, 0.25, 0.75, 1] });
      const scene = await sceneOf(
        item('attribute', 'read', { name: 'color' }),
        item('material', 'paint', { baseColor: 'read:color' }),
        drawing('all', make, PAINTED),
        rise ? ramp('all:phase', 0, 1) : [],
      );
      const [{ object }] = (await glbOf(scene)).copiesAt(0);
      const tint = object.instanceColor?.array ?? [1, 1, 1];
      const shown = object.material.color.toArray().map((x, at) => x * tint[at]);
      expect([shown, scene.warnings]).toEqual([[0.5, 0.25, 0.75], []]);
    },
  );

  test("the weight maps that particles carry from a rig's mesh stay out of a GLB", async () => {
    const weights = {
      kind: 'weight',
      name: 'arm',
      domain: 'point',
      values: Float32Array.of(1, 1, 1),
    };
    const scene = await sceneOf(
      drawing('one', () => withMap(TRIANGLE, weights), { visible: false }),
      item('scatter', 'dots', { surface: 'one:geometry', amount: 2 }),
      item('scatter', 'roots', { surface: 'one:geometry', amount: 2 }),
      LEAF,
      item('replicator', 'fur', { particles: 'roots:particles', prototypes: 'leaf:item' }),
    );
    const text = JSON.stringify((await glbOf(scene)).json);
    expect(text.match(/"(_[A-Z]+|TRANSLATION)"/g).sort()).toEqual(['"TRANSLATION"', '"_WIDTH"']);
  });

  const wind = {
    kind: 'vector',
    name: 'wind speed',
    domain: 'polygon',
    values: Float32Array.of(1, 2, 3),
  };
  const labelled = () =>
    pair(withMap(TRIANGLE, wind), { attributes: { lot: Int32Array.of(-7, 2 ** 24 + 1) } });

  test("a mesh's are vertex attributes in a GLB, and come back", async () => {
    const scene = await sceneOf(drawing('one', () => withMap(TRIANGLE, wind)));
    const [{ object }] = (await glbOf(scene)).copiesAt(0);
    expect(
      new Vector3().fromBufferAttribute(object.geometry.attributes._wind_speed, 0).toArray(),
    ).toEqual([1, 2, 3]);
    const again = await open((await exportScene(scene, 'out.glb')).bytes);
    const { json } = await glbOf(again);
    expect([Object.keys(json.meshes[0].primitives[0].attributes), again.warnings]).toEqual([
      ['POSITION', '_WIND_SPEED'],
      [],
    ]);
  });

  test('they are columns of a PLY, with integers exact, and other formats name what they lose', async () => {
    const scene = await sceneOf(drawing('all', labelled));
    const { bytes } = await exportScene(scene, 'out.ply');
    const loader = new PLYLoader();
    loader.setCustomPropertyNameMapping({
      wind: [...'XYZ'].map((part) => `wind_speed_${part}`),
      lot: ['lot'],
    });
    const { attributes } = loader.parse(bytes.slice().buffer);
    expect([...attributes.wind.array]).toEqual(Array(6).fill([1, 2, 3]).flat());
    expect([...attributes.lot.array]).toEqual([-7, 2 ** 24 + 1].flatMap((lot) => [lot, lot, lot]));
    expect(scene.warnings).toEqual([]);
    for (const name of ['out.obj', 'out.glb']) await exportScene(scene, name);
    expect(scene.warnings).toEqual([
      'out.obj: these maps and tags are left out: wind speed (vector), lot (integer)',
      'out.glb: glTF rounds the integers of these attributes beyond 16,777,216: lot',
    ]);
  });

  test('one named `age` stays with particles that have no age of their own', async () => {
    const age = { kind: 'float', name: 'age', domain: 'polygon', values: Float32Array.of(7) };
    const scene = await sceneOf(
      drawing('one', () => withMap(TRIANGLE, age), { visible: false }),
      item('scatter', 'dots', { surface: 'one:geometry', amount: 1 }),
    );
    const text = new TextDecoder().decode((await exportScene(scene, 'out.csv')).bytes);
    const [names, cells] = text.split('\n').map((line) => line.split(','));
    expect(cells.filter((_, at) => names[at] === 'age')).toEqual(['7']);
    expect((await glbOf(scene)).json.meshes[0].primitives[0].attributes).toHaveProperty('_AGE');
  });

  test('scattered particles take them into a CSV and the points of a GLB', async () => {
    const scene = await sceneOf(
      drawing('one', () => withMap(TRIANGLE, wind), { visible: false }),
      item('scatter', 'dots', { surface: 'one:geometry', amount: 2 }),
    );
    const text = new TextDecoder().decode((await exportScene(scene, 'out.csv')).bytes);
    const tails = text
      .trim()
      .split('\n')
      .map((line) => line.split(',').slice(-3).join());
    expect(tails).toEqual(['wind speed.X,wind speed.Y,wind speed.Z', '1,2,3', '1,2,3']);
    expect((await glbOf(scene)).json.meshes[0].primitives[0].attributes).toHaveProperty(
      '_WIND_SPEED',
    );
  });
});
