import { describe, expect, test } from 'vitest';
import {
  burst,
  filter,
  G,
  item,
  key,
  particlesAt,
  simulation,
  WEIGHTLESS,
} from '../support/particles.js';
import { expectClose, valueAt } from '../support/scenes.js';

const meshOf = (shape, size, values) =>
  [
    item(shape, 'shape', size),
    item('mesh', 'wall', { geometry: 'shape:geometry' }),
    filter('meshCollider', 'solid', { surface: 'wall:surface', ...values }),
  ].join('\n');

describe.each([
  ['a plane', (values) => filter('planeCollider', 'wall', values)],
  ['a flat mesh', (values) => meshOf('plane', { size: 100 }, values)],
])('%s', (_, floor) => {
  test('returns a particle to the square of its bounce', async () => {
    const scene = await simulation(
      { keep: 'hitCount hitNormal hitTime' },
      burst(1, { speed: 0, pos: '0.3 2 0.1' }),
      floor({ bounce: 0.5 }),
    );
    const fall = Math.sqrt(4 / G);
    const [{ pos, hitCount, hitNormal, hitTime }] = particlesAt(scene, 1.5 * fall);
    expectClose([...pos, hitCount, ...hitNormal, hitTime], [0.3, 0.5, 0.1, 1, 0, 1, 0, fall], 2e-3);
    expectClose(particlesAt(scene, 6)[0].pos, [0.3, 0, 0.1], 1e-3);
  });

  test("stops a slide after Coulomb's distance", async () => {
    const scene = await simulation(
      {},
      burst(1, { speed: 3, spread: 0, rot: '0 0 -90', pos: '0 0.0005 0.2' }),
      floor({ friction: 0.4 }),
    );
    const [{ pos, vel }] = particlesAt(scene, 2);
    expectClose([pos[0], vel[0]], [9 / (2 * 0.4 * G), 0], 0.03);
  });

  test('lets no fast particle through', async () => {
    const scene = await simulation(
      {},
      burst(2000, { speed: 5000, spread: 20, rot: '180 0 0', pos: '0 1 0' }),
      floor({ bounce: 1 }),
    );
    for (const time of [0.01, 1 / 60, 1])
      expect(particlesAt(scene, time).filter(({ pos }) => pos[1] < 0)).toEqual([]);
  });

  test('strikes like a bat when it moves', async () => {
    const scene = await simulation(
      WEIGHTLESS,
      burst(1, { speed: 0, pos: '0.3 1 0.1' }),
      floor({ bounce: 0.5 }),
      key('wall:pos.Y', 0, 0),
      key('wall:pos.Y', 1, 200),
    );
    const [{ pos, vel }] = particlesAt(scene, 0.5);
    expectClose([pos[1], vel[1]], [1 + 300 * (0.5 - 1 / 200), 300], 1e-3);
  });
});

test('a small sphere turns back a particle that would pass it within a step', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    burst(1, { speed: 600, spread: 0 }),
    filter('sphereCollider', 'ball', { pos: '0 3 0', radius: 0.1, bounce: 1 }),
  );
  const [{ pos, vel }] = particlesAt(scene, 1 / 60);
  expectClose([pos[1], vel[1]], [2 * 2.9 - 10, -600], 1e-4);
});

test.each([
  [
    'a hollow sphere',
    filter('sphereCollider', 'ball', { radius: 1, hollow: true, bounce: 0.9 }),
    (pos) => Math.hypot(...pos),
  ],
  [
    'a closed mesh',
    meshOf('cube', { size: 2 }, { bounce: 0.9 }),
    (pos) => Math.max(...pos.map(Math.abs)),
  ],
])('%s holds fast particles in', async (_, container, reach) => {
  const scene = await simulation({}, burst(1000, { speed: 300 }), container);
  for (const time of [0.1, 1, 3]) {
    const particles = particlesAt(scene, time);
    expect(particles).toHaveLength(1000);
    expect(particles.filter(({ pos }) => !(reach(pos) <= 1.0001))).toEqual([]);
  }
});

test('a turning box keeps its particles', async () => {
  const scene = await simulation(
    {},
    burst(300, { speed: 3 }),
    meshOf('cube', { size: 2 }),
    key('wall:rot.Z', 0, 0),
    key('wall:rot.Z', 3, 720),
  );
  expect(particlesAt(scene, 3).filter(({ pos }) => Math.max(...pos.map(Math.abs)) > 1.001)).toEqual(
    [],
  );
});

test('a terminator kills those in its region', async () => {
  const scene = await simulation(
    WEIGHTLESS,
    filter('radialEmitter', 'emitter', { rate: 60, speed: 1 }),
    filter('terminator', 'end', { shape: 'sphere', radius: 0.505, invert: true }),
  );
  expect(valueAt(scene, 'sim:count', 3)).toBe(31);
});
