// A long curve's segments are worked out as it plays. It must play just as a short one does.

import { Quaternion } from 'three';
import { expect, test, vi } from 'vitest';
import { Segments } from '../../src/graph/plan/segments.ts';
import { randomKeys, ramp, VALUES } from '../support/keys.js';
import { expectClose, openItems, valueAt } from '../support/scenes.js';

const keyed = (id, path, keys) => ({ id, type: 'locator', keys: { [path]: keys } });

test.each(Object.keys(VALUES).flatMap((path) => [false, true].map((hasEnds) => [path, hasEnds])))(
  'the first keys of a long %s give the bits that they give alone, at times in any order (weights: %s)',
  async (path, hasEnds) => {
    const keys = randomKeys(path, 600, 3, { hasEnds }).map((key) => ({
      ...key,
      before: undefined,
      after: undefined,
    }));
    const scene = await openItems([
      keyed('long', path, keys),
      keyed('short', path, keys.slice(0, 200)),
    ]);
    const times = [-1, ...keys.slice(0, 190).flatMap(({ time }) => [time, time + 0.03])];
    const visits = [...times, ...times.map((_, at) => times[(at * 101) % times.length])];
    const played = (id) => visits.map((time) => valueAt(scene, `${id}:${path}`, time));
    expect(played('long')).toEqual(played('short'));
  },
);

test.each([
  ['constant', [0, 499.5]],
  ['reset', [0, 0]],
  ['repeat', [497.5, 0.5]],
  ['oscillate', [2, 499]],
  ['offsetRepeat', [-2, 500]],
  ['linear', [-2, 500]],
])('a long ramp goes on by %s', async (end, expected) => {
  const scene = await openItems([keyed('a', 'pos.X', ramp(1000))]);
  await scene.run(`curve.ends {a:pos.X} ${end} ${end}`);
  expectClose(
    [-1, 250, 100.1].map((time) => valueAt(scene, 'a:pos.X', time)),
    [...expected, 200.2],
  );
});

test('a long rotation takes the short way between keys of either sign, also after an edit', async () => {
  const turn = (time) => [0, Math.sin(time / 2), 0, Math.cos(time / 2)];
  const keysBy = (interpolation) =>
    Array.from({ length: 900 }, (_, at) => ({
      time: at / 10,
      value: turn(at / 10).map((part) => (at % 3 ? part : -part)),
      interpolation,
    }));
  const scene = await openItems([
    keyed('straight', 'orient', keysBy('linear')),
    keyed('curved', 'orient', keysBy('curve')),
  ]);
  const miss = (id, time) =>
    new Quaternion(...valueAt(scene, `${id}:orient`, time)).angleTo(new Quaternion(...turn(time)));
  for (const edit of ['', 'key.delete 0 {curved:orient}', 'key.delete 40.2 {curved:orient}']) {
    await scene.run(edit);
    for (const time of [80.05, 3.33, 40.17, 40.25, 44.95]) {
      expect(miss('straight', time)).toBeLessThan(1e-7);
      expect(miss('curved', time)).toBeLessThan(0.01);
    }
  }
});

test('a curve that grows long and short again, and one that is read at two times at once, stay right', async () => {
  const scene = await openItems([
    keyed('a', 'pos.X', ramp(256)),
    { id: 'late', type: 'timeOffset', values: { offset: 10 }, links: { input: ['a:pos.X'] } },
  ]);
  const read = (time) => [valueAt(scene, 'a:pos.X', time), valueAt(scene, 'late:output', time)];
  const [now, other] = read(30.1);
  expectClose([now, Math.abs(other - now)], [60.2, 20]);
  for (const line of ['channel.key 100 200 {a:pos.X} linear', 'app.undo', 'app.redo']) {
    await scene.run(line);
    expectClose(read(30.1), [now, other]);
    expectClose(read(31.1), [now + 2, other + 2]);
  }
  expectClose(valueAt(scene, 'a:pos.X', 90), 180);
});

test("the evaluator's memory does not grow with a long curve's keys", async () => {
  const memoryFor = async (count) => {
    const scene = await openItems([keyed('a', 'pos.X', ramp(count))]);
    expect(valueAt(scene, 'a:pos.X', 50)).toBe(100);
    return scene.evaluation.evaluator.machine.bytes.length;
  };
  expect(await memoryFor(20_000)).toBe(await memoryFor(3000));
});

test.each([
  [1000, 0],
  [3000, 20],
])(
  'of %i keys, 20 segments are worked out for a first pass over them, and %i for the next',
  async (count, again) => {
    const scene = await openItems([keyed('a', 'pos.X', ramp(count))]);
    const write = vi.spyOn(Segments.prototype, 'write');
    valueAt(scene, 'a:pos.X', 0);
    const play = () => {
      write.mockClear();
      for (let time = 100; time < 105; time += 1 / 16)
        expect(valueAt(scene, 'a:pos.X', time)).toBe(2 * time);
      return write.mock.calls.length;
    };
    const passes = [play(), play()];
    write.mockRestore();
    expect(passes).toEqual([20, again]);
  },
);

test('segments that were kept do not outlive an edit', async () => {
  const scene = await openItems([keyed('a', 'pos.X', ramp(1000))]);
  const times = Array.from({ length: 40 }, (_, at) => at / 8);
  for (const rise of [0, 1, 2]) {
    expect(times.map((time) => valueAt(scene, 'a:pos.X', time))).toEqual(
      times.map((time) => 2 * time + rise),
    );
    await scene.run('key.move {a:pos.X} rise:1');
  }
});
