import { expect, test } from 'vitest';
import { deform } from '../../src/fields/deformer-stack.ts';
import { influencesOf, skinPoints } from '../../src/fields/skin.ts';
import { sparseAttribute } from '../../src/geometry/attribute.ts';
import { createInstances } from '../../src/geometry/instances.ts';
import { IDENTITY } from '../../src/kernel/matrix.ts';
import { deformer, mapOf, meshAt, model, rowsOf } from '../support/meshes.js';
import { item } from '../support/particles.js';
import { expectClose } from '../support/scenes.js';

const TRIANGLE = {
  points: Float32Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0),
  polygons: { starts: Uint32Array.of(0, 3), corners: Uint32Array.of(0, 1, 2) },
  maps: [],
};
const withCopies = (prototype, translations) => ({
  ...TRIANGLE,
  instances: createInstances(prototype, { translations }).instances,
});

/** It turns a quarter about Y for each metre of height, from −1 to 3. */
async function twist() {
  const scene = await model('cube');
  await scene.run(deformer('twist', 'twist', { angle: 360, length: 4, 'pos.Y': -1 }));
  return meshAt(scene, 'twist:deformer');
}

test('a deformer bends each instance where it stands, and with none they stay instances', async () => {
  const source = withCopies(TRIANGLE, [0, 1, 0, 0, 2, 0]);
  const bent = deform(source, [await twist()], IDENTITY);
  expect(bent.instances ?? []).toEqual([]);
  const tips = rowsOf(bent.points).filter((_, point) => point % 3 === 0);
  expectClose(tips.flat(), [0, 0, -1, -1, 1, 0, 0, 2, 1], 1e-6);
  expect(deform(source, [], IDENTITY)).toBe(source);
});

test('instances that are too many to bend are kept, and the deformer says why', async () => {
  const row = new Float32Array(3 * 4000);
  const source = withCopies(withCopies(TRIANGLE, row), row);
  const { instances, problems } = deform(source, [await twist()], IDENTITY);
  expect(instances).toBe(source.instances);
  expect(problems).toEqual([{ item: 'twist', message: expect.stringMatching(/limit|more than/) }]);
});

test('a skin reads sparse weights without making them dense', () => {
  const sparse = (name, indices, values) =>
    Object.defineProperty(
      sparseAttribute(
        { kind: 'weight', name, domain: 'point' },
        { count: 3, indices: Uint32Array.from(indices), values: Float32Array.from(values) },
      ),
      'values',
      { get: () => expect.unreachable() },
    );
  const mesh = { ...TRIANGLE, maps: [sparse('a', [0, 1], [1, 0.25]), sparse('b', [1], [0.75])] };
  const shifts = [IDENTITY.with(13, 4), IDENTITY.with(13, 8)];
  const points = skinPoints(mesh.points, influencesOf(mesh, ['a', 'b'], true), shifts);
  expect(rowsOf(points).map(([, y]) => y)).toEqual([4, 7, 0]);
});

test('bone weights are stored only for the points that follow each bone', async () => {
  const scene = await model(
    ['cylinder', { height: 4, segments: 7 }],
    ['boneWeights', { limit: 1 }],
  );
  const joints = [0, 1, 2, 3].map((at) => [
    item('joint', `j${at}`, {
      weightMap: `j${at}`,
      bindMatrix: IDENTITY.with(13, 1.5 - at).join(' '),
    }),
    `channel.link add {j${at}:bone} {n1:bones}`,
  ]);
  await scene.run(joints.flat().join('\n'));
  const mesh = meshAt(scene, 'mesh:shape');
  const counts = [0, 1, 2, 3].map((at) => mapOf(mesh, 'weight', `j${at}`).sparse.indices.length);
  expect(counts.reduce((sum, count) => sum + count)).toBe(mesh.points.length / 3);
});
