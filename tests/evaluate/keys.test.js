import { Quaternion } from 'three';
import { expect, test } from 'vitest';
import { build, expectClose, valueAt } from '../support/scenes.js';

const keyed = (keys, interpolation, channel = 'pos.X') =>
  build(
    `item.create locator a\n${keys.map(([time, value]) => `channel.key ${time} {${value}} {a:${channel}} ${interpolation}`).join('\n')}`,
  );
const values = (scene, times, channel = 'pos.X') =>
  times.map((time) => valueAt(scene, `a:${channel}`, time));

test('stepped and linear keys, which hold beyond their ends', async () => {
  const keys = [
    [3, 10],
    [1, 2],
  ];
  expect(values(await keyed(keys, 'stepped'), [0, 1, 2.99, 3, 9])).toEqual([2, 2, 2, 10, 10]);
  expect(values(await keyed(keys, 'linear'), [-5, 1, 1.5, 3, 9])).toEqual([2, 2, 4, 10, 10]);
});

test('a curve between two keys is the smoothstep', async () => {
  const times = [0, 0.1, 0.25, 0.5, 0.9, 1];
  const scene = await keyed(
    [
      [0, 0],
      [1, 1],
    ],
    'curve',
  );
  expectClose(
    values(scene, times),
    times.map((t) => 3 * t ** 2 - 2 * t ** 3),
  );
});

test('a curve passes smoothly through its keys, and never overshoots', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [1, 0.1],
      [1.2, 5],
      [4, 6],
    ],
    'curve',
  );
  expectClose(values(scene, [1, 1.2]), [0.1, 5]);
  const samples = values(
    scene,
    Array.from({ length: 401 }, (_, i) => i / 100),
  );
  expect(samples).toEqual(samples.toSorted((a, b) => a - b));
  const [before, at, after] = values(scene, [1.2 - 1e-7, 1.2, 1.2 + 1e-7]);
  expectClose((at - before) * 1e7, (after - at) * 1e7, 1e-3);
});

test('linear quaternion keys turn evenly, the short way', async () => {
  const [from, to] = [new Quaternion(0.6, 0, 0, 0.8), new Quaternion(0, -0.8, 0, -0.6)];
  const keys = [from, to].map((turn, time) => [time, turn.toArray().join(' ')]);
  const scene = await keyed(keys, 'linear', 'orient');
  expectClose(valueAt(scene, 'a:orient', 0.3), from.clone().slerp(to, 0.3).toArray());
});

test('booleans and choices change at their keys', async () => {
  expect(
    values(
      await keyed(
        [
          [0, 'on'],
          [1, 'off'],
        ],
        'curve',
        'visible',
      ),
      [0.9, 1],
      'visible',
    ),
  ).toEqual([true, false]);
  expect(
    values(
      await keyed(
        [
          [0, 'XYZ'],
          [1, 'ZYX'],
        ],
        'linear',
        'rotOrder',
      ),
      [0.9, 1],
      'rotOrder',
    ),
  ).toEqual(['XYZ', 'ZYX']);
});

test('a link wins over keys, and keys win over the constant', async () => {
  const scene = await build('item.create locator a\nchannel.value {1 0 3} channel:{a:pos}');
  const after = async (command) => (await scene.run(command), valueAt(scene, 'a:pos.X'));
  expect(await after('channel.key 0 2 {a:pos.X}')).toBe(2);
  expect(await after('channel.link add {a:pos.Z} {a:pos.X}')).toBe(3);
  expect(await after('channel.link rem {a:pos.Z} {a:pos.X}')).toBe(2);
  expect(await after('key.delete 0 {a:pos.X}')).toBe(1);
});

test('a key without a value takes the value at its own time', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [4, 8],
    ],
    'linear',
  );
  await scene.run('channel.key time:1 channel:{a:pos.X} interpolation:stepped');
  expect(valueAt(scene, 'a:pos.X', 3)).toBe(2);
});
