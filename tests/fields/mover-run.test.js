// Which kernel deformers the graphics card takes, and the boxes around what they move.

import { Box3 } from 'three';
import { expect, test } from 'vitest';
import { moverRunOf } from '../../src/fields/mover-run.ts';
import { deformer, meshAt } from '../support/meshes.js';
import { MOVER_SCENES, moverScene } from '../support/mover-scenes.js';
import { item } from '../support/particles.js';
import { rig } from '../support/rigs.js';
import { valueAt } from '../support/scenes.js';

function boxOf({ points }) {
  const { min, max } = new Box3().setFromArray(points);
  return Float64Array.of(...min, ...max);
}

/** The run of all the mesh's deformers, and whether the card takes it now. */
function loaded(scene, run) {
  const base = meshAt(scene, 'mesh:geometry');
  const movers = meshAt(scene, 'mesh:deformers');
  const own = run ?? moverRunOf(base, movers);
  const box = boxOf(base);
  return { run: own, box, isTaken: !!own?.load(movers, valueAt(scene, 'mesh:worldMatrix'), box) };
}

test.for(MOVER_SCENES.filter((name) => !name.includes('skin')))(
  'the sure box holds every point, and the likely box is close: %s',
  async (name) => {
    const scene = await moverScene(name);
    const { run } = loaded(scene);
    for (const time of [0, 0.4, 1]) {
      scene.setTime(time);
      const { box, isTaken } = loaded(scene, run);
      const exact = boxOf(meshAt(scene, 'mesh:shape'));
      const likely = new Float64Array(6);
      run.likelyBox(boxOf(run.base), likely);
      expect(isTaken).toBe(true);
      exact.forEach((end, at) => {
        expect(at < 3 ? end - box[at] : box[at] - end).toBeGreaterThanOrEqual(0);
        expect(Math.abs(likely[at] - end)).toBeLessThan(0.05);
      });
    }
    expect(scene.diagnostics()).toEqual([]);
  },
);

const shifted = (source, ...commands) =>
  rig(
    item('sphere', 'ball'),
    item('mesh', 'mesh', { geometry: 'ball:geometry' }),
    item('point', 'point'),
    commands,
    deformer('vertexOperator', 'shift', { 'offset.Y': source }),
  );

test.for([
  ['fractalNoise', 'value'],
  ['cellular', 'value'],
  ['checker', 'value'],
  ['gridTexture', 'value'],
  ['image', 'color.R'],
  ['linearFalloff', 'weight'],
  ['radialFalloff', 'weight'],
  ['gradient', 'color.R', { input: 'point:pos.X' }],
  ['noise', 'output', { time: 'point:pos.X' }],
  ['oscillator', 'output', { time: 'point:pos.X' }],
  ['remap', 'output', { input: 'point:pos.X' }],
])('the card takes a deformer that is wired from %s', async ([type, output, values]) => {
  const scene = await shifted(`source:${output}`, item(type, 'source', values));
  expect(loaded(scene).isTaken).toBe(true);
});

test.for([
  ['sqrt(A + B)', 2, 0],
  ['log(A + B)', 2, 0],
  ['exp(A * B)', 2, 1000],
])('%s is left to the processor while it may fail', async ([expression, safe, unsafe]) => {
  const values = { expression, inputA: 'point:objectPos.X', inputB: safe };
  const scene = await shifted('formula:output', item('expression', 'formula', values));
  const { run, isTaken } = loaded(scene);
  expect(isTaken).toBe(true);
  await scene.run(`channel.value ${unsafe} {formula:inputB}`);
  expect(loaded(scene, run).isTaken).toBe(false);
  meshAt(scene, 'mesh:shape');
  expect(scene.diagnostics()).toMatchObject([{ message: expect.stringMatching(/not finite/) }]);
});

test('a run is not loaded with other deformers, or made without its weight map', async () => {
  const scene = await shifted('point:pos.X');
  const { run } = loaded(scene);
  await scene.run('channel.link add {point:pos.Z} {shift:offset.X}');
  expect(loaded(scene, run).isTaken).toBe(false);
  expect(loaded(scene).isTaken).toBe(true);
  await scene.run('channel.value missing {shift:weightMap}');
  expect(loaded(scene).run).toBeUndefined();
});
