// The integrator and the forces, against closed solutions.

import { expect, test } from 'vitest';
import {
  burst,
  filter,
  G,
  item,
  key,
  mean,
  particlesAt,
  simulation,
  WEIGHTLESS,
} from '../support/particles.js';
import { expectClose } from '../support/scenes.js';

const upwards = (speed, values) => burst(1, { speed, spread: 0, ...values });
const only = (scene, time) => particlesAt(scene, time)[0];

test.each([1, 7, 60, 1000])(
  'free fall is exact at %i steps a second, between steps too',
  async (stepsPerSecond) => {
    const scene = await simulation({ stepsPerSecond }, upwards(5));
    for (const t of [0, 0.013, 0.5, 1, 1.77, 2]) {
      const { pos, vel } = only(scene, t);
      expectClose([pos[1], vel[1]], [5 * t - (G * t * t) / 2, 5 - G * t], 1e-4, `time ${t}`);
    }
  },
);

test.each([0.01, 2, 30, 5000])(
  'a fall against a drag of %d follows the exponential law',
  async (drag) => {
    const { pos, vel } = only(await simulation({ drag }, upwards(5)), 1);
    const [terminal, decay] = [-G / drag, Math.exp(-drag)];
    expectClose(
      [pos[1], vel[1]],
      [terminal + ((5 - terminal) * (1 - decay)) / drag, terminal + (5 - terminal) * decay],
      2e-5,
    );
  },
);

test('the error on a spring falls with the square of the step', async () => {
  const errorAt = async (stepsPerSecond) => {
    const scene = await simulation(
      { ...WEIGHTLESS, stepsPerSecond },
      upwards(0, { pos: '1 0 0' }),
      item('particle', 'p'),
      item('math', 'spring', { operation: 'mul', input1: 'p:pos.X', input2: -9 }),
      filter('particleOperator', 'operator', { 'force.X': 'spring:output' }),
    );
    return Math.abs(only(scene, 1.5).pos[0] - Math.cos(3 * 1.5));
  };
  expectClose((await errorAt(10)) / (await errorAt(20)), 4, 0.05);
});

test('quadratic drag gives the hyperbolic law', async () => {
  const scene = await simulation(
    {},
    upwards(0),
    filter('dragForce', 'air', { strength: 0, quadratic: 0.5 }),
  );
  expectClose(only(scene, 1).vel[1], -Math.sqrt(G / 0.5) * Math.tanh(Math.sqrt(G * 0.5)), 1e-3);
});

test.each([
  ['linearForce', { strength: 4, rot: '0 0 -90' }, [4, 0, 0]],
  ['radialForce', { strength: 5, pos: '0 -4 0' }, [3, 4, 0]],
  ['attractor', { strength: 18, radius: 0 }, [-2, 0, 0]],
  ['vortexForce', { strength: 2, pull: 1 }, [-1, 0, -2]],
  ['windForce', { velocity: '0 0 6', strength: 0.5 }, [0, 0, 3]],
])('%s pushes as its help says, times its falloff', async (type, values, acceleration) => {
  const scene = await simulation(
    { ...WEIGHTLESS, stepsPerSecond: 1000 },
    upwards(0, { pos: '3 0 0' }),
    filter(type, 'force', values),
  );
  const measured = () => only(scene, 0.001).vel.map((speed) => 1000 * speed);
  expectClose(measured(), acceleration, 1e-3);
  await scene.run(
    `${item('radialFalloff', 'region', { radius: 4 })}\nchannel.link add {region:weight} {force:falloff}`,
  );
  expectClose(
    measured(),
    acceleration.map((part) => part / 4),
    1e-3,
  );
});

test('a linear falloff fades along its own Y axis', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    burst(50, { speed: 0, radius: 3 }),
    item('linearFalloff', 'region', { rot: '0 0 -90', length: 2 }),
    filter('linearForce', 'lift', { strength: 1, falloff: 'region:weight' }),
  );
  for (const { pos, vel } of particlesAt(scene, 1))
    expectClose(vel[1], Math.min(1, Math.max(0, 1 - pos[0] / 2)), 1e-5);
});

test('an orbit keeps its radius', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    upwards(2, { pos: '1 0 0' }),
    filter('attractor', 'sun', { strength: 4, radius: 0 }),
  );
  expectClose(only(scene, 10 * Math.PI).pos, [1, 0, 0], 0.03);
});

test('a keyed force is sampled in the middle of each step, and mass divides it', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    upwards(0),
    filter('particleOperator', 'heavy', { stage: 'birth', mass: 2 }),
    filter('linearForce', 'ramp'),
    key('ramp:strength', 0, 0),
    key('ramp:strength', 2, 12),
  );
  expectClose(only(scene, 2).vel[1], 6, 1e-5);
});

test('turbulence has no divergence', async () => {
  const forceAt = async (point) => {
    const scene = await simulation(
      { ...WEIGHTLESS, stepsPerSecond: 1000 },
      upwards(0, { pos: point.join(' ') }),
      filter('turbulenceForce', 'eddies', { strength: 1 }),
    );
    return only(scene, 0.001).vel.map((speed) => 1000 * speed);
  };
  for (const centre of [
    [0.3, 0.7, 0.1],
    [2.2, -1.4, 0.9],
  ]) {
    const slopes = [];
    for (const axis of [0, 1, 2]) {
      const [ahead, behind] = await Promise.all(
        [1e-3, -1e-3].map((offset) => forceAt(centre.with(axis, centre[axis] + offset))),
      );
      slopes.push((ahead[axis] - behind[axis]) / 2e-3);
    }
    expect(Math.hypot(...slopes)).toBeGreaterThan(0.2);
    expect(Math.abs(3 * mean(slopes))).toBeLessThan(0.01);
  }
});

test('torque spins a particle up', async () => {
  const { angVel, orient } = only(
    await simulation(
      WEIGHTLESS,
      upwards(0),
      filter('particleOperator', 'twist', { torque: '0 2 0' }),
    ),
    1,
  );
  expectClose([...angVel, ...orient], [0, 2, 0, 0, Math.sin(0.5), 0, Math.cos(0.5)], 1e-5);
});

test('flocking agrees with a sum over all pairs', async () => {
  const [radius, separation, alignment, cohesion] = [0.7, 2, 3, 5];
  const scene = await simulation(
    WEIGHTLESS,
    filter('volumeEmitter', 'box', { rate: 0, burst: 300, radius: 2.5, speed: 1 }),
    filter('flock', 'flock', { radius, separation, alignment, cohesion }),
  );
  const [before, after] = [particlesAt(scene, 0), particlesAt(scene, 1 / 60)];
  before.forEach(({ pos, vel }, index) => {
    const distanceTo = (other) => Math.hypot(...pos.map((x, axis) => other.pos[axis] - x));
    const near = before.filter((other) => other.id !== index && distanceTo(other) <= radius);
    const expected = vel.map((speed, axis) =>
      near.reduce((sum, other) => {
        const gap = other.pos[axis] - pos[axis];
        const pull = (cohesion * gap + alignment * (other.vel[axis] - speed)) / near.length;
        return (
          sum +
          (pull - separation * (gap / distanceTo(other)) * (1 - distanceTo(other) / radius)) / 60
        );
      }, speed),
    );
    expectClose(after[index].vel, expected, 1e-5);
  });
});
