// The modifiers that Khronos's cases leave out, against three.js and closed forms.

import { Color, Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { item, key } from '../support/particles.js';
import { build, expectClose, openItems, valueAt } from '../support/scenes.js';

const outputOf = async (type, values, output = 'output') =>
  (await openItems([{ id: 'n', type, values }])).channel(`n:${output}`).get();
const turn = (x, y, z) => new Quaternion().setFromEuler(new Euler(x, y, z, 'YXZ'));
const trs = (position, rotation, scale) =>
  new Matrix4().compose(new Vector3(...position), rotation, new Vector3(...scale)).elements;
const [P, Q] = [turn(0.3, -2, 1), turn(-1, 2.5, 0.2)];
const [U, V] = [new Vector3(1, -2, 3), new Vector3(0.5, 4, -1)];
const vectors = { vectorA: U.toArray(), vectorB: V.toArray() };
const at = (x, y, z) => new Matrix4().makeTranslation(x, y, z).elements;

test.each([
  ['mathVector', { ...vectors, operation: 'cross' }, U.clone().cross(V).toArray()],
  ['mathVector', { ...vectors, operation: 'project' }, U.clone().projectOnVector(V).toArray()],
  [
    'mathVector',
    { ...vectors, operation: 'reflect' },
    U.clone().reflect(V.clone().normalize()).toArray(),
  ],
  ['vector', { vector: [0, 3, 4], operation: 'setLen', length: 10 }, [0, 6, 8]],
  ['vectorByScalar', { vector: [1, 2, 3], amount: -2 }, [-2, -4, -6]],
  [
    'vectorRotate',
    { vector: U.toArray(), axis: V.toArray(), angle: 2, rotation: P.toArray() },
    U.clone().applyAxisAngle(V.clone().normalize(), 2).applyQuaternion(P).toArray(),
  ],
  [
    'quaternionSlerp',
    { inputA: P.toArray(), inputB: Q.toArray(), blend: 0.3 },
    P.clone().slerp(Q, 0.3).toArray(),
  ],
  [
    'quaternionFromDirections',
    { from: U.toArray(), to: V.toArray() },
    new Quaternion().setFromUnitVectors(U.clone().normalize(), V.clone().normalize()).toArray(),
  ],
  ['quaternionFromDirections', { from: [0, 2, 0], to: [0, -1, 0] }, [0, 0, -1, 0]],
  [
    'matrixBlend',
    { inputA: trs([0, 0, 0], P, [1, 1, 1]), inputB: trs([4, 8, 0], Q, [5, 1, 3]), blend: 0.25 },
    trs([1, 2, 0], P.clone().slerp(Q, 0.25), [2, 1, 1.5]),
  ],
  [
    'matrixFromParts',
    { pos: [1, 2, 3], rot: [0.3, -2, 1], scl: [2, 3, 4] },
    trs([1, 2, 3], P, [2, 3, 4]),
  ],
  ['matrixToParts', { input: trs([1, 2, 3], P, [-2, 3, 4]) }, [0.3, -2, 1], 'rot'],
  [
    'matrixVector',
    { input: trs([1, 2, 3], P, [2, 3, 4]), column: 'Y', normalize: true },
    new Vector3(0, 1, 0).applyQuaternion(P).toArray(),
  ],
  [
    'measureAngle',
    { matrixFrom: at(1, 1, 1), matrixTo: at(3, 1, 1), matrixTo2: at(0, 2, 1) },
    0.75 * Math.PI,
  ],
  ['logic', { input1: 2, input2: 7, operation: 'lessThan', optionTrue: 'input2' }, 7],
  [
    'colorFromHsv',
    { hue: 4, saturation: 1, value: 1 },
    new Color().setHSL(2 / Math.PI, 1, 0.5).toArray(),
  ],
  [
    'colorToHsv',
    { input: [0.2, 0.8, 0.5] },
    new Color(0.2, 0.8, 0.5).getHSL({}).h * 2 * Math.PI,
    'hue',
  ],
  [
    'colorCorrect',
    { input: [0.09, 0.01, 0.04], hue: (2 * Math.PI) / 3, gain: 4, gamma: 2, invert: true },
    [0.6, 0.4, 0.8],
  ],
  ['revolve', { distance: 3, radius: 0.25 }, 12],
  ['simpleKinematics', { startTime: 1, startValue: 5, speed: 2, acceleration: -10, time: 3 }, -11],
])('%s %#', async (type, values, expected, output) => {
  expectClose(await outputOf(type, values, output), expected, 1e-9);
});

test("a body at 2856 K has the chromaticity of CIE's illuminant A", async () => {
  const rgb = await outputOf('colorKelvin', { temperature: 2856 });
  const xyz = [
    [0.4124, 0.3576, 0.1805],
    [0.2126, 0.7152, 0.0722],
    [0.0193, 0.1192, 0.9505],
  ].map((row) => row.reduce((sum, x, part) => sum + x * rgb[part], 0));
  expectClose(
    xyz.slice(0, 2).map((x) => x / (xyz[0] + xyz[1] + xyz[2])),
    [0.44757, 0.40745],
    1e-3,
  );
});

test('an ordered input of numbers follows its links, their order and time', async () => {
  const scene = await build(
    [
      item('constant', 'a', { input: 10 }),
      item('constant', 'b'),
      key('b:input', 0, 0),
      key('b:input', 4, 4),
      item('mathMulti', 'n', { operation: 'sub' }),
    ].join('\n'),
  );
  expect(valueAt(scene, 'n:output', 3)).toBe(0);
  await scene.run(
    'channel.link add {a:output} {n:inputs}\nchannel.link add {b:output} {n:inputs}\nchannel.link add {b:output} {n:inputs}',
  );
  expect([
    valueAt(scene, 'n:output', 3),
    valueAt(scene, 'n:output', 1),
    valueAt(scene, 'n:inputs'),
  ]).toEqual([4, 8, [10, 1, 1]]);
  await expect(scene.run('channel.link add {n:output} {b:input}')).rejects.toThrow(/loop/);
  await expect(scene.run('channel.value 1 channel:{n:inputs}')).rejects.toThrow(/holds no value/);
  await expect(scene.run('channel.key 0 1 {n:inputs}')).rejects.toThrow(/ordered channel/);
  await scene.run('channel.link add {a:output} {n:inputs}\n'.repeat(254));
  expect(scene.diagnostics()).toMatchObject([
    { item: 'n', channel: 'inputs', message: /257 links/ },
  ]);
});

test('composing local matrices gives the world matrix', async () => {
  const scene = await build(
    [
      item('locator', 'a', { pos: '1 2 3', rot: '10 20 30' }),
      item('locator', 'b', { pos: '0 1 0', scl: '2 1 1' }),
      'item.parent b a',
      item('matrixCompose', 'n', { inputs: 'b:localMatrix' }),
      'channel.link add {a:localMatrix} {n:inputs}',
    ].join('\n'),
  );
  expectClose(valueAt(scene, 'n:output'), valueAt(scene, 'b:worldMatrix'));
});

test('texts are composed, cut, replaced and measured', async () => {
  const scene = await build(
    [
      item('constant', 'x', { input: -7.256 }),
      item('stringPart', 'word', { input: 'a😀$&bc', start: 1, length: 3 }),
      item('stringCompose', 'n', {
        pattern: '%s %04d %.2f%%',
        strings: 'word:output',
        integers: 'x:output',
        floats: 'x:output',
      }),
    ].join('\n'),
  );
  expect(valueAt(scene, 'n:output')).toBe('😀$& -007 -7.26%');
  await scene.run('channel.value {%s %s} channel:{n:pattern}');
  expect(scene.diagnostics()).toMatchObject([
    { item: 'n', message: 'column 4: nothing is linked for %s' },
  ]);
  expect(await outputOf('stringReplace', { input: 'a.b.c', find: '.', replace: '$&' })).toBe(
    'a$&b$&c',
  );
  expect(
    await Promise.all(
      ['length', 'number', 'index'].map((name) =>
        outputOf('stringMeasure', { input: '2.5😀m', find: 'm' }, name),
      ),
    ),
  ).toEqual([5, 2.5, 4]);
});

test('a text that starts with no finite number is still measured', async () => {
  expect(await outputOf('stringMeasure', { input: 'Infinity pool' }, 'length')).toBe(13);
});
