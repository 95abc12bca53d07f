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
import { build, expectClose, valueAt } from '../support/scenes.js';

const shareOf = (particles, holds) => mean(particles.map((particle) => Number(holds(particle))));
const cube = (values) =>
  [
    item('cube', 'shape', { size: 2 }),
    item('mesh', 'box', { geometry: 'shape:geometry', ...values }),
  ].join('\n');

test.each([0.3, 7, 100, 12345.6])('a rate of %d adds up, with the burst', async (rate) => {
  const scene = await simulation({}, filter('radialEmitter', 'emitter', { rate, burst: 3 }));
  for (const time of [0, 0.125, 1, 3.51, 10])
    expect(valueAt(scene, 'sim:count', time), `time ${time}`).toBe(
      3 + Math.floor(rate * time + 1e-6),
    );
  expect(valueAt(scene, 'sim:count', -1)).toBe(0);
});

test('a keyed rate gives its integral', async () => {
  const scene = await simulation(
    {},
    filter('radialEmitter', 'emitter'),
    key('emitter:rate', 0, 0),
    key('emitter:rate', 2, 500),
  );
  expect(valueAt(scene, 'sim:count', 2)).toBe(500);
});

test('a moving emitter leaves no bands, and hands on its velocity', async () => {
  const scene = await simulation(
    {},
    filter('radialEmitter', 'emitter', { rate: 1000, speed: 0, inherit: 0.25 }),
    key('emitter:pos.X', 0, 0),
    key('emitter:pos.X', 1, 40),
  );
  particlesAt(scene, 1).forEach(({ pos }, index) => {
    const born = (index + 1) / 1000;
    expectClose(pos, [40 * born + 10 * (1 - born), (-G * (1 - born) ** 2) / 2, 0], 2e-5);
  });
});

test('life is exact, between steps too', async () => {
  const scene = await simulation(
    { ageMax: 0.505 },
    filter('radialEmitter', 'emitter', { rate: 1000 }),
  );
  for (const time of [1, 1.004, 1.5127]) expect(valueAt(scene, 'sim:count', time)).toBe(505);
});

test('a radial emitter covers its cone evenly', async () => {
  const particles = particlesAt(
    await simulation({}, burst(20_000, { speed: 2, spread: 60, rot: '90 0 0' })),
    0,
  );
  for (const { vel } of particles) expectClose(Math.hypot(...vel), 2, 1e-5);
  expect(shareOf(particles, ({ vel }) => vel[2] >= 1 - 1e-5)).toBe(1);
  expectClose(
    [shareOf(particles, ({ vel }) => vel[2] > 1.5), shareOf(particles, ({ vel }) => vel[0] > 0)],
    [0.5, 0.5],
    0.015,
  );
});

test('a surface emitter goes by area in the world, along the normals', async () => {
  const scene = await simulation(
    {},
    cube({ scl: '1 3 1' }),
    filter('surfaceEmitter', 'skin', { surface: 'box:surface', rate: 0, burst: 20_000 }),
  );
  const particles = particlesAt(scene, 0);
  for (const { pos, vel } of particles)
    expectClose(vel[0] * pos[0] + (vel[1] * pos[1]) / 3 + vel[2] * pos[2], 1, 1e-5);
  expectClose(
    shareOf(particles, ({ vel }) => Math.abs(vel[1]) > 0.9),
    8 / 56,
    0.01,
  );
});

test('a volume emitter fills a shape or a mesh evenly', async () => {
  const scene = await simulation(
    {},
    filter('volumeEmitter', 'fill', { rate: 0, burst: 10_000, shape: 'sphere', radius: 2 }),
  );
  const within = (radius) =>
    shareOf(particlesAt(scene, 0), ({ pos }) => Math.hypot(...pos) <= radius);
  expectClose([within(2.0001), within(1)], [1, 1 / 8], 0.01);
  await scene.run(
    [
      item('sphere', 'shape', { radius: 4 }),
      item('mesh', 'ball', { geometry: 'shape:geometry' }),
      'channel.link add {ball:surface} {fill:surface}',
    ].join('\n'),
  );
  expectClose([within(4.0001), within(2)], [1, 1 / 8], 0.01);
});

const children = (values) =>
  [
    item('particleSim', 'sparks', WEIGHTLESS),
    filter(
      'sourceEmitter',
      'spawn',
      { source: 'sim:particles', speed: 0, count: 5, ...values },
      'sparks',
    ),
  ].join('\n');

test('particles are emitted where and when their parents die', async () => {
  const scene = await simulation(
    { ...WEIGHTLESS, ageMax: 0.51 },
    burst(3, { speed: 10, spread: 0, color: '1 0 0.5' }),
    children({ when: 'death' }),
  );
  expect(valueAt(scene, 'sparks:count', 0.5)).toBe(0);
  const sparks = particlesAt(scene, 1, 'sparks');
  expect(sparks).toHaveLength(15);
  for (const { pos, born, color } of sparks)
    expectClose([...pos, born, ...color], [0, 5.1, 0, 0.51, 1, 0, 0.5], 1e-4);
});

test('particles are emitted where their parents collide', async () => {
  const scene = await simulation(
    {},
    burst(1, { speed: 0, pos: '2 1 0' }),
    filter('planeCollider', 'floor', { kill: true }),
    children({ when: 'collision' }),
  );
  const sparks = particlesAt(scene, 1, 'sparks');
  expect(sparks).toHaveLength(5);
  expectClose([...sparks[0].pos, sparks[0].born], [2, 0, 0, Math.sqrt(2 / G)], 2e-3);
});

test('a trail is even, whatever the two rates of stepping', async () => {
  const scene = await simulation(
    { ...WEIGHTLESS, stepsPerSecond: 25 },
    burst(1, { speed: 10, spread: 0 }),
    children({ rate: 200 }),
  );
  const heights = particlesAt(scene, 1, 'sparks').map(({ pos }) => pos[1]);
  expect(heights).toHaveLength(200);
  heights.slice(1).forEach((height, index) => expectClose(height - heights[index], 0.05, 1e-4));
});

test('past the limit there is a diagnostic, at once', async () => {
  const scene = await simulation({ limit: 1000 }, burst(2e9));
  expect(valueAt(scene, 'sim:count', 0.5)).toBe(1000);
  expect(scene.diagnostics()).toMatchObject([{ item: 'sim', message: /limit of 1000/ }]);
  expect(valueAt(scene, 'sim:count', 1e9)).toBe(0);
  expect(scene.diagnostics()[0].message).toMatch(/the limit is 500,000/);
});

test('meshes, grids and scatters are sources', async () => {
  const scene = await build(
    [
      cube({ pos: '0 5 0' }),
      item('meshPoints', 'corners', { surface: 'box:surface' }),
      item('scatter', 'dust', { surface: 'box:surface', amount: 500 }),
      item('pointGrid', 'grid', { countX: 3, countY: 2, countZ: 1 }),
    ].join('\n'),
  );
  expect(scene.channel('corners:particles').get()).toMatchObject({
    count: 8,
    bounds: { min: [-1, 4, -1], max: [1, 6, 1] },
  });
  expect(scene.channel('grid:particles').get()).toMatchObject({
    count: 6,
    bounds: { min: [-1, -0.5, 0], max: [1, 0.5, 0] },
  });
  const dust = particlesAt(scene, 0, 'dust');
  expect(dust).toHaveLength(500);
  for (const {
    pos: [x, y, z],
  } of dust)
    expectClose(Math.max(Math.abs(x), Math.abs(y - 5), Math.abs(z)), 1, 1e-6);
  await scene.run('channel.value polygons channel:{corners:at}');
  const centres = particlesAt(scene, 0, 'corners');
  expect(centres).toHaveLength(6);
  for (const {
    pos: [x, y, z],
  } of centres)
    expectClose(Math.hypot(x, y - 5, z), 1, 1e-6);
});
