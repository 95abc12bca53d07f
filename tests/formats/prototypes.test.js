// What moves within a replicator's prototype moves in its export, and motion has a limit.

import { Vector3 } from 'three';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate/evaluator.ts';
import { bake } from '../../src/formats/gltf/bake.ts';
import { exportScene } from '../../src/index.ts';
import { expectValid, play } from '../support/gltf.js';
import { filter, item, key } from '../support/particles.js';
import { build, expectClose, valueAt } from '../support/scenes.js';

const ROW = item('pointGrid', 'spots', { countX: 3, countZ: 1, spacing: '2 2 2' });
const family = (source, ...commands) =>
  build(
    [
      'scene.range 0 1\nitem.create cube box',
      item('mesh', 'top', { geometry: 'box:geometry', visible: 0, pos: '7 7 7' }),
      item('mesh', 'kid', { geometry: 'box:geometry' }),
      'item.parent kid top',
      source,
      item('replicator', 'copies', { particles: 'spots:particles', prototypes: 'top:item' }),
      ...commands,
    ].join('\n'),
  );
const RISE = `${key('kid:pos.Y', 0, 0)}\n${key('kid:pos.Y', 1, 4)}`;

/** Where a point of each copy of `kid` is at a time, as three.js plays the export. */
async function exported(scene) {
  const { bytes } = await exportScene(scene, 'scene.glb');
  await expectValid(bytes);
  const player = await play(bytes);
  const pointsAt = (time, point = [0, 0, 0]) => {
    player.seek(time);
    const found = [];
    player.named('copies')[0].traverse((object) => {
      if (object.isMesh && /^kid/.test(object.name))
        found.push(object.localToWorld(new Vector3(...point)).toArray());
    });
    return found.sort((a, b) => a[0] - b[0]).flat();
  };
  return { pointsAt, json: player.json };
}
const inRow = (x, y, z) => [-2, 0, 2].flatMap((place) => [place + x, y, z]);

test('a child that moves does so in each replica, by one set of keys', async () => {
  const scene = await family(ROW, RISE);
  const { pointsAt, json } = await exported(scene);
  for (const time of [0, 0.37, 1]) expectClose(pointsAt(time), inRow(0, 4 * time, 0), 2e-4);
  // One sampler is the hidden original's.
  expect([json.animations[0].samplers.length, scene.warnings]).toEqual([2, []]);
});

test('it is sheared under a mirrored, stretched prototype', async () => {
  const scene = await family(
    ROW,
    'channel.value {-0.5 3 1} {top:scl}',
    key('kid:rot.Z', 0, 0),
    key('kid:rot.Z', 1, 90),
  );
  const { pointsAt } = await exported(scene);
  for (const time of [0, 0.41, 1]) {
    const angle = (time * Math.PI) / 2;
    expectClose(
      pointsAt(time, [1, 0, 0]),
      inRow(-0.5 * Math.cos(angle), 3 * Math.sin(angle), 0),
      2e-3,
    );
  }
});

test('it moves under an action, and in replicas that move themselves', async () => {
  const falling = `${item('particleSim', 'spots', { gravity: '0 0 2' })}\n${filter('radialEmitter', 'jet', { rate: 0, burst: 2, speed: 0 }, 'spots')}`;
  const { pointsAt } = await exported(await family(falling, 'action.create rise', RISE));
  expectClose(pointsAt(0.5), [0, 2, 0.25, 0, 2, 0.25], 1e-3);
});

test('a child that is hidden at first appears', async () => {
  const scene = await family(
    ROW,
    key('kid:visible', 0, 0, 'stepped'),
    key('kid:visible', 0.5, 1, 'stepped'),
  );
  const { pointsAt } = await exported(scene);
  expectClose(
    [0.4, 0.6].flatMap((time) => pointsAt(time, [0, 1, 0])),
    [...inRow(0, 0, 0), ...inRow(0, 1, 0)],
    1e-6,
  );
});

test('a prototype that only travels as a whole stays instanced', async () => {
  const scene = await family(ROW, key('top:pos.X', 0, 0), key('top:pos.X', 1, 3));
  const { json } = await exported(scene);
  expect([json.extensionsUsed, scene.warnings]).toEqual([['EXT_mesh_gpu_instancing'], []]);
});

test('past the limit of nodes, the child stands still with a warning', async () => {
  const scene = await family(item('pointGrid', 'spots', { countX: 101, countZ: 100 }), RISE);
  await exportScene(scene, 'scene.glb');
  expect(scene.warnings).toEqual([expect.stringMatching(/too many replicas.*kid/)]);
});

test('particles that are realized are no longer points, unless the node is bypassed', async () => {
  const scene = await build(
    [
      ROW,
      'item.create cube box',
      item('realizeReplicas', 'real', { particles: 'spots:particles', prototypes: 'box:geometry' }),
      item('mesh', 'all', { geometry: 'real:geometry' }),
    ].join('\n'),
  );
  const modes = async () =>
    (await play((await exportScene(scene, 'scene.glb')).bytes)).json.meshes.flatMap(
      ({ primitives }) => primitives.map(({ mode }) => mode),
    );
  const [POINTS, TRIANGLES] = [0, 4];
  expect(await modes()).toEqual([TRIANGLES]);
  await scene.run('item.bypass true real');
  expect(await modes()).toContain(POINTS);
});

/** Bakes tracks over ten seconds, and counts their samples. */
function baking(count, valueAt) {
  const work = { samples: 0 };
  let now = 0;
  const track = {
    isRotation: false,
    tolerance: 1e-4,
    sample() {
      work.samples++;
      return [valueAt(now)];
    },
  };
  const times = Array.from({ length: 481 }, (_, at) => at / 48);
  work.run = () => bake(new Array(count).fill(track), times, (time) => (now = time));
  return work;
}
const wave = (frequency, time) => Math.sin(2 * Math.PI * frequency * time);

test.each([
  ['one very fast track', 1, (time) => wave(1e5, time)],
  ['one that starts late', 1, (time) => (time > 2 ? wave(1e5, time) : 0)],
  ['many fast tracks', 100, (time) => wave(200, time)],
])('%s is refused after a small share of the work', (_, count, valueAt) => {
  const work = baking(count, valueAt);
  expect(work.run).toThrow('the motion needs over 5000000 keys');
  expect(work.samples).toBeLessThan(1_000_000);
});

test('a short fast shake in a long range is not refused', () => {
  const work = baking(1, (time) => (time < 0.08 ? wave(1e5, time) : 0));
  expect(work.run()[0].length).toBeGreaterThan(50_000);
  expect(work.samples).toBeGreaterThan(100_000);
});

test('replicas and frozen frames that are sure to pass their limits are refused at the first frame', async () => {
  const scene = await family(
    item('pointGrid', 'spots', { countX: 100, countZ: 100 }),
    'scene.range 0 600',
    key('copies:size', 0, 1),
    key('copies:size', 1, 2),
    item('pointCache', 'frozen', { source: 'spots:particles' }),
  );
  const seeks = vi.spyOn(Evaluator.prototype, 'setTime');
  onTestFinished(() => seeks.mockRestore());
  await expect(exportScene(scene, 'scene.glb')).rejects.toThrow('need over 5000000 keys');
  await expect(scene.run('particles.freeze frozen')).rejects.toThrow('limit of 500 MB at frame');
  expect(seeks.mock.calls.length).toBeLessThan(30);
});

test('a large cloud that soon dies is frozen whole, though it began as if it would not fit', async () => {
  const scene = await build(
    [
      'scene.range 0 10',
      item('particleSim', 'sim', { ageMax: 0.7, stepsPerSecond: 24 }),
      filter('radialEmitter', 'jet', { rate: 0, burst: 120_000 }),
      item('pointCache', 'frozen', { source: 'sim:particles' }),
      'particles.freeze frozen',
      'item.delete item:sim',
    ].join('\n'),
  );
  expect([0, 0.5, 1].map((time) => valueAt(scene, 'frozen:count', time))).toEqual([
    120_000, 120_000, 0,
  ]);
});
