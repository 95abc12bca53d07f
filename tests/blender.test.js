import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Box3, Matrix4, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { exportScene } from '../src/index.ts';
import { flattenInstances, forEachCopy } from '../src/scene/drawables/flatten.ts';
import { sceneDrawables, shadedPartsOf } from '../src/scene/drawables/list.ts';
import { capturedMotion } from './bench/captured-motion.js';
import { askBlender, blenderVersion } from './support/blender.js';
import { row } from './support/instances.js';
import { item, key } from './support/particles.js';
import { build, EXAMPLES, open, temporaryFolder } from './support/scenes.js';

const version = parseFloat(blenderVersion()?.split(' ')[1]);
const TOLERANCE = 0.003;
const matrixOf = (numbers) => new Matrix4().fromArray(numbers);

function boxOf(mesh, matrix) {
  const [box, point] = [new Box3(), new Vector3()];
  for (const {
    topology,
    features: { position },
  } of shadedPartsOf(mesh).map(({ part }) => part))
    for (let at = 0; topology === 'triangles' && at < position.length; at += 3)
      box.expandByPoint(point.fromArray(position, at).applyMatrix4(matrix));
  return box.isEmpty() ? [] : [[...box.min, ...box.max]];
}

/** Of each mesh and each replica. */
function boxesAt(scene, time, hasReplicas) {
  scene.setTime(time);
  return sceneDrawables(scene.evaluation.evaluator).flatMap((drawable) => {
    const world = drawable.item.worldMatrix();
    if (drawable.kind === 'mesh') return boxOf(drawable, matrixOf(world));
    if (drawable.kind !== 'instances') return [];
    if (!hasReplicas)
      return drawable.prototypes
        .flat()
        .flatMap((piece) =>
          boxOf(piece.drawable, matrixOf(world).multiply(matrixOf(piece.matrix))),
        );
    const boxes = [];
    for (const copies of flattenInstances(drawable))
      forEachCopy(copies, (matrix) => boxes.push(...boxOf(copies.mesh, matrixOf(matrix))), world);
    return boxes;
  });
}

const hasSize = (box) => [0, 1, 2].some((axis) => box[axis + 3] - box[axis] > TOLERANCE);
const gapOf = (box, others) =>
  Math.min(...others.map((other) => Math.max(...box.map((x, at) => Math.abs(x - other[at])))));

/** Compares the boxes of all meshes and copies, at three times. `scenes` maps names to functions that open one. */
async function expectSameInBlender(scenes) {
  const [folder, times, expected] = [temporaryFolder(), {}, {}];
  for (const [name, load] of scenes) {
    const [scene, file] = [await load(), join(folder, `${name}.glb`)];
    const { start, end, fps } = scene.range;
    const { bytes } = await exportScene(scene, file);
    writeFileSync(file, bytes);
    // Blender 3 shows one copy in the place of those that stand still.
    const hasReplicas = version >= 4 || !Buffer.from(bytes).includes('EXT_mesh_gpu_instancing');
    times[file] = [0.13, 0.41, 0.77].map(
      (share) => Math.round((start + share * (end - start)) * fps) / fps,
    );
    expected[file] = times[file].map((time) => boxesAt(scene, time, hasReplicas).filter(hasSize));
  }
  const script = new URL('support/blender.py', import.meta.url);
  const found = JSON.parse(askBlender(script, 'boxes', JSON.stringify(times)));
  const faults = Object.keys(times).flatMap((file) =>
    expected[file].flatMap((wanted, at) => {
      const boxes = found[file][at].filter(hasSize);
      const gap = Math.max(0, ...wanted.map((box) => gapOf(box, boxes)));
      return boxes.length === wanted.length && gap < TOLERANCE
        ? []
        : `${file} at ${times[file][at]}: ${boxes.length} of ${wanted.length} objects, ${gap} m off`;
    }),
  );
  expect(faults).toEqual([]);
}

test.skipIf(!version)(
  "Blender imports each example's GLB with every mesh and replica in its place",
  () => expectSameInBlender(EXAMPLES.map((name) => [name, () => open(`graphs/${name}`)])),
);

test.skipIf(!version)('Blender plays replicas that nest, mirror and move', () => {
  const commands = [
    'scene.range 0 1',
    item('cube', 'box'),
    item('mesh', 'leaf', { geometry: 'box:geometry', scl: '0.2 -0.4 0.6', visible: false }),
    row('inner', 'leaf', 2, 'X', 1, { visible: false, rot: '10 20 30', scl: '1 1 -1' }),
    row('outer', 'inner', 3, 'Z', 4, { scl: '-1 2 1', rotSpread: '40 40 40' }),
    ...[key('inner:size', 0, -1), key('inner:size', 1, -2)],
    ...[key('outer:size', 0, 1), key('outer:size', 1, 3)],
  ];
  return expectSameInBlender([['nest', () => build(commands.join('\n'))]]);
});

test.skipIf(!version)('Blender plays keys that are exported as they are', () => {
  const door = (...commands) =>
    build(
      [
        'scene.range 0 2',
        item('cube', 'box'),
        item('mesh', 'door', { geometry: 'box:geometry' }),
        ...commands,
      ].join('\n'),
    );
  const keys = (channel, interpolation, ...values) =>
    values.map(
      (value, at) => `channel.key ${0.6 * at} {${value}} {door:${channel}} ${interpolation}`,
    );
  return expectSameInBlender([
    ['capture', async () => open(await capturedMotion(61))],
    [
      'steps',
      () => door(...keys('pos.X', 'stepped', 0, 2, 1), ...keys('scl.Y', 'linear', 1, 3, 2)),
    ],
    ['hinge', () => door('channel.value 1 {door:pivot.X}', ...keys('rot.Y', 'linear', 0, 80, 20))],
  ]);
});
