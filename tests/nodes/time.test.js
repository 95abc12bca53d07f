import { expect, test } from 'vitest';
import { burst, filter, item, simulation } from '../support/particles.js';
import { build, expectClose, openItems, valueAt } from '../support/scenes.js';

/** `f` is a formula of the time, and the node `n` reads it. */
const over = (formula, type, inputs = {}, ...more) =>
  build(
    [
      item('time', 'clock'),
      item('expression', 'f', { inputA: 'clock:time' }),
      `channel.value {${formula}} {f:expression}`,
      item(type, 'n', { [type === 'adsr' ? 'gate' : 'input']: 'f:output', ...inputs }),
      ...more,
    ]
      .flat()
      .join('\n'),
  );
const at = (scene, times, channel = 'n:output') =>
  times.map((time) => valueAt(scene, channel, time));
const TIMES = [2.3, 0.01, 1.234, 0.5, 3];
const chain = (count, make) =>
  openItems([
    { id: 'n0', type: 'oscillator' },
    ...Array.from({ length: count }, (_, at) => make(`n${at + 1}`, `n${at}:output`, at)).flat(),
  ]);

test.each([
  ['timeOffset', { offset: -0.75 }, (t) => (t - 0.75) ** 2, 1e-12],
  ['timeWarp', { speed: -2, pivot: 1 }, (t) => (3 - 2 * t) ** 2, 1e-12],
  ['cycler', { start: 1, end: 2 }, (t) => (1 + (t % 1)) ** 2, 1e-12],
  ['cycler', { mode: 'oscillate' }, (t) => (1 - Math.abs((t % 2) - 1)) ** 2, 1e-12],
  ['cycler', { mode: 'offsetRepeat' }, (t) => Math.floor(t) + (t % 1) ** 2, 1e-12],
  ['velocity', {}, (t) => 2 * t, 1e-10],
  ['speed', {}, (t) => 2 * t * Math.sqrt(3), 1e-10],
  ['smooth', { window: 0.6 }, (t) => t * t + 0.03, 2e-5],
])('%s %j of t² is what calculus gives (E8)', async (type, inputs, expected, tolerance) => {
  const scene = await over('A^2', type, inputs);
  expectClose(at(scene, TIMES), TIMES.map(expected), tolerance);
  expect([scene.channel('f:output').get(), scene.diagnostics()]).toEqual([9, []]);
});

test('an offset reads keys, a whole matrix and a keyed offset, and sees an edit that changes only another time', async () => {
  const scene = await build(`item.create locator a
    channel.key 0 0 {a:pos.X} linear
    channel.key 1 1 {a:pos.X} linear
    channel.key 2 2 {a:pos.X} linear
    item.create timeOffset n
    channel.key 0 1.5 {n:offset}
    channel.link add {a:worldMatrix} {n:matrix}`);
  expect(valueAt(scene, 'n:matrixOutput', 0)[12]).toBe(1.5);
  await scene.run('channel.key 2 9 {a:pos.X}');
  expect(valueAt(scene, 'n:matrixOutput', 0)[12]).toBe(5);
  await expect(scene.run('channel.link add {n:matrixOutput} {a:pos}')).rejects.toThrow(/loop/);
});

test('forty nested echoes take thousands of operations, and not 2⁴⁰', async () => {
  const scene = await chain(40, (id, from) => [
    { id: `${id}late`, type: 'timeOffset', values: { offset: -0.1 }, links: { input: [from] } },
    {
      id,
      type: 'math',
      values: { operation: 'avg' },
      links: { input1: [from], input2: [`${id}late:output`] },
    },
  ]);
  // Each halves the sum of a sine and itself a tenth of a cycle earlier.
  expectClose(
    valueAt(scene, 'n40:output', 0.3),
    Math.cos(0.1 * Math.PI) ** 40 * Math.sin(2 * Math.PI * (0.3 - 2)),
    1e-11,
  );
  expect(scene.evaluation.evaluator.otherTimes.runs).toBeLessThan(50_000);
});

test('nested smoothing shares its samples', async () => {
  const scene = await chain(12, (id, from, at) => ({
    id,
    type: 'smooth',
    values: { window: 0.1 + at / 97 },
    links: { input: [from] },
  }));
  const gain = Array.from({ length: 12 }, (_, at) => Math.PI * (0.1 + at / 97)).reduce(
    (all, x) => (all * Math.sin(x)) / x,
    1,
  );
  expectClose(valueAt(scene, 'n12:output', 0.25), gain, 2e-3);
  expect(scene.evaluation.evaluator.otherTimes.runs).toBeLessThan(100_000);
});

test('a chain of 20,000 offsets does not recurse (E9)', async () => {
  const scene = await chain(20_000, (id, from) => ({
    id,
    type: 'timeOffset',
    values: { offset: 2 ** -16 },
    links: { input: [from] },
  }));
  expectClose(valueAt(scene, 'n20000:output', 0), Math.sin((2 * Math.PI * 20_000) / 2 ** 16));
});

test('a failure at another time is reported, and so is a field (E7)', async () => {
  const scene = await over('sqrt(A)', 'timeOffset', { offset: -5 });
  expect(scene.diagnostics()).toMatchObject([
    { item: 'n', message: expect.stringMatching(/f:output at -5 s/) },
  ]);
  const cloud = await simulation(
    {},
    burst(3),
    item('particle', 'p'),
    item('smooth', 's', { input: 'p:age' }),
    filter('particleOperator', 'o', { size: 's:output' }),
  );
  expect(cloud.diagnostics()).toMatchObject([
    { item: 's', message: expect.stringMatching(/cannot vary/) },
  ]);
});

const STEP = 'A >= 1 ? 1 : 0';
const LATER = [2.5, 0.9, 1.03, 1.31, 1.777];

test.each([0, 0.3, 1, 2.5])(
  'a spring with a damping of %d answers a step as the damped oscillator does',
  async (damping) => {
    const scene = await over(STEP, 'spring', { frequency: 3, damping });
    const rate = 6 * Math.PI;
    const root = Math.sqrt(Math.abs(1 - damping ** 2));
    const [even, odd] = damping < 1 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
    const swing = (x) =>
      damping === 1 ? 1 + x : even(root * x) + (damping / root) * odd(root * x);
    const expected = (t) =>
      t < 1 ? 0 : 1 - Math.exp(-damping * rate * (t - 1)) * swing(rate * (t - 1));
    expectClose(at(scene, LATER), LATER.map(expected), 1e-9);
  },
);

test('a follower rises and falls exponentially, within its speed', async () => {
  const pulse = 'A >= 1 && A < 2 ? 1 : 0';
  const scene = await over(pulse, 'follower', { rise: 0.1, fall: 0.5 });
  expectClose(
    at(scene, [1.25, 2.75]),
    [1 - Math.exp(-2.5), (1 - Math.exp(-10)) * Math.exp(-1.5)],
    1e-9,
  );
  expectClose(
    at(await over(pulse, 'follower', { rise: 0, fall: 0, maxSpeed: 2 }), [1.2, 1.9, 2.1]),
    [0.4, 1, 0.8],
    1e-9,
  );
});

test('an envelope goes through its four stages, and releases from where it is', async () => {
  const inputs = { attack: 0.25, decay: 0.5, sustain: 0.4, release: 1 };
  const scene = await over('(A >= 1 && A < 3) || (A >= 5 && A < 5.125)', 'adsr', inputs);
  expectClose(
    at(scene, [0.9, 1.1, 1.25, 1.5, 2.5, 3.5, 4.5, 5.625]),
    [0, 0.4, 1, 0.7, 0.4, 0.2, 0, 0.25],
    1e-9,
  );
});

test.each([
  ['hold', [0, 0.5, 1.5, 2.5, 0]],
  ['toggle', [0, 0.5, 0, 2.5, 0]],
  ['count', [0, 0.5, 2, 4.5, 0]],
])('a latch in %s mode acts on each rising edge', async (mode, expected) => {
  const scene = await over(
    'A',
    'latch',
    { mode },
    item('expression', 'edge', { inputA: 'clock:time' }),
    'channel.value {A - floor(A) >= 0.5} {edge:expression}',
    'channel.link add {edge:output} {n:trigger}',
    'channel.key 0 0 {n:reset}',
    'channel.key 3.2 1 {n:reset}',
  );
  expectClose(at(scene, [0.4, 1.2, 2.2, 3.1, 4]), expected);
});

test('a state depends on neither the order of visits nor the frame rate (S1), and outlasts other edits and undo (S4)', async () => {
  const make = () =>
    over(
      'sin(5*A)',
      'spring',
      {},
      item('spring', 'next', { input: 'n:output' }),
      item('locator', 'other'),
    );
  const [a, b] = [await make(), await make()];
  await b.run('scene.range fps:31');
  const values = at(a, TIMES, 'next:output');
  expect(at(b, TIMES.toReversed(), 'next:output').reverse()).toEqual(values);

  const stepsOf = async (commands) => {
    const before = a.simulator.host.packedSteps;
    await a.run(commands);
    const same = String(at(a, TIMES, 'next:output')) === String(values);
    return [a.simulator.host.packedSteps - before, same];
  };
  expect(await stepsOf('channel.value 3 {other:pos.X}\nitem.create cube')).toEqual([0, true]);
  expect(await stepsOf('channel.value 5 {next:frequency}')).toEqual([361, false]);
  expect(await stepsOf('app.undo')).toEqual([0, true]);
});

test('a time too far to step to is refused', async () => {
  const scene = await over('A', 'spring');
  scene.setTime(1e6);
  expect(scene.diagnostics()[0].message).toMatch(/limit is 500,000/);
});
