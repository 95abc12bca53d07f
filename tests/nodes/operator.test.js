import { expect, test } from 'vitest';
import { channel, defineFilter, defineNode, sin } from '../../src/kit.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
import { burst, filter, item, particlesAt, simulation, WEIGHTLESS } from '../support/particles.js';
import { expectClose, valueAt } from '../support/scenes.js';

const cloud = (...commands) =>
  simulation(
    WEIGHTLESS,
    burst(37, { speed: 1, speedSpread: 0.9 }),
    item('particle', 'p'),
    ...commands,
  );
const programOf = (scene) =>
  scene.simulator.simulationOf(scene.evaluation.version, 'sim').solver.stepPlan;

defineNode({
  type: 'ripple',
  label: 'Ripple',
  category: 'Math',
  help: 'From a plug-in.',
  inputs: { input: channel.float('Any number.') },
  outputs: { output: channel.float('Its sine.') },
  compute: ({ input }) => ({ output: sin(input) }),
});

const modifiers = nodeTypes().flatMap(({ type, layout, category }) => {
  if (category === 'Time') return [];
  const input = layout.channels.find(
    (port) => port.role === 'input' && port.type === 'float' && port.width,
  );
  return input && layout.ports.get('output')?.type === 'float' ? [[type, input.path]] : [];
});

test.each(modifiers)('%s gives each particle what it gives a channel', async (type, input) => {
  const scene = await cloud(
    item(type, 'each', { [input]: 'p:pos.X' }),
    item(type, 'single'),
    filter('particleOperator', 'operator', { size: 'each:output' }),
  );
  const particles = particlesAt(scene, 1);
  expect(particles).toHaveLength(37);
  for (const { pos, size } of particles) {
    scene.channel(`single:${input}`).set(pos[0]);
    expectClose(size, scene.channel('single:output').get(), 1e-4);
  }
});

test('forces, operators and the move are one loop, and a new value compiles nothing', async () => {
  const scene = await cloud(
    filter('turbulenceForce', 'eddies'),
    item('math', 'm', { input1: 'p:age', input2: 2 }),
    filter('particleOperator', 'operator', { size: 'm:output' }),
    filter('planeCollider', 'floor'),
  );
  const program = programOf(scene);
  expect(program.parts.filter(({ range }) => range === 'all')).toHaveLength(1);
  await scene.run('channel.value pow channel:{m:operation}\nchannel.value 3 channel:{m:input2}');
  expectClose(particlesAt(scene, 2)[0].size, 8, 1e-5);
  expect(programOf(scene)).toBe(program);
});

test('S3: only the features that some filter asks for are stored', async () => {
  const scene = await cloud();
  const features = () => Object.keys(particlesAt(scene, 1)[0]).sort();
  expect(features()).toEqual(['born', 'id', 'pos', 'vel']);
  await scene.run(filter('particleOperator', 'operator', { size: 'p:pathLength' }));
  expect(features()).toEqual(['born', 'id', 'pathLength', 'pos', 'size', 'vel']);
  for (const { size, pos } of particlesAt(scene, 1)) expectClose(size, Math.hypot(...pos), 1e-5);
});

test("a feature of the user's own lasts from step to step", async () => {
  const scene = await cloud(
    'channel.create heat float item:p',
    item('math', 'warm', { input1: 'p:heat', input2: 0.5 }),
    filter('particleOperator', 'operator'),
    'channel.create heat float item:operator',
    'channel.link add {warm:output} {operator:heat}',
  );
  expect(particlesAt(scene, 1).map(({ heat }) => heat)).toEqual(new Array(37).fill(30));
});

test('filters act in their order', async () => {
  const scene = await cloud(
    filter('particleOperator', 'a', { size: 2 }),
    filter('particleOperator', 'b', { size: 3 }),
  );
  expect(particlesAt(scene, 1)[0].size).toBe(3);
  await scene.run(
    'channel.link rem {a:filter} {sim:filters}\nchannel.link add {a:filter} {sim:filters}',
  );
  expect(particlesAt(scene, 1)[0].size).toBe(2);
  await scene.run('channel.value false channel:{a:enable}');
  expect(particlesAt(scene, 1)[0].size).toBe(3);
});

test('an operator kills and triggers', async () => {
  const scene = await cloud(
    item('math', 'odd', { operation: 'mod', input1: 'p:id', input2: 2 }),
    filter('particleOperator', 'operator', { kill: 'odd:output', trigger: 'odd:output' }),
    item('particleSim', 'sparks'),
    filter(
      'sourceEmitter',
      'spawn',
      { source: 'sim:particles', when: 'trigger', count: 2 },
      'sparks',
    ),
  );
  expect(particlesAt(scene, 1).map(({ id }) => id)).toEqual(
    Array.from({ length: 19 }, (_, n) => 2 * n),
  );
  expect(valueAt(scene, 'sparks:count')).toBe(36);
});

test('colour and size follow life', async () => {
  const scene = await simulation(
    { ageMax: 2 },
    filter('radialEmitter', 'emitter'),
    filter('colorOverLife', 'tint', { start: '0 0 1', middle: '0.5 0 1', end: '1 0 0' }),
    filter('sizeOverLife', 'shrink', { start: 4, middle: 2 }),
  );
  for (const { born, color, size } of particlesAt(scene, 3)) {
    const share = (3 - born) / 2;
    expectClose([...color, size], [share, 0, Math.min(1, 2 - 2 * share), 4 - 4 * share], 1e-5);
  }
});

test('E7: a number that is not finite is reported on its filter, and reaches no particle', async () => {
  const scene = await cloud(
    item('math', 'root', { operation: 'pow', input1: 'p:pos.X', input2: 0.5 }),
    filter('particleOperator', 'operator', { size: 'root:output' }),
  );
  for (const { pos, size } of particlesAt(scene, 1))
    expectClose(size, pos[0] < 0 ? 1 : Math.sqrt(pos[0]), 1e-5);
  expect(scene.diagnostics()).toMatchObject([{ item: 'operator', message: /not finite/ }]);
  await scene.run('item.delete item:operator\nchannel.value {0 3e38 0} channel:{sim:gravity}');
  expect(valueAt(scene, 'sim:count', 2)).toBe(0);
  expect(scene.diagnostics()).toMatchObject([{ item: 'sim', message: /range of numbers/ }]);
});

test('E6: a simulation cannot feed itself', async () => {
  const scene = await cloud();
  await expect(scene.run('channel.link add {sim:count} {emitter:rate}')).rejects.toThrow(/loop/);
});

test('the four kinds of pass run in their stages', async () => {
  const calls = [];
  defineFilter({
    type: 'probe',
    label: 'Probe',
    category: 'Particles',
    help: 'From a plug-in.',
    passes: [
      {
        kind: 'run',
        stage: 'post',
        reads: ['size'],
        run: (_, step, first, end) => calls.push([first, end, step.columns('size')[0][first]]),
      },
      { kind: 'newParticle', compute: () => ({ size: 5 }) },
      {
        kind: 'frame',
        stage: 'pre',
        reads: ['size'],
        run: (_, step) => calls.push(step.columns('size')[0][0]),
      },
      { kind: 'particle', stage: 'pre', compute: () => ({ size: 7 }) },
    ],
  });
  valueAt(await simulation({}, burst(5000), filter('probe', 'probe')), 'sim:count', 1 / 60);
  expect(calls).toEqual([5, [0, 4096, 7], [4096, 5000, 7]]);
});
