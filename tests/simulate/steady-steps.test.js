// What a step of a simulation, and its view, use again from the steps before.

import { Scene } from 'three';
import { afterEach, expect, test, vi } from 'vitest';
import { Digest } from '../../src/core/digest.ts';
import { Evaluator } from '../../src/graph/evaluate/evaluator.ts';
import { Stepper } from '../../src/simulate/particles/stepper.ts';
import { showScene } from '../../src/three.ts';
import { Resources } from '../../src/view/resources.ts';
import { filter, hashAt, key, particlesAt, simulation } from '../support/particles.js';
import { WEIGHTLESS } from '../support/particles.js';
import { expectClose } from '../support/scenes.js';

/** The turbulence changes with time, so each step is sampled. */
async function eddying(...more) {
  const jet = filter('radialEmitter', 'jet', { rate: 600 });
  const scene = await simulation({ ageMax: 0.2 }, jet, filter('turbulenceForce', 'air'), ...more);
  hashAt(scene, 0.5);
  return scene;
}

const MOVING = [key('jet:pos.X', 0, 0), key('jet:pos.X', 2, 2)];

function play(scene) {
  for (let step = 31; step <= 40; step++) hashAt(scene, step / 60);
}

afterEach(() => vi.restoreAllMocks());

test.each([
  [[], []],
  [['worldMatrix'], MOVING],
])('a step reads only the settings that time changes: %j', async (paths, keys) => {
  const scene = await eddying(...keys);
  const read = vi.spyOn(Evaluator.prototype, 'read');
  play(scene);
  const own = read.mock.calls.filter(([{ item }]) => item.id === 'jet');
  expect([...new Set(own.map(([, port]) => port.path))]).toEqual(paths);
});

test("a step's key covers the settings that are not read again", async () => {
  const scene = await eddying(...MOVING);
  const text = vi.spyOn(Digest.prototype, 'text');
  hashAt(scene, 31 / 60);
  const [[jet, air, sim], images] = JSON.parse(text.mock.calls.find(([own]) => own[0] === '[')[0]);
  expect(jet).toMatchObject({ rate: 600, burst: 0 });
  expect(jet.worldMatrix[12]).toBe(0.5);
  expect([air, sim, images]).toEqual([
    {},
    { gravity: [0, -9.80665, 0], ageMax: 0.2, limit: 5_000_000 },
    [],
  ]);
});

test('steps take turns with three arrays of uniforms, and leave nothing in them', async () => {
  const scene = await eddying();
  const step = vi.spyOn(Stepper.prototype, 'step');
  play(scene);
  expect(step).toHaveBeenCalledTimes(10);
  expect(new Set(step.mock.calls.map(([{ uniforms }]) => uniforms)).size).toBe(3);

  const keyOf = ({ simulator, evaluation }) =>
    simulator.simulationOf(evaluation.evaluator.version, 'sim').keyAt(40 / 60);
  expect(keyOf(scene)).toBe(keyOf(await eddying()));
});

test('an emitter that stands, turns and stands again sends each particle along its axis', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    filter('radialEmitter', 'jet', { rate: 60, spread: 0 }),
    key('jet:rot.Z', 0.2, 0),
    key('jet:rot.Z', 0.4, 90),
  );
  const particles = particlesAt(scene, 0.6);
  expect(particles).toHaveLength(36);
  for (const { born, vel } of particles) {
    const angle = (Math.PI / 2) * Math.min(Math.max((born - 0.2) / 0.2, 0), 1);
    expectClose(vel, [-Math.sin(angle), Math.cos(angle), 0], 1e-4);
  }
});

test('dots follow time without being bound again, unless their size changes too', async () => {
  const scene = await eddying();
  const view = showScene(scene, new Scene());
  const binding = vi.spyOn(Resources.prototype, 'binding');
  const materialAt = (time) => {
    scene.setTime(time);
    return view.objectOf('sim').children[0].material;
  };
  expect([0.05, 0.1, 0.15].map((time) => materialAt(time).particles.count.value)).toEqual([
    30, 60, 90,
  ]);
  expect(binding).not.toHaveBeenCalled();

  await scene.run([key('sim:pointSize', 0, 0), key('sim:pointSize', 1, 2)].join('\n'));
  expect([0.25, 0.5].map((time) => materialAt(time).width.value)).toEqual([0.5, 1]);
});
