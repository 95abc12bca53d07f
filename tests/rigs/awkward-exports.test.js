// Every format that Rigwire writes, of things under a parent that mirrors, stretches or shears.
// three.js's own loaders read the files where it has one.

import { Matrix3, Matrix4, Mesh, Triangle, Vector3 } from 'three';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import {
  axisOf,
  expectAlong,
  expectAt,
  meshOf,
  PARENTS,
  setAll,
  turnAbout,
} from '../support/awkward.js';
import { expectValid, play } from '../support/gltf.js';
import { deformer, shown } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { locator, moving, rig } from '../support/rigs.js';
import { build, expectClose, open } from '../support/scenes.js';

const text = (bytes) => new TextDecoder().decode(bytes);
const bufferOf = (bytes) => new Uint8Array(bytes).buffer;
const reopened = async (bytes) => shown(await open(bytes));

async function played(bytes, time = 0) {
  await expectValid(bytes);
  const player = await play(bytes);
  player.seek(time);
  return player.scene;
}

/** A JSON glTF and its one buffer, put into a GLB. */
function packed(bytes, assets) {
  const json = JSON.parse(text(bytes));
  const { uri } = json.buffers[0];
  const data = assets?.get(decodeURI(uri)) ?? Buffer.from(uri.split(',')[1], 'base64');
  delete json.buffers[0].uri;
  const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer);
  const chunk = (type, body, filler) => {
    const padded = Buffer.concat([body, Buffer.alloc(-body.length & 3, filler)]);
    return Buffer.concat([words(padded.length, type), padded]);
  };
  const chunks = Buffer.concat([
    chunk(0x4e4f534a, Buffer.from(JSON.stringify(json)), 32),
    chunk(0x4e4942, data, 0),
  ]);
  return new Uint8Array(Buffer.concat([words(0x46546c67, 2, 12 + chunks.length), chunks]));
}

const READERS = {
  '.glb': (bytes) => played(bytes),
  '.gltf': (bytes, assets) => played(packed(bytes, assets)),
  '.obj': (bytes) => new OBJLoader().parse(text(bytes)),
  '.ply': (bytes) => new Mesh(new PLYLoader().parse(bufferOf(bytes))),
  '.stl': (bytes) => new Mesh(new STLLoader().parse(bufferOf(bytes))),
  '.json': reopened,
  '.zip': reopened,
  '.html': (bytes) =>
    reopened(new Uint8Array(Buffer.from(/id="scene">([^<]*)/.exec(text(bytes))[1], 'base64'))),
};
const fileNamed = (extension) =>
  (({ '.ply': 'a.mesh', '.json': 'a.rigwire', '.zip': 'a.rigwire' })[extension] ?? 'a') + extension;
/** A table of particles has a test of its own below, and a sound has no place. */
const WITHOUT_MESHES = ['.csv', '.wav'];

test('every format has a case', async () => {
  const refusal = await exportScene(await build(), 'a.unknown').catch(({ message }) => message);
  const extensions = /\((.*)\)/
    .exec(refusal)[1]
    .split(' ')
    .map((name) => /\.\w+$/.exec(name)[0]);
  expect([...new Set(extensions)].sort()).toEqual(
    [...Object.keys(READERS), ...WITHOUT_MESHES].sort(),
  );
});

/** As a graphics card gets them from three.js: in the world, and counterclockwise from the front. */
function facesOf(root) {
  const faces = [];
  root.updateMatrixWorld(true);
  root.traverseVisible((object) => {
    if (!object.isMesh) return;
    const { index, attributes, morphAttributes } = object.geometry;
    const order = index?.array ?? [...Array(attributes.position.count).keys()];
    for (let copy = 0; copy < (object.isInstancedMesh ? object.count : 1); copy++) {
      const matrix = object.matrixWorld.clone();
      if (object.isInstancedMesh)
        matrix.multiply(new Matrix4().fromArray(object.instanceMatrix.array, 16 * copy));
      const pointAt = (vertex) =>
        object.getVertexPosition(vertex, new Vector3()).applyMatrix4(matrix);
      const normalAt = (vertex) => {
        const normal = new Vector3().fromBufferAttribute(attributes.normal, vertex);
        morphAttributes.normal?.forEach((offsets, target) =>
          normal.addScaledVector(
            new Vector3().fromBufferAttribute(offsets, vertex),
            object.morphTargetInfluences[target],
          ),
        );
        if (object.isSkinnedMesh)
          object
            .applyBoneTransform(vertex, normal)
            .sub(object.applyBoneTransform(vertex, new Vector3()));
        return normal.applyNormalMatrix(new Matrix3().getNormalMatrix(matrix));
      };
      for (let at = 0; at < order.length; at += 3) {
        const vertices = [...order.slice(at, at + 3)];
        if (object.matrixWorld.determinant() < 0) vertices.reverse();
        faces.push({
          triangle: new Triangle(...vertices.map(pointAt)),
          normals: attributes.normal ? vertices.map(normalAt) : [],
        });
      }
    }
  });
  return faces;
}

/** It is the unit cube, moved by this matrix, with its faces and normals pointing outwards. */
function expectCube(root, matrix, hasExactNormals = true) {
  const faces = facesOf(root);
  const inverse = matrix.clone().invert();
  let volume = 0;
  for (const { triangle, normals } of faces) {
    const { a, b, c } = triangle;
    volume += a.dot(b.clone().cross(c)) / 6;
    for (const corner of [a, b, c])
      expectClose([...corner.clone().applyMatrix4(inverse)].map(Math.abs), [0.5, 0.5, 0.5], 1e-4);
    for (const normal of hasExactNormals ? normals : [])
      expectAlong(normal, triangle.getNormal(new Vector3()), 1e-4);
  }
  expect(faces).toHaveLength(12);
  expectClose(volume, Math.abs(matrix.determinant()), 1e-4);
}

const TURN = turnAbout([1, 0, 0], 70);
const cube = (parent, values) => meshOf('mesh', ['cube'], parent, values);
const SKINNED = [cube('top'), locator('bone', {}, 'top'), 'skin.bind items:{mesh bone}'];
const REPLICATED = [
  cube(undefined, { visible: 0, rot: '70 0 0' }),
  item('pointGrid', 'one', { countX: 1, countZ: 1 }),
  item('replicator', 'copies', { particles: 'one:particles', prototypes: 'mesh:item' }),
  'item.parent copies top',
];

/** Each shows a cube at this place in the parent. The parent takes its shape once they are rigged. */
const SUBJECTS = {
  'a mesh': [cube('top', { rot: '70 0 0' }), TURN],
  'a skin': [SKINNED, new Matrix4()],
  'a posed skin': [[SKINNED, setAll('bone', { rot: '70 0 0' })], TURN],
  'a morph under a skin': [
    [
      cube('top'),
      meshOf('large', ['cube', { size: 3 }], undefined, { visible: 0 }),
      'deformer.add morph items:{mesh large} name:grow',
      setAll('grow', { strength: 0.5 }),
      SKINNED.slice(1),
    ],
    new Matrix4().makeScale(2, 2, 2),
  ],
  'a deformed mesh': [
    [cube('top'), deformer('transformDeformer', 'own', { turn: '70 0 0' }), 'item.parent own mesh'],
    TURN,
  ],
  'a replica': [REPLICATED, TURN],
};

describe.each(PARENTS)('under a parent that is $kind', (parent) => {
  const sceneOf = (commands) => rig(locator('top'), commands, setAll('top', parent.values));

  test.each(Object.keys(SUBJECTS))('%s, in the viewport and in every format', async (subject) => {
    const [commands, local] = SUBJECTS[subject];
    const scene = await sceneOf(commands);
    const world = parent.matrix.clone().multiply(local);
    expectCube(shown(scene), world);
    for (const [extension, read] of Object.entries(READERS)) {
      const { bytes, assets } = await exportScene(scene, fileNamed(extension));
      // three.js turns a skin's normals as it does directions, which is right only for joints that move rigidly.
      const isStrained =
        subject === 'a posed skin' && /gl/.test(extension) && !/ in /.test(parent.kind);
      expectCube(await read(bytes, assets), world, !isStrained);
    }
  });

  test('a skin whose mesh is opened again from glTF faces outwards', async () => {
    const { bytes } = await exportScene(await sceneOf(SKINNED), 'a.glb');
    expectCube(await reopened(bytes), parent.matrix);
  });

  test('a camera and a light in glTF stand and point as they do in the scene', async () => {
    const things = ['camera', 'spotLight'].map((type) => [
      item(type, type, { rot: '70 0 0', pos: '1 2 3' }),
      `item.parent ${type} top`,
    ]);
    const root = await played((await exportScene(await sceneOf(things), 'a.glb')).bytes);
    const world = parent.matrix.clone().multiply(TURN.clone().setPosition(1, 2, 3));
    for (const flag of ['isCamera', 'isSpotLight']) {
      const { matrixWorld } = root.getObjectByProperty(flag, true);
      expectAt(axisOf(matrixWorld, 3), axisOf(world, 3), 1e-5);
      expectAlong(axisOf(matrixWorld, 2), axisOf(world, 2), 1e-5);
    }
  });

  test("a table of particles says that it leaves out their replicator's place", async () => {
    const scene = await sceneOf(REPLICATED);
    await exportScene(scene, 'a.csv');
    expect(scene.warnings).toEqual([expect.stringMatching(/copies.* moves its replicas/)]);
  });

  test('particles on a mesh are written at their places in the world', async () => {
    const scene = await sceneOf([
      cube('top'),
      item('meshPoints', 'corners', { surface: 'mesh:surface' }),
    ]);
    const [head, ...rows] = text((await exportScene(scene, 'a.csv')).bytes)
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const first = head.findIndex((name) => /^(pos\.)?x$/i.test(name));
    const { position } = new PLYLoader().parse(
      bufferOf((await exportScene(scene, 'a.ply')).bytes),
    ).attributes;
    expect(rows).toHaveLength(8);
    rows.forEach((row, at) => {
      for (const point of [
        new Vector3(...row.slice(first, first + 3).map(Number)),
        new Vector3().fromBufferAttribute(position, at),
      ])
        expectClose(
          [...point.applyMatrix4(parent.matrix.clone().invert())].map(Math.abs),
          [0.5, 0.5, 0.5],
          1e-5,
        );
    });
  });
});

test('a skin faces outwards in glTF on both sides of a mirror that is animated', async () => {
  const scene = await rig(locator('top'), SKINNED, 'scene.range 0 1', moving('top:scl.X', 1, -1));
  const { bytes } = await exportScene(scene, 'a.glb');
  for (const [time, scale] of [
    [0, 1],
    [1, -1],
  ])
    expectCube(await played(bytes, time), new Matrix4().makeScale(scale, 1, 1));
});

describe.each([
  ['joints', 'bone', new Matrix4().makeScale(1, -1, 1)],
  ['mesh', 'mesh', new Matrix4()],
])('a skin with only its %s mirrored', (_, id, world) => {
  test('faces outwards in the viewport and in every format', async () => {
    const scene = await rig(locator('top'), SKINNED, setAll(id, { scl: '1 -1 1' }));
    expectCube(shown(scene), world);
    for (const [extension, read] of Object.entries(READERS)) {
      const { bytes, assets } = await exportScene(scene, fileNamed(extension));
      expectCube(await read(bytes, assets), world);
    }
    expectCube(await reopened((await exportScene(scene, 'a.glb')).bytes), world);
  });

  test('has the mirror image of normals that lean', async () => {
    const scene = await rig(
      locator('top'),
      meshOf('mesh', ['cone'], 'top'),
      SKINNED.slice(1),
      deformer('transformDeformer', 'after', { turn: '0 0 0' }),
    );
    const normalsOf = (matrix) =>
      facesOf(shown(scene)).map(({ normals }) => [
        ...normals.reduce((sum, normal) => sum.add(normal)).applyMatrix4(matrix),
      ]);
    const sorted = (rows) =>
      rows.map((row) => new Vector3(...row).dot(new Vector3(1, 3, 7))).sort((a, b) => a - b);
    const expected = sorted(normalsOf(world));
    await scene.run(setAll(id, { scl: '1 -1 1' }).join('\n'));
    expectClose(sorted(normalsOf(new Matrix4())), expected, 1e-4);
  });
});

test('a mirror that is keyed on a skinned mesh alone changes nothing in glTF', async () => {
  const scene = await rig(locator('top'), SKINNED, 'scene.range 0 1', moving('mesh:scl.X', 1, -2));
  const { bytes } = await exportScene(scene, 'a.glb');
  expectCube(await played(bytes, 1), new Matrix4());
  expect(scene.warnings).toEqual([]);
});

test.each([
  ['a skin', []],
  ['a sequence', deformer('push', 'after', { distance: 0 })],
])(
  '%s whose joints alone are mirrored for a while still moves, with a warning',
  async (_, more) => {
    const scene = await rig(
      locator('top'),
      SKINNED,
      more,
      'scene.range 0 1',
      moving('bone:scl.X', 1, -2),
    );
    const { bytes } = await exportScene(scene, 'a.glb');
    expect(scene.warnings).toEqual([expect.stringMatching(/inside out/)]);
    expectClose(Math.abs(facesOf(await played(bytes, 1))[0].triangle.a.x), 1, 1e-4);
  },
);
