import Papa from 'papaparse';
import { Group, Matrix4, Vector3 } from 'three';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { expect, test } from 'vitest';
import { exportScene } from '../../src/index.ts';
import { showScene } from '../../src/three.ts';
import { expectValid, play } from '../support/gltf.js';
import { burst, filter, G, item, particlesAt, simulation } from '../support/particles.js';
import { build, expectClose, open } from '../support/scenes.js';

const copies = (source, values = {}) =>
  [
    item('cube', 'shape'),
    item('mesh', 'brick', { geometry: 'shape:geometry', visible: false }),
    item('replicator', 'copies', {
      particles: `${source}:particles`,
      prototypes: 'brick:item',
      ...values,
    }),
    'scene.range start:0 end:2',
  ].join('\n');

async function exported(scene) {
  const { bytes } = await exportScene(scene, 'out.glb');
  await expectValid(bytes);
  return play(bytes);
}

/** The first corner of every triangle that is drawn, in the world, as sorted lists of coordinates. */
function cornersOf(root) {
  root.updateMatrixWorld(true);
  const corners = [];
  root.traverseVisible(({ isMesh, geometry, matrixWorld, instanceMatrix, count }) => {
    for (let copy = 0; isMesh && copy < (instanceMatrix ? count : 1); copy++) {
      const matrix = matrixWorld
        .clone()
        .multiply(
          instanceMatrix ? new Matrix4().fromArray(instanceMatrix.array, 16 * copy) : new Matrix4(),
        );
      for (let at = 0; matrix.determinant() && at < geometry.index.count; at += 3) {
        corners.push(
          new Vector3()
            .fromBufferAttribute(geometry.attributes.position, geometry.index.getX(at))
            .applyMatrix4(matrix),
        );
      }
    }
  });
  return [...'xyz'].flatMap((axis) => corners.map((corner) => corner[axis]).sort((a, b) => a - b));
}

const viewOf = (scene) => showScene(scene, new Group()).object;

test('moving replicas are nodes that follow their particles, and are hidden while not alive', async () => {
  const scene = await simulation(
    { ageMax: 0.75 },
    filter('radialEmitter', 'emitter', { rate: 4, speed: 5, spread: 0 }),
    copies('sim', { pos: '3 0 0', size: 0.5 }),
  );
  const player = await exported(scene);
  expect(scene.warnings).toEqual([]);
  for (let frame = 0; frame <= 48; frame++) {
    player.seek(frame / 24);
    for (let id = 0; id < 8; id++) {
      const [{ position, scale, parent }] = player.named(`copies ${id}`);
      const age = (frame - 6 * (id + 1)) / 24;
      const isAlive = age >= 0 && age < 0.75;
      expect(scale.x, `replica ${id} at frame ${frame}`).toBe(isAlive ? 0.5 : 0);
      if (isAlive)
        expectClose([parent.position.x, position.y], [3, 5 * age - (G * age * age) / 2], 2e-4);
    }
  }
});

test.each([
  ['still', item('pointGrid', 'source', { countX: 3, countZ: 4 }), true],
  [
    'moving',
    [
      item('particleSim', 'source', { ageMax: 1 }),
      filter('radialEmitter', 'emitter', { rate: 20 }, 'source'),
    ].join('\n'),
    false,
  ],
])(
  '%s replicas of several prototypes export as the viewport draws them',
  async (_, source, isInstanced) => {
    const scene = await build(
      [
        source,
        copies('source', {
          rot: '10 20 30',
          sizeSpread: 0.5,
          rotSpread: '20 180 0',
          align: 'velocity',
        }),
        item('mesh', 'arm', {
          geometry: 'shape:geometry',
          pos: '5 1 0',
          scl: '-1 2 1',
          rot: '0 0 20',
          visible: false,
        }),
        item('mesh', 'hand', { geometry: 'shape:geometry', pos: '0 1 0', rot: '0 0 45' }),
        'item.parent hand arm',
        'channel.link add {arm:item} {copies:prototypes}',
      ].join('\n'),
    );
    const [player, view] = [await exported(scene), viewOf(scene)];
    expect(player.json.extensionsUsed?.includes('EXT_mesh_gpu_instancing') ?? false).toBe(
      isInstanced,
    );
    for (const time of [0.5, 1.625]) {
      scene.setTime(time);
      player.seek(time);
      expect(cornersOf(view).length).toBeGreaterThan(300);
      expectClose(cornersOf(player.scene), cornersOf(view), 1e-3);
    }
  },
);

test('a particle picks its prototype, and velocity turns it', async () => {
  const scene = await simulation(
    {},
    burst(5, { speed: 2, spread: 0, rot: '0 0 -90' }),
    item('particle', 'p'),
    filter('particleOperator', 'operator', { stage: 'birth', prototype: 'p:id' }),
    copies('sim', { align: 'velocity' }),
    item('mesh', 'other', { geometry: 'shape:geometry' }),
    'channel.link add {other:item} {copies:prototypes}',
  );
  const meshes = showScene(scene, new Group()).objectOf('copies').children;
  expect(meshes.map(({ count }) => count)).toEqual([3, 2]);
  expectClose([...meshes[0].instanceMatrix.array.slice(4, 7)], [1, 0, 0], 1e-6);
});

test('past the stated count, replicas are left out with a warning', async () => {
  const scene = await simulation({}, burst(10_050), copies('sim'), 'scene.range start:0 end:0.04');
  const { nodes } = JSON.parse(
    new TextDecoder().decode((await exportScene(scene, 'out.gltf')).bytes),
  );
  expect(nodes.filter(({ mesh }) => mesh !== undefined)).toHaveLength(10_000);
  expect(scene.warnings).toEqual([
    expect.stringMatching(/only the first 10000 moving replicas.*copies/),
  ]);
});

test('instances open again', async () => {
  const scene = await build(
    [item('pointGrid', 'grid'), copies('grid', { rotSpread: '0 90 0' })].join('\n'),
  );
  const reopened = await open((await exportScene(scene, 'out.glb')).bytes);
  expectClose(cornersOf(viewOf(reopened)), cornersOf(viewOf(scene)), 1e-5);
});

const spray = () =>
  simulation({}, burst(50, { color: '1 0.2159 0' }), 'item.name {=1+1, "a"} item:sim');

test('a frame exports as glTF points, as PLY and as CSV', async () => {
  const scene = await spray();
  const particles = particlesAt(scene, 0.5);
  const positions = particles.flatMap(({ pos }) => pos);

  const { geometry, isPoints } = (await exported(scene)).nodes.find((node) => node.geometry);
  expect([isPoints, [...geometry.attributes.position.clone().array]]).toEqual([true, positions]);
  expect(scene.warnings).toEqual([expect.stringMatching(/points cannot move.*0.5 s/)]);

  const { attributes } = new PLYLoader().parse((await exportScene(scene, 'out.ply')).bytes.buffer);
  expect([...attributes.position.array]).toEqual(positions);
  expectClose(
    [0, 1, 2].map((part) => attributes.color.getComponent(0, part)),
    [1, 0.2159, 0],
    4e-3,
  );

  const text = new TextDecoder().decode((await exportScene(scene, 'out.csv')).bytes);
  const rows = Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  expect(rows.flatMap((row) => [...'XYZ'].map((axis) => Math.fround(row[`pos.${axis}`])))).toEqual(
    positions,
  );
  expect(rows[7]).toMatchObject({ source: `'=1+1, "a"`, id: 7, age: 0.5 });
});

test('a scene without particles is refused as a table', async () => {
  await expect(exportScene(await build(), 'out.ply')).rejects.toThrow(/out.ply: .*shows none/);
});

test('the view drops the points of a simulation that has lost its emitter', async () => {
  const scene = await spray();
  const view = showScene(scene, new Group());
  const drawn = () => view.objectOf('sim')?.children[0].material.particles.count.value;
  expect(drawn()).toBe(50);
  await scene.run('item.delete item:emitter');
  expect(drawn()).toBe(0);
  await scene.run(`app.undo\n${copies('sim')}`);
  expect(drawn()).toBeUndefined();
});
