import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinBlocks, keyframesFromArrays } from '../../src/document/key-arrays.ts';
import {
  KEY_FIELDS,
  keyframesOf,
  keysUpTo,
  listKeys,
  packKeys,
  sameKeys,
} from '../../src/document/keyframes.ts';
import { changeKey, spliceKeys } from '../../src/document/splice-keys.ts';
import { randomKeys, ramp, VALUES } from '../support/keys.js';
import { build, openItems, valueAt } from '../support/scenes.js';

test.each(Object.keys(VALUES))(
  'packed keys of %s follow a plain list through any edits',
  (path) => {
    const all = randomKeys(path, 400, 1);
    const edit = fc.tuple(fc.nat(400), fc.nat(70), fc.integer({ min: 1, max: 9 }));
    fc.assert(
      fc.property(fc.array(edit, { minLength: 8, maxLength: 25 }), (edits) => {
        let list = all;
        let keys = packKeys(all);
        // Each edit gives a stretch of time every so manyth of its keys.
        for (const [first, count, step] of edits) {
          const [start, end] = [first, first + count].map(
            (at) => list.filter(({ time }) => time < (all[at]?.time ?? Infinity)).length,
          );
          const inserted = all.slice(first, first + count).filter((_, at) => at % step === 1);
          list = list.toSpliced(start, end - start, ...inserted);
          keys = spliceKeys(keys, start, end, inserted);
        }
        expect(listKeys(structuredClone(keys))).toEqual(list);
        expect(listKeys(keyframesOf([joinBlocks(keys)]))).toEqual(list);
        expect(listKeys(keys, 30, 90)).toEqual(list.slice(30, 90));
        expect(list.map(({ time }) => keysUpTo(keys, time))).toEqual(list.map((_, at) => at + 1));
        expect(sameKeys(keys, packKeys(list))).toBe(true);
        expect(sameKeys(keys, changeKey(keys, list.length - 1, { outWeight: 0.123 }))).toBe(false);
      }),
      { seed: 2, numRuns: 8 },
    );
  },
);

test('keys that are made from arrays keep them, and nothing else for each key', () => {
  const time = Float32Array.of(0, 1, 3);
  const value = Float32Array.of(0, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0);
  const keys = keyframesFromArrays({ time, value, interpolation: 'stepped' });
  expect(listKeys(keys, 1, 2)).toEqual([
    { time: 1, value: [0, 1, 0, 0], interpolation: 'stepped' },
  ]);
  const [block] = keys.blocks;
  expect(block.time.numbers).toBe(time);
  expect(block.value.numbers).toBe(value);
  expect(block.interpolation.numbers).toHaveLength(1);
});

test.each([
  [{ time: [0, 1, 1], value: [1, 2, 3] }, 'key 2, at time 1, is no later than the one before'],
  [{ time: [0, 1], value: [1, NaN] }, 'the value of key 1 is not a finite number'],
  [{ time: [0, 1], value: [1, 2], in: [0, Infinity] }, 'the in of key 1 is not a finite number'],
  [{ time: [0, 1], value: [1, 2, 3] }, '2 keys have 3 numbers for their value'],
])('arrays that are no curve are refused: %j', (lists, message) => {
  const arrays = Object.entries(lists).map(([field, list]) => [field, Float64Array.from(list)]);
  expect(() => keyframesFromArrays(Object.fromEntries(arrays))).toThrow(message);
});

/** The bytes of the arrays that one version of a curve has and the one before it has not. */
function bytesAdded(before, after) {
  const buffersOf = ({ blocks }) =>
    new Set(
      blocks.flatMap((block) => KEY_FIELDS.flatMap((field) => block[field]?.numbers.buffer ?? [])),
    );
  const old = buffersOf(before);
  return [...buffersOf(after)].reduce((sum, own) => sum + (old.has(own) ? 0 : own.byteLength), 0);
}

test.each([
  'channel.key 1000.1 5 {a:pos.X}',
  'channel.key 9999 5 {a:pos.X}',
  'channel.key -1 5 {a:pos.X}',
  'key.insert 1000.1 {a:pos.X}',
  'key.delete 1000 {a:pos.X}',
  'key.move {a:pos.X} times:1000 offset:0.5 rise:1',
  'key.tangent {a:pos.X} times:1000 type:flat',
  'key.interpolation {a:pos.X} stepped times:1000',
  'curve.ends {a:pos.X} before:repeat after:linear',
])('on 10,000 keys, %s copies only a few, and is undone', async (line) => {
  const scene = await openItems([{ id: 'a', type: 'locator', keys: { 'pos.X': ramp(10_000) } }]);
  const curve = () => scene.store.find('a').keys.get('pos.X');
  const before = curve();
  await scene.run(line);
  expect(sameKeys(before, curve())).toBe(false);
  expect(bytesAdded(before, curve())).toBeLessThan(4000);
  await scene.run('app.undo');
  expect(curve()).toBe(before);
});

test.each([
  ['forwards', (at) => at],
  ['backwards', (at) => 599 - at],
  ['in no order', (at) => (at * 277) % 600],
])('keys that are set %s lie in short blocks, with the ends on the outermost', async (_, order) => {
  const scene = await build(
    'item.create locator a\nchannel.key 300 600 {a:pos.X} linear\ncurve.ends {a:pos.X} linear linear',
  );
  const times = Array.from({ length: 600 }, (_, at) => order(at));
  await scene.run(
    times.map((time) => `channel.key ${time} ${2 * time} {a:pos.X} linear`).join('\n'),
  );
  const keys = scene.store.find('a').keys.get('pos.X');
  expect(listKeys(keys)).toEqual(
    times.map((_, time) => ({
      time,
      value: 2 * time,
      interpolation: 'linear',
      before: time === 0 ? 'linear' : undefined,
      after: time === 599 ? 'linear' : undefined,
    })),
  );
  expect(keys.blocks.length).toBeLessThan(600 / 20);
  expect(Math.max(...keys.blocks.map(({ length }) => length))).toBeLessThan(100);
  expect([-2, 123.5, 700].map((time) => valueAt(scene, 'a:pos.X', time))).toEqual([-4, 247, 1400]);
});

test('setting a key of a long curve to what it is leaves nothing to undo', async () => {
  const scene = await openItems([{ id: 'a', type: 'locator', keys: { 'pos.X': ramp(1000) } }]);
  await scene.run('channel.key 100 200 {a:pos.X}');
  expect(scene.history.state.past).toBeUndefined();
});

test('a curve that slides in time shares its values with the one before', async () => {
  const scene = await openItems([{ id: 'a', type: 'locator', keys: { 'pos.X': ramp(1000) } }]);
  const curve = () => scene.store.find('a').keys.get('pos.X');
  const before = curve();
  await scene.run('key.move {a:pos.X} offset:2');
  expect(listKeys(curve())).toEqual(ramp(1000).map((key) => ({ ...key, time: key.time + 2 })));
  expect(bytesAdded(before, curve())).toBe(8 * 1000);
});

test('several keys are deleted at once, or none if one is not there', async () => {
  const keys = { 'pos.X': ramp(5), 'pos.Y': ramp(2) };
  const scene = await openItems([{ id: 'a', type: 'locator', keys }]);
  const times = () =>
    Promise.all(
      ['X', 'Y'].map(async (axis) =>
        (await scene.run(`curve.keys {a:pos.${axis}} ?`)).map(({ time }) => time),
      ),
    );
  await expect(scene.run('key.delete channel:{a:pos} times:{0 3}')).rejects.toThrow(
    'a:pos has no key at time 3 s',
  );
  await expect(scene.run('key.delete 0 {a:pos} times:{0}')).rejects.toThrow('either time or times');
  await scene.run('key.delete channel:{a:pos} times:{1 0 0.5}');
  expect(await times()).toEqual([[0.25, 0.75], [0.25]]);
});
