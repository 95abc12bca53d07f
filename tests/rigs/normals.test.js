// A deformer that moves a mesh rigidly turns its normals exactly, whichever way they lean from their faces.

import { Matrix4, Vector3 } from 'three';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { describe, expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { createGeometry, KIND, moved } from '../../src/geometry/geometry.ts';
import { pointNormalsOf, settled } from '../../src/geometry/normals.ts';
import { transformPoints } from '../../src/geometry/transform.ts';
import { expectAlong, expectAt, setAll, turnAbout } from '../support/awkward.js';
import { play } from '../support/gltf.js';
import { deformer, mapOf, shown } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { above, filmOf } from '../support/rendering.js';
import { locator, moving } from '../support/rigs.js';
import { bytesOf, expectClose, hasSamples, open, SAMPLES } from '../support/scenes.js';

const POINTS = [0, 0, 0, 1, 0, 0.2, 1.1, 0.1, -1, 0, 0, -1];
const LEANING = [
  [3, 5, 1],
  [-1, 1, 0],
  [0, 1, 0],
  [0.5, -1, 2],
].flatMap((way) => [...new Vector3(...way).normalize()]);

describe.each([
  ['a face', { corners: [0, 1, 2, 3], starts: 4 }],
  ['two faces back to back', { corners: [0, 1, 2, 3, 3, 2, 1, 0], starts: 4 }],
  ['a face and a point that is on none', { corners: [0, 1, 2], starts: 3 }],
  ['a line', { corners: [0, 1, 2, 3], starts: 4, kinds: KIND.polyline }],
  ['a cloud', { corners: [0, 1, 2, 3], starts: 4, kinds: KIND.dots }],
])('%s', (_, { corners, ...rest }) => {
  const geometry = createGeometry({
    ...rest,
    points: Float32Array.from(POINTS),
    corners: Uint32Array.from(corners),
    maps: [{ kind: 'normal', name: 'normal', domain: 'point', values: Float32Array.from(LEANING) }],
  });

  test.each([
    [[0, 1, 0], 0],
    [[0, 1, 0], 90],
    [[1, 0, 0], 180],
    [[1, 2, -3], 133],
  ])('turned about %j by %d°, scaled and moved', (axis, degrees) => {
    const turn = turnAbout(axis, degrees);
    const motion = new Matrix4().makeScale(3, 3, 3).multiply(turn).setPosition(1, 2, 3);
    const shape = moved(geometry, transformPoints(geometry.points, motion.elements));
    const expected = transformPoints(Float32Array.from(LEANING), turn.elements);
    expectAt(mapOf(settled(shape), 'normal').values, expected, 1e-5);
    if (rest.kinds) expectAt(pointNormalsOf(shape), expected, 1e-5);
  });
});

/** A floor whose normals all lean towards X. */
async function leaningFloor(...commands) {
  const lines = [
    'v -9 0 9',
    'v 9 0 9',
    'v 9 0 -9',
    'v -9 0 -9',
    'vn 0.6 0.8 0',
    'f 1//1 2//1 3//1 4//1',
  ];
  const scene = await open(bytesOf(lines.join('\n')));
  const { id } = [...scene.composed.items.values()].find(({ type }) => type === 'mesh');
  await scene.run(commands.flat(Infinity).join('\n').replaceAll('FLOOR', id));
  return scene;
}

const TURNED = new Vector3(0, 0.8, -0.6);
const firstMesh = (root) => root.getObjectByProperty('isMesh', true);
const firstNormal = ({ normal }) => new Vector3().fromBufferAttribute(normal, 0);

test('a skin turns them alike for the viewport, the tracer, a constraint and an export', async () => {
  const scene = await leaningFloor(
    locator('bone'),
    'skin.bind items:{{FLOOR} bone}',
    setAll('bone', { rot: '0 90 0' }),
    above(1),
    locator('rider'),
    'constraint.add geometry items:{rider {FLOOR}}',
  );
  expectAlong(firstNormal(firstMesh(shown(scene)).geometry.attributes), TURNED, 1e-6);
  expectAt(scene.channel('rider:worldMatrix').get().slice(4, 7), TURNED, 1e-6);
  const film = await filmOf(scene, { samples: 1, outputs: 'color normal' });
  expectAt(film.at(4, 4, 'normal'), TURNED, 1e-4);
  const { bytes } = await exportScene(scene, 'a.obj');
  const read = new OBJLoader().parse(new TextDecoder().decode(bytes));
  expectAlong(firstNormal(firstMesh(read).geometry.attributes), TURNED, 1e-6);
});

test('the morph targets of a glTF sequence hold them', async () => {
  const scene = await leaningFloor(
    'scene.range 0 1',
    deformer('transformDeformer', 'spin', {}, 'FLOOR'),
    moving('spin:turn.Y', 0, 90),
  );
  const player = await play((await exportScene(scene, 'a.glb')).bytes);
  player.seek(1);
  const { geometry, morphTargetInfluences } = firstMesh(player.scene);
  const normal = geometry.morphAttributes.normal.reduce(
    (sum, offsets, at) =>
      sum.addScaledVector(firstNormal({ normal: offsets }), morphTargetInfluences[at]),
    firstNormal(geometry.attributes),
  );
  expectAlong(normal, TURNED, 1e-3);
});

test('a stretch keeps the normals of a sphere at right angles to it', async () => {
  const scene = await leaningFloor(
    item('sphere', 'ball'),
    item('mesh', 'egg', { geometry: 'ball:geometry' }),
    deformer('transformDeformer', 'pull', { stretch: '1 1.5 1', turn: '0 70 0' }, 'egg'),
  );
  const { position, normal } = shown(scene).getObjectsByProperty('isMesh', true).at(-1)
    .geometry.attributes;
  for (let vertex = 0; vertex < position.count; vertex++) {
    const gradient = new Vector3()
      .fromBufferAttribute(position, vertex)
      .divide(new Vector3(1, 2.25, 1));
    expect(new Vector3().fromBufferAttribute(normal, vertex).angleTo(gradient)).toBeLessThan(0.03);
  }
});

test.skipIf(!hasSamples)(
  "those of Khronos's RiggedSimple follow a quarter turn of its joint",
  async () => {
    const scene = await open(`${SAMPLES}gltf/RiggedSimple.glb`);
    await scene.run('channel.value {90 0 0} {node 4:rot}');
    const mesh = firstMesh(shown(scene));
    shown(scene).updateMatrixWorld(true);
    const second = new Vector3().fromBufferAttribute(mesh.geometry.attributes.normal, 1);
    expectClose([...second.transformDirection(mesh.matrixWorld)], [0.149, -0.75, -0.644], 2e-3);
  },
);
