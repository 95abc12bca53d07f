import fc from 'fast-check';
import { Matrix4, Quaternion, Raycaster, Scene, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { channel, createGeometry, createInstances, defineNode, locator } from '../../src/kit.ts';
import { mergeGeometry, tagged, transformGeometry } from '../../src/kit.ts';
import { flattenInstances, forEachCopy } from '../../src/scene/drawables/flatten.ts';
import { sceneDrawables, shadedPartsOf } from '../../src/scene/drawables/list.ts';
import { overviewOf } from '../../src/scene/overview.ts';
import { showScene } from '../../src/three.ts';
import { item, key } from '../support/particles.js';
import { build, expectClose, open, textOf, bytesOf } from '../support/scenes.js';

const TRIANGLE = createGeometry({
  points: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
  corners: Uint32Array.of(0, 1, 2),
  starts: 3,
});

/** The node `given` draws the geometry of this list that its `index` names. */
const GIVEN = [];
const describing = { label: 'Test', category: 'Items', help: 'For a test.' };
const given = defineNode({
  ...describing,
  type: 'given',
  extends: locator,
  draws: { kind: 'geometry', geometry: 'geometry', partMaterials: 'materials' },
  inputs: {
    index: channel.integer('Which.'),
    materials: channel.ordered(channel.material('By tag.')),
  },
  outputs: { geometry: channel.geometry('That.') },
  evaluate: ({ index }) => ({ geometry: GIVEN[index] }),
});
const drawing = (id, geometry, values) =>
  item('given', id, { index: GIVEN.push(geometry) - 1, ...values });

const CUBE = [
  item('cube', 'cube'),
  item('mesh', 'box', { geometry: 'cube:geometry', visible: false }),
];
/** A replicator with its copies in a row along an axis, this far apart and centred on the origin. */
const row = (id, prototype, count, axis, spacing, values) =>
  [
    item('pointGrid', `${id}Points`, {
      countX: 1,
      countZ: 1,
      [`count${axis}`]: count,
      spacing: `${spacing} ${spacing} ${spacing}`,
    }),
    item('replicator', id, {
      particles: `${id}Points:particles`,
      prototypes: `${prototype}:item`,
      ...values,
    }),
  ].join('\n');
const sceneOf = (...commands) => build(commands.flat().join('\n'));
const HIDDEN = { visible: false };

/** The world matrix of each copy that three.js would draw for an item. */
function shownMatrices(view, id) {
  return view
    .objectOf(id)
    .children.flatMap((mesh) =>
      Array.from({ length: mesh.isInstancedMesh ? mesh.count : 0 }, (_, index) =>
        new Matrix4()
          .fromArray(mesh.instanceMatrix.array, 16 * index)
          .premultiply(mesh.matrixWorld),
      ),
    );
}
const sorted = (rows) =>
  rows.map((numbers) => numbers.map((x) => Number(x.toFixed(4)) + 0).join(' ')).sort();
const shownPlaces = (view, id) =>
  sorted(shownMatrices(view, id).map(({ elements }) => elements.slice(12, 15)));
const viewOf = (scene) => showScene(scene, new Scene());
const messagesOf = (scene) =>
  scene.diagnostics().map(({ severity, item, message }) => `${severity} ${item}: ${message}`);

describe('declarations', () => {
  test('the list has what visible items draw, and the first environment', async () => {
    const scene = await sceneOf(
      CUBE,
      row('copies', 'box', 2, 'X', 1),
      ['locator', 'camera', 'spotLight', 'pointGrid', 'environment'].map((type) =>
        item(type, type),
      ),
      item('environment', 'second'),
      item('pointLight', 'off', HIDDEN),
      drawing(
        'both',
        mergeGeometry([TRIANGLE, createInstances(TRIANGLE, { translations: [1, 0, 0] })]),
      ),
    );
    const listed = sceneDrawables(scene.evaluation.evaluator).map(
      ({ item, kind }) => `${item.id} ${kind}`,
    );
    expect(listed.sort()).toEqual([
      'both instances',
      'both mesh',
      'camera camera',
      'copies instances',
      'environment environment',
      'pointGrid points',
      'spotLight light',
    ]);
  });

  test('a type inherits what it draws, and one with no place draws in the world', async () => {
    defineNode({ ...describing, type: 'heir', extends: given });
    defineNode({
      ...describing,
      type: 'placeless',
      draws: { kind: 'geometry', geometry: 'shape' },
      outputs: { shape: channel.geometry('Two triangles.') },
      evaluate: () => ({ shape: createInstances(TRIANGLE, { translations: [1, 2, 3, 4, 5, 6] }) }),
    });
    const index = GIVEN.push(createInstances(TRIANGLE, { translations: [1, 0, 0] })) - 1;
    const view = viewOf(
      await sceneOf(item('heir', 'a', { index, pos: '0 2 0' }), item('placeless', 'b')),
    );
    expect([shownPlaces(view, 'a'), shownPlaces(view, 'b')]).toEqual([
      ['1 2 0'],
      ['1 2 3', '4 5 6'],
    ]);
  });

  test.each([
    [
      { kind: 'geometry', geometry: 'size' },
      'to draw geometry, it needs a geometry channel named size',
    ],
    [
      { kind: 'geometry', geometry: 'shape', material: 'paint' },
      'it needs a material channel named paint',
    ],
    [{ kind: 'camera' }, 'to draw camera, it needs a channel named worldMatrix'],
    [{ kind: 'sprites' }, 'it cannot draw sprites'],
  ])('%j is refused', (draws, message) => {
    const inputs = { size: channel.float('A size.'), shape: channel.geometry('A shape.') };
    expect(() => defineNode({ ...describing, type: 'faulty', draws, inputs })).toThrow(message);
  });

  test('instances take their materials by the tags of the whole geometry', async () => {
    const [bark, leaf] = ['bark', 'leaf'].map((tag) => tagged(TRIANGLE, undefined, tag));
    const scene = await sceneOf(
      item('material', 'untagged'),
      item('material', 'brown'),
      item('material', 'green'),
      drawing('tree', mergeGeometry([bark, createInstances(leaf, { translations: [0, 1, 0] })]), {
        materials: 'untagged:material',
      }),
      'channel.link add {brown:material} {tree:materials}',
      'channel.link add {green:material} {tree:materials}',
    );
    const [trunk, leaves] = sceneDrawables(scene.evaluation.evaluator);
    const meshes = [trunk, leaves.prototypes[0][0].drawable];
    expect(meshes.map((mesh) => shadedPartsOf(mesh)[0].material.item)).toEqual(['brown', 'green']);
  });
});

describe('nested instances', () => {
  test('a replicator is a prototype, with its rotation and without its place, and stays so after a reload', async () => {
    const scene = await sceneOf(
      CUBE,
      row('inner', 'box', 2, 'X', 2, { ...HIDDEN, pos: '50 50 50', rot: '0 0 90' }),
      row('outer', 'inner', 2, 'Z', 10, { pos: '7 0 0', size: 3 }),
    );
    for (const each of [scene, await open(bytesOf(await textOf(scene)))]) {
      const view = viewOf(each);
      expect(shownPlaces(view, 'outer')).toEqual(
        sorted([
          [7, -3, -5],
          [7, 3, -5],
          [7, -3, 5],
          [7, 3, 5],
        ]),
      );
      expect([view.objectOf('outer').children.length, messagesOf(each)]).toEqual([1, []]);
    }
  });

  test('a replicator under a prototype is copied with it, while it is visible', async () => {
    const scene = await sceneOf(
      CUBE,
      item('locator', 'branch', { pos: '9 9 9' }),
      row('leaves', 'box', 2, 'Y', 2),
      'item.parent leaves branch\nchannel.value {1 0 0} channel:{leaves:pos}',
      row('tree', 'branch', 2, 'Z', 4),
    );
    const view = viewOf(scene);
    expect(shownPlaces(view, 'tree')).toEqual(
      sorted([
        [1, -1, -2],
        [1, 1, -2],
        [1, -1, 2],
        [1, 1, 2],
      ]),
    );
    await scene.run('channel.value false channel:{leaves:visible}');
    expect(shownPlaces(view, 'tree')).toEqual([]);
    await scene.run('app.undo');
    expect(shownPlaces(view, 'tree')).toHaveLength(4);
  });

  test('any nesting, mirrored or not, is drawn as the product of its matrices, with the right side out', async () => {
    const size = fc.constantFrom(-2, -1, 0.5, 1, 3);
    const three = (each) => fc.tuple(each, each, each);
    const pose = fc.record({
      place: three(fc.integer({ min: -4, max: 4 })),
      turn: three(fc.integer({ min: -2, max: 2 })),
      scale: three(size),
    });
    const level = fc.record({
      poses: fc.array(pose, { minLength: 1, maxLength: 3 }),
      moved: fc.option(pose),
    });
    const turnOf = ({ turn }) => new Quaternion(...turn, 1).normalize();
    const matrixOf = (own) =>
      new Matrix4().compose(new Vector3(...own.place), turnOf(own), new Vector3(...own.scale));
    const scene = await sceneOf(drawing('shape', null, { scl: '-1 1 2' }));
    const view = viewOf(scene);
    const property = fc.property(fc.array(level, { minLength: 1, maxLength: 3 }), (levels) => {
      let geometry = TRIANGLE;
      let matrices = [new Matrix4()];
      for (const { poses, moved } of levels) {
        geometry = createInstances(geometry, {
          translations: poses.flatMap(({ place }) => place),
          rotations: poses.flatMap((own) => turnOf(own).toArray()),
          scales: poses.flatMap(({ scale }) => scale),
        });
        const after = moved ? matrixOf(moved) : new Matrix4();
        if (moved) geometry = transformGeometry(geometry, after.elements);
        matrices = poses.flatMap((own) =>
          matrices.map((inner) => after.clone().multiply(matrixOf(own)).multiply(inner)),
        );
      }
      scene.channel('shape:index').set(GIVEN.push(geometry) - 1);
      const wanted = matrices.map((matrix) =>
        matrix.premultiply(new Matrix4().makeScale(-1, 1, 2)),
      );
      const scale = Math.max(...wanted.flatMap(({ elements }) => elements.map(Math.abs)));
      const gap = (a, b) => Math.max(...a.elements.map((x, at) => Math.abs(x - b.elements[at])));

      const [drawable] = sceneDrawables(scene.evaluation.evaluator);
      const [copies] = flattenInstances(drawable);
      const listed = [];
      forEachCopy(
        copies,
        (matrix) => listed.push(new Matrix4().fromArray(matrix)),
        drawable.item.worldMatrix(),
      );
      expectClose(
        listed.map((matrix, at) => gap(matrix, wanted[at]) / scale),
        wanted.map(() => 0),
        1e-5,
      );

      const shown = shownMatrices(view, 'shape');
      expect(shown).toHaveLength(wanted.length);
      for (const matrix of wanted)
        expect(Math.min(...shown.map((other) => gap(matrix, other))) / scale).toBeLessThan(1e-5);
      // three.js goes by the mesh's matrix alone to tell which side of a face is its front.
      for (const { count, instanceMatrix } of view.objectOf('shape').children)
        for (let index = 0; index < count; index++)
          expect(
            new Matrix4().fromArray(instanceMatrix.array, 16 * index).determinant(),
          ).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: 16, numRuns: 40 });
  });

  test('they follow an action, in an assembly and in an instance of that', async () => {
    const scene = await sceneOf(
      CUBE,
      row('inner', 'box', 2, 'X', 2, HIDDEN),
      row('outer', 'inner', 1, 'Z', 1),
      'select.item inner\nselect.item outer mode:add\nassembly.create name:row',
      'item.instance row name:twin\nchannel.value 5 channel:{twin/inner:scl.X}',
      'action.create grow',
      key('inner:scl.X', 0, 1),
      key('inner:scl.X', 1, 3),
    );
    scene.setTime(0.5);
    const view = viewOf(scene);
    expect(shownPlaces(view, 'outer')).toEqual(['-2 0 0', '2 0 0']);
    expect(shownPlaces(view, 'twin/outer')).toEqual(['-5 0 0', '5 0 0']);
  });

  test('a ray finds a copy of a curve, and passes through its middle', async () => {
    const scene = await sceneOf(
      item('circle', 'hoop'),
      item('mesh', 'wire', { geometry: 'hoop:geometry', ...HIDDEN }),
      row('copies', 'wire', 2, 'X', 10),
    );
    const copies = viewOf(scene).objectOf('copies');
    const hitsAt = (x) => {
      const raycaster = new Raycaster(new Vector3(x, 5, 0), new Vector3(0, -1, 0));
      raycaster.params.Line.threshold = 0.01;
      return [...new Set(raycaster.intersectObject(copies).map(({ instanceId }) => instanceId))];
    };
    expect([-6, 5, 6].map(hitsAt)).toEqual([[0], [], [1]]);
  });

  test('instances that stand still are not sent again while the rest of the scene moves', async () => {
    const scene = await sceneOf(
      CUBE,
      row('inner', 'box', 2, 'X', 2, HIDDEN),
      row('outer', 'inner', 2, 'Z', 10),
      key('outer:pos.Y', 0, 0),
      key('outer:pos.Y', 1, 4),
      key('inner:size', 1, 1),
      key('inner:size', 2, 3),
    );
    const view = viewOf(scene);
    const versionAt = (time) => {
      scene.setTime(time);
      return view.objectOf('outer').children[0].instanceMatrix.version;
    };
    const first = versionAt(0);
    expect([versionAt(0.5), versionAt(1), versionAt(2)]).toEqual([first, first, first + 1]);
    expect(shownMatrices(view, 'outer')[0].elements.slice(0, 1)).toEqual([3]);
  });

  test('the viewport thins the outer level first, and counts what it leaves out', async () => {
    const scene = await sceneOf(
      CUBE,
      row('inner', 'box', 10, 'X', 2, HIDDEN),
      row('outer', 'inner', 400, 'Z', 2),
    );
    const view = viewOf(scene);
    view.limits = { points: Infinity, triangles: 12 * 10 * 100 };
    view.invalidate();
    const { count } = view.objectOf('outer').children[0];
    expect([count % 10, count > 800, count < 1200]).toEqual([0, true, true]);
    expect(view.entries.get('outer').omitted).toBe((400 - count / 10) * 11);
  });

  test('one heavy instance does not thin the many light ones beside it', async () => {
    const heavy = mergeGeometry(Array(500).fill(TRIANGLE));
    const both = mergeGeometry([
      createInstances(heavy, { translations: [0, 0, 0] }),
      createInstances(TRIANGLE, { translations: new Float32Array(3 * 400) }),
    ]);
    const view = viewOf(await sceneOf(drawing('field', both)));
    view.limits = { points: Infinity, triangles: 500 + 400 };
    view.invalidate();
    expect(view.objectOf('field').children.map(({ count }) => count)).toEqual([1, 400]);
  });

  test('a scene without a camera is seen from where all its nested copies are in view', async () => {
    const scene = await sceneOf(
      CUBE,
      row('inner', 'box', 2, 'X', 100, HIDDEN),
      row('outer', 'inner', 1, 'Z', 1, { pos: '0 3 0' }),
    );
    const { position, target } = overviewOf(scene, 1, false);
    expectClose(target, [0, 3, 0]);
    expect(Math.hypot(...position)).toBeGreaterThan(100);
  });
});

describe('limits', () => {
  test('900 copies nested four deep are refused, and the rest of the scene shows', async () => {
    const scene = await sceneOf(
      CUBE,
      ['box', 'a', 'b', 'c'].map((prototype, level) =>
        row('abcd'[level], prototype, 900, 'X', 1, level === 1 ? HIDDEN : {}),
      ),
    );
    const counts = [900 + 900 ** 2 + 900 ** 3, 900 + 900 ** 2 + 900 ** 3 + 900 ** 4];
    const [third, fourth] = counts.map(
      (count) =>
        `it would draw ${count.toLocaleString('en')} instances, and the limit is 50,000,000`,
    );
    expect(messagesOf(scene)).toEqual([`error c: ${third}`, `error d: ${fourth}`]);
    const view = viewOf(scene);
    scene.setTime(1);
    expect(['a', 'c', 'd'].map((id) => shownPlaces(view, id).length)).toEqual([900, 0, 0]);
    expect(scene.warnings).toEqual([`"c": ${third}`, `"d": ${fourth}`]);
    for (const name of ['a.glb', 'a.stl'])
      await expect(exportScene(scene, name)).rejects.toThrow(third);
  });

  test.each([
    [32, []],
    [33, ['error r33: its instances nest more than 32 deep, which is the limit']],
  ])('a chain of %d replicators', async (length, messages) => {
    const chain = Array.from({ length }, (_, at) =>
      row(`r${at + 1}`, at ? `r${at}` : 'box', 1, 'X', 1, at + 1 < length ? HIDDEN : {}),
    );
    expect(messagesOf(await sceneOf(CUBE, chain))).toEqual(messages);
  });

  test('prototypes that double at each level are refused before they are listed', async () => {
    const levels = Array.from({ length: 30 }, (_, at) => [
      item('locator', `level${at}`, HIDDEN),
      ...['left', 'right'].map(
        (side) =>
          `${row(side + at, at ? `level${at - 1}` : 'box', 1, 'X', 1)}\nitem.parent ${side}${at} level${at}`,
      ),
    ]);
    const scene = await sceneOf(CUBE, ...levels, row('top', 'level29', 1, 'X', 1));
    expect(messagesOf(scene)).toEqual([
      `error top: its nested prototypes hold ${(2 ** 30).toLocaleString('en')} meshes, and the limit is 10,000`,
    ]);
  });

  test('a replicator under its own prototype copies the rest of that', async () => {
    const scene = await sceneOf(
      CUBE,
      'channel.value true channel:{box:visible}',
      row('copies', 'box', 3, 'X', 1),
      'item.parent copies box',
    );
    expect(messagesOf(scene)).toEqual([
      'warning copies: the copies would contain themselves, so "copies" under "box" is left out',
    ]);
    expect(shownPlaces(viewOf(scene), 'copies')).toHaveLength(3);
  });

  test('two replicators that copy each other both say so', async () => {
    const scene = await sceneOf(
      CUBE,
      row('a', 'box', 2, 'X', 1),
      row('b', 'a', 2, 'Y', 1),
      'channel.link add {b:item} {a:prototypes}',
    );
    expect(messagesOf(scene)).toEqual([
      'warning a: the copies would contain themselves, so "b" is left out',
      'warning b: the copies would contain themselves, so "a" is left out',
    ]);
    expect(shownPlaces(viewOf(scene), 'b')).toEqual([]);
  });
});
