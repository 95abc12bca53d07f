// Meshes, materials and deformers, and damaged files, all written by the tests.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { byCorner, findMap } from '../../src/geometry/maps.ts';
import { exportScene } from '../../src/index.ts';
import { drawnItemsOf } from '../../src/scene/drawables/drawn-item.ts';
import { drawablesOf, shadedPartsOf } from '../../src/scene/drawables/list.ts';
import { expectValid, play } from '../support/gltf.js';
import { BOX, chunk, int, modoFile, openModo, u4 } from '../support/modo.js';
import { expectClose, open, temporaryFolder, valueAt } from '../support/scenes.js';

const { points, faces } = BOX;
const box = (more, kind = 'FACE') => ({
  type: 'mesh',
  mesh: { points, polygons: { [kind]: faces }, ...more },
});
const meshOf = (scene, id) => drawablesOf(drawnItemsOf(scene.evaluation.evaluator).get(id))[0];
const materialsOf = (scene, id) => shadedPartsOf(meshOf(scene, id)).map(({ material }) => material);
const shapeOf = (scene, id = 'box') => meshOf(scene, id).geometry;
const valuesOf = (geometry, kind, name) => [...findMap(geometry, kind, name).values];
const all = (numbers) => points.map((point, at) => [at, numbers(point)]);

async function measured(scene, id, ...paths) {
  await scene.run(
    `item.create meshInfo {${id} info}\nchannel.link add {${id}:surface} {${id} info:surface}`,
  );
  return paths.map((path) => valueAt(scene, `${id} info:${path}`));
}

describe('meshes', () => {
  test('points, winding, maps and tags come over', async () => {
    const scene = await openModo({
      items: {
        box: box({
          maps: [
            ['VMAP', 'TXUV', 'Texture', all(([x, y]) => [x, y / 4])],
            [
              'VMAD',
              'TXUV',
              'Texture',
              [
                [
                  [7, 1],
                  [0.5, 0.5],
                ],
              ],
            ],
            ['VMAP', 'WGHT', 'heavy', [[3, [0.25]]]],
            ['VMAP', 'MORF', 'push', [[0, [1, 2, 3]]]],
            ['VMAP', 'SPOT', 'spot', [[7, [1, 1, 5]]]],
            ['VMAP', 'RGB', 'paint', [[0, [1, 0.5, 0]]]],
            ['VMAP', 'PICK', 'lid', [[6, []]]],
            ['VMED', 'SUBV', 'Subdivision', [[[0, 1], [0.25]]]],
            ['VMAP', 'ODD', 'other', [[0, [1]]]],
          ],
          tags: { MATR: ['back', 'front'], PART: ['a', 'a', 'b'], PICK: ['', '', '', 'lid;all'] },
        }),
      },
    });
    const geometry = shapeOf(scene);
    expect([...geometry.points]).toEqual(points.flat());
    expect([...geometry.polygons.corners]).toEqual(faces.flat());
    const uvs = faces.flatMap((face, at) =>
      face.flatMap((point) =>
        point === 7 && at === 1 ? [0.5, 0.5] : [points[point][0], 1 - points[point][1] / 4],
      ),
    );
    expect([...byCorner(geometry, findMap(geometry, 'uv'))]).toEqual(uvs);
    expect(valuesOf(geometry, 'weight', 'heavy')).toEqual([0, 0, 0, 0.25, 0, 0, 0, 0]);
    expect(valuesOf(geometry, 'morph', 'push').slice(0, 3)).toEqual([1, 2, 3]);
    expect(valuesOf(geometry, 'morph', 'spot').slice(21)).toEqual([0, 0, 4]);
    expect(valuesOf(geometry, 'color').slice(0, 8)).toEqual([1, 0.5, 0, 1, 1, 1, 1, 1]);
    expect(valuesOf(geometry, 'set', 'lid').indexOf(1)).toBe(6);
    expect(valuesOf(geometry, 'set', 'lid polygons')).toEqual([0, 0, 0, 1, 0, 0]);
    expect(valuesOf(geometry, 'crease').filter(Boolean)).toEqual([2.5, 2.5]);
    const labelsOf = (name) =>
      valuesOf(geometry, 'tag', name).map((at) => findMap(geometry, 'tag', name).labels[at]);
    expect(labelsOf('material').slice(0, 3)).toEqual(['back', 'front', 'Default']);
    expect(labelsOf('part').slice(1, 4)).toEqual(['a', 'b', '']);
    expectClose([...byCorner(geometry, findMap(geometry, 'normal')).slice(0, 3)], [0, 0, -1]);
    expect(scene.warnings.join()).toMatch(/ODD +maps in VMAP are left out: box/);
  });

  test('only subdivision polygons are subdivided', async () => {
    const scene = await openModo({
      items: {
        box: box({ levels: 1 }, 'PSUB'),
        half: box({ levels: 1, polygons: { SUBD: faces.slice(0, 1), FACE: faces.slice(1) } }),
      },
    });
    // Catmull and Clark move a cube's corner to five ninths of the way from its centre.
    expectClose([...shapeOf(scene).points.slice(0, 3)], new Array(3).fill(0.5 - 5 / 18), 1e-6);
    expect(await measured(scene, 'box', 'polygons')).toEqual([24]);
    expect(await measured(scene, 'half', 'polygons')).toEqual([9]);
  });

  test('curves keep their kinds, and carry a path constraint', async () => {
    const line = [0, 1, 2, 3].map((z) => [1, 0, 2 * z]);
    const polygons = {
      HCRV: [[0, 1, 2, 3]],
      BCRV: [[0, 1, 2, 3]],
      LINE: [[0, 1, 2, 0]],
      FACE: [[0], [0, 1]],
    };
    const scene = await openModo({
      items: {
        box: { type: 'mesh', mesh: { points: line, polygons }, pos: [0, 1, 0] },
        path: { type: 'cmPathConstraint', values: { percent: 0.25, offset: 0.5 } },
        a: { type: 'locator' },
      },
      wires: ['box:mesh > path:mesh', 'path:matrixOutput > a:wposMatrix'],
    });
    expect([...shapeOf(scene).polygons.kinds]).toEqual([4, 3, 2 + 8, 1, 2]);
    expectClose(scene.get('a:worldMatrix').slice(12, 15), [1, 1, 4.5], 1e-5);
  });

  test('an instance has the shape of its source, and a place and visibility of its own', async () => {
    const scene = await openModo({
      items: {
        box: { ...box(), pos: [5, 0, 0], scl: [2, 2, 2], values: { visible: 'allOff' } },
        copy: { type: 'meshInst', links: [['source', 'box']] },
        lift: {
          type: 'translation',
          values: { type: 'core', 'pos.Y': 3 },
          links: [
            ['xfrmCore', 'copy'],
            ['source', 'box.pos'],
          ],
        },
      },
      actions: { scene: { 'box.scl:scl.X': { keys: [{ time: 0, value: 4 }] } } },
    });
    expect(await measured(scene, 'copy', 'min', 'max')).toEqual([
      [5, 3, 0],
      [6, 4, 1],
    ]);
    expect(scene.get('copy:worldVisible')).toBe(true);
  });

  test('cameras and lights keep their lenses and colours', async () => {
    const scene = await openModo({
      items: {
        eye: {
          type: 'camera',
          values: { focalLen: 0.1, apertureX: 0.04, apertureY: 0.02, projType: 'ortho' },
        },
        spot: { type: 'spotLight', values: { radiance: 7, cone: 1 } },
        tint: { type: 'lightMaterial', values: { 'lightCol.G': 0.5 }, links: [['parent', 'spot']] },
      },
    });
    const paths = [
      'eye:focalLength',
      'eye:filmHeight',
      'eye:aspect',
      'eye:projection',
      'spot:intensity',
      'spot:outerAngle',
      'spot:color',
    ];
    expect(paths.map(scene.get)).toEqual([0.1, 0.02, 2, 'orthographic', 7, 0.5, [1, 0.5, 1]]);
  });
});

describe('the shader tree', () => {
  const under = (parent, rank, type, values, ...links) => ({
    type,
    values,
    links: [['parent', parent, rank], ...links],
  });
  const paint = (red) => ({ 'diffCol.R': red, diffAmt: 0.5 });
  const tree = {
    render: { type: 'polyRender' },
    base: under('render', 0, 'advancedMaterial', paint(0.25)),
  };

  test('the topmost material that reaches a polygon wins, by tag, part, set or item', async () => {
    const masks = [
      [{ ptyp: 'Material', ptag: 'red' }, 0.5],
      [{ ptyp: 'Part', ptag: 'door' }, 0.75],
      [{ ptyp: 'Selection Set', ptag: 'lid' }, 1],
      [{ ptyp: 'Material', ptag: 'red', enable: int(0) }, 0],
      [{}, 0.125, ['shadeLoc', 'other']],
    ].flatMap(([values, red, ...links], at) => [
      [`mask${at}`, under('render', at + 1, 'mask', values, ...links)],
      [`paint${at}`, under(`mask${at}`, 0, 'advancedMaterial', paint(red))],
    ]);
    const tags = { MATR: ['red', 'red', 'red'], PART: ['', 'door', 'door'], PICK: ['', '', 'lid'] };
    const scene = await openModo({
      items: { box: box({ tags }), other: box(), ...tree, ...Object.fromEntries(masks) },
    });
    const redsOf = (id) =>
      materialsOf(scene, id).map(({ item }) => 2 * scene.get(`${item}:baseColor.R`));
    expect(redsOf('box')).toEqual([0.5, 0.75, 1, 0.25]);
    expect(redsOf('other')).toEqual([0.125]);
  });

  test('a layer blends over the colour, and a wired colour stays live', async () => {
    const scene = await openModo({
      items: {
        ...{ box: box(), ...tree, k: { type: 'cmMathBasic', values: { input1: 4 } } },
        wash: under('render', 1, 'constant', {
          effect: 'diffColor',
          opacity: 0.5,
          'color.R': 0.75,
        }),
      },
      wires: ['k:output > base:radiance'],
    });
    const [{ item }] = materialsOf(scene, 'box');
    expectClose(scene.get(`${item}:baseColor.R`), 0.25);
    await scene.run('channel.value 0.5 {base glow:vector.Y}');
    expect(scene.get(`${item}:emissive.G`)).toBe(2);
  });

  test('an image is found by its name, and exports as it is; a missing one can be relinked', async () => {
    const items = {
      box: box({ maps: [['VMAP', 'TXUV', 'Texture', all(([x, y]) => [x, y])]] }),
      ...tree,
      map: under(
        'render',
        1,
        'imageMap',
        { effect: 'diffColor' },
        ['shadeLoc', 'still'],
        ['shadeLoc', 'place'],
      ),
      still: { type: 'videoStill', values: { filename: 'C:\\Users\\someone\\wood.png' } },
      place: {
        type: 'txtrLocator',
        values: { projType: 'uv', uvMap: 'Texture', wrapU: 3, tileU: 'mirror' },
      },
    };
    const folder = temporaryFolder();
    const png = encode({ width: 1, height: 1, data: Uint8Array.of(200, 100, 50, 255) });
    writeFileSync(join(folder, 'a.lxo'), modoFile({ items }));
    const lacking = await open(join(folder, 'a.lxo'));
    expect(lacking.warnings.at(-1)).toMatch(/item "map".*wood\.png/);
    await expectValid((await exportScene(lacking, 'a.glb')).bytes);

    writeFileSync(join(folder, 'wood.png'), png);
    await lacking.run(`file.relink wood.png {${join(folder, 'wood.png')}}`);
    for (const scene of [lacking, await open(join(folder, 'a.lxo'))]) {
      const { bytes } = await exportScene(scene, 'a.glb');
      const { json } = await play(bytes);
      const { baseColorFactor, baseColorTexture } = json.materials[0].pbrMetallicRoughness;
      expect(Buffer.from(bytes).includes(Buffer.from(png))).toBe(true);
      expect([baseColorFactor[0], json.samplers[0].wrapS]).toEqual([0.5, 33648]);
      expect(baseColorTexture.extensions.KHR_texture_transform.scale).toEqual([3, 1]);
    }
  });
});

/** A box on two bones, the upper of which is posed away from where it was bound; and a morph before them. */
function skinned(folder) {
  const influence = (name, rank) => ({
    type: 'genInfluence',
    values: { type: 'mapWeight', name },
    links: [
      ['deformers', 'box'],
      ['deformTree', 'folder', rank],
    ],
  });
  const maps = [
    ['VMAP', 'WGHT', 'low', all(([, y]) => [(1 - y) / 2])],
    ['VMAP', 'WGHT', 'high', all(([, y]) => [y / 2])],
    ['VMAP', 'MORF', 'wide', [[7, [2, 0, 0]]]],
  ];
  return {
    items: {
      box: { ...box({ maps }), pos: [0, 0, 3] },
      hip: { type: 'locator', rot: [0.5, 0, 0], links: [['deformers', 'i1']] },
      neck: { type: 'locator', pos: [0, 1, 0], rot: [0, 0, 0], links: [['deformers', 'i2']] },
      ...{ i1: influence('low', 0), i2: influence('high', 1), scene: { type: 'scene' } },
      folder: { type: folder, links: [['deformTree', 'scene', 0]] },
      wide: {
        type: 'morphDeform',
        values: { mapName: 'wide', strength: 0 },
        links: [
          ['deformers', 'box'],
          ['deformTree', 'scene', 1],
        ],
      },
    },
    actions: {
      scene: {
        'neck.rot:rot.Z': { keys: [0, 1].map((time) => ({ time, value: (Math.PI / 2) * time })) },
        'wide:strength': 0.5,
      },
    },
  };
}

describe('deformers', () => {
  test('at rest the mesh is undeformed; posed, it is morphed and then follows its bones', async () => {
    const scene = await openModo(skinned('deformGroup'));
    scene.setTime(1);
    expectClose([...shapeOf(scene).points.slice(21)], [0, 3, 1], 1e-6);
    expectClose([...shapeOf(scene).points.slice(3, 6)], [1, 0, 0], 1e-6);

    const { bytes } = await exportScene(scene, 'a.glb');
    await expectValid(bytes);
    const played = await play(bytes);
    played.seek(1);
    const mesh = played.scene.getObjectByProperty('isSkinnedMesh', true);
    const corners = Array.from({ length: mesh.geometry.attributes.position.count }, (_, at) =>
      mesh.localToWorld(mesh.getVertexPosition(at, new Vector3())),
    );
    expectClose(
      Math.min(...corners.map((corner) => corner.distanceTo(new Vector3(0, 3, 4)))),
      0,
      1e-4,
    );

    await scene.run('action.setup 1');
    expectClose([...shapeOf(scene).points], points.flat(), 1e-6);
  });

  test('outside a normalizing folder, a weight of a half moves a point half the way', async () => {
    const scene = await openModo(skinned('deformFolder'));
    scene.setTime(1);
    expectClose([...shapeOf(scene).points.slice(21)], [1, 2, 1], 1e-6);
  });

  test('an influence may go by the whole mesh, a tag or a weight container', async () => {
    const maps = [['VMAP', 'WGHT', '__item_holder', [[0, [0.5]]]]];
    for (const [values, target, lifts] of [
      [{ type: 'all' }, 'box', [1, 1]],
      [{ type: 'ptagMaterial', name: 'front' }, 'box', [0, 1]],
      [{}, 'holder', [0.5, 0]],
    ]) {
      const scene = await openModo({
        items: {
          box: box({ maps, tags: { MATR: ['', 'front'] } }),
          hand: { type: 'locator', pos: [0, 0, 0], links: [['deformers', 'pull']] },
          pull: { type: 'genInfluence', values, links: [['deformers', target]] },
          holder: { type: 'weightContainer', links: [['deformers', 'box']] },
        },
        actions: { scene: { 'hand.pos:pos.Y': 1 } },
      });
      expect([0, 4].map((point) => shapeOf(scene).points[3 * point + 1])).toEqual(lifts);
    }
  });
});

describe('damaged files', () => {
  const { items, actions } = skinned('deformGroup');
  const sound = modoFile({
    actions,
    items: {
      ...items,
      rig: {
        type: 'group',
        tags: { GTYP: 'assembly' },
        user: [{ name: 'k', type: 'angle' }],
        links: [['itemGroups', 'aim']],
      },
      aim: { type: 'cmDirectionConstraint', links: [['schmItem', 'shown']] },
      shown: { type: 'schmNode', tags: { NPOS: 'x=1.0 y=2.0' }, links: [['schmItem', 'rig']] },
      copy: {
        type: 'meshInst',
        links: [
          ['source', 'box'],
          ['parent', 'hip'],
        ],
      },
      render: { type: 'polyRender' },
      base: { type: 'advancedMaterial', values: { rough: 0.5 }, links: [['parent', 'render']] },
    },
    wires: [
      'rig:k > aim:roll',
      'hip:wposMatrix > aim:matrixInput',
      'aim:matrixOutput > hip:wrotMatrix',
    ],
  });

  test('one that is cut anywhere says so', async () => {
    for (let length = 10; length < sound.length; length += 7)
      await expect(open(sound.subarray(0, length))).rejects.toThrow(
        /FORM at byte 0 needs \d+ bytes and has \d+, so the file is cut short/,
      );
  });

  test('an error names the place and the cause', async () => {
    const broken = modoFile({ items: { box: box({ polygons: { FACE: [[0, 1, 8]] } }) } });
    await expect(open(broken)).rejects.toThrow(
      /^the given bytes: the mesh "box": POLS at byte \d+: it names point 8, and there are 8$/,
    );
    await expect(open(modoFile({ items: {}, encoding: 9 }))).rejects.toThrow(
      /ENCO at byte 12: there is no text encoding 9/,
    );
    const path = join(temporaryFolder(), 'a.LXO');
    writeFileSync(path, 'not a scene');
    await expect(open(path)).rejects.toThrow(/a\.LXO: not a Modo file/);
  });

  test('a form within the form is read, and one too deep is refused', async () => {
    const inner = [...modoFile({ items: { a: { type: 'locator' } }, kind: 'LXPR' })];
    expect((await openModo({ items: {}, more: inner })).items()).toHaveLength(1);
    const deep = new Array(9).fill().reduce((bytes) => chunk('FORM', u4(0), bytes), []);
    await expect(openModo({ items: {}, more: deep })).rejects.toThrow(/more than 8 deep/);
  });

  test('seeded mutations open and evaluate, or are refused as bad input', async () => {
    let [state, opened] = [Number(process.env.SEED ?? 9), 0];
    const below = (count) => (state = (state * 48271) % 2147483647) % count;
    const rounds = Number(process.env.ROUNDS ?? 250);
    for (let round = 0; round < rounds; round++) {
      const bytes = sound.slice();
      for (let count = 1 + below(3); count--;) {
        const at = 12 + below(bytes.length - 12);
        bytes[at] = [0, 255, 127, below(24), bytes[at] + 1, bytes[below(bytes.length)]][below(6)];
      }
      const scene = await open(bytes).catch((error) => {
        // Whatever else goes wrong is wrapped as an InputError too, so it is the first cause that counts.
        while (error.cause) error = error.cause;
        expect(error, `round ${round}: ${error.stack}`).toBeInstanceOf(InputError);
      });
      opened += Number(Array.isArray(scene?.diagnostics()));
    }
    expect(opened / rounds).toSatisfy((share) => share > 0.1 && share < 0.9);
  });
});
