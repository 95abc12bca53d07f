import fc from 'fast-check';
import { CubicBezierCurve, Quaternion, Vector2, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { kernelOf, onSimd } from '../support/back-ends.js';
import { build, bytesOf, expectClose, open, textOf, valueAt } from '../support/scenes.js';

const X = 'a:pos.X';
const keyed = (keys, more = '', interpolation = 'curve', channel = X) =>
  build(`item.create locator a
    item.create channelRelation r
    ${keys.map(([time, value]) => `channel.key ${time} {${value}} {${channel}} ${interpolation}`).join('\n')}
    ${more}`);
const along = (scene, times) => times.map((time) => valueAt(scene, X, time));
const timesOf = async (scene) => (await scene.run(`curve.keys {${X}} ?`)).map(({ time }) => time);

test.each([
  ['constant', [10, 10, 30, 30]],
  ['reset', [0, 0, 0, 0]],
  ['repeat', [25, 25, 15, 15]],
  ['oscillate', [25, 15, 25, 15]],
  ['offsetRepeat', [-15, 5, 35, 55]],
  ['linear', [-15, 5, 35, 55]],
])('a ramp from 10 to 30 goes on by %s', async (end, expected) => {
  const scene = await keyed(
    [
      [1, 10],
      [3, 30],
    ],
    `curve.ends {${X}} ${end} ${end}`,
    'linear',
  );
  for (const copy of [scene, await open(bytesOf(await textOf(scene)))]) {
    expectClose(along(copy, [-1.5, 0.5, 3.5, 5.5]), expected);
    expectClose(along(copy, [1, 2, 3]), [10, 20, 30]);
  }
});

test('the ends stay with the curve as keys come and go, and an edit of keys compiles nothing (E3)', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [1, 1],
    ],
    `curve.ends {${X}} after:repeat`,
    'linear',
  );
  valueAt(scene, X);
  const { compilations } = scene.evaluation;
  await scene.run(`channel.key 2 4 {${X}} linear\nkey.delete 0 {${X}}`);
  expectClose(along(scene, [0, 2.5]), [1, 2.5]);
  expect([await scene.run(`curve.ends {${X}} after:?`), scene.evaluation.compilations]).toEqual([
    'repeat',
    compilations,
  ]);
});

test('automatic tangents carry a cycle through its ends without a kink', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [1, 1],
      [3, -1],
      [4, 0],
    ],
    `curve.ends {${X}} after:repeat`,
  );
  const [before, after] = along(scene, [4 - 1e-6, 4 + 1e-6]);
  expectClose([before / -1e-6, after / 1e-6], [1, 1], 1e-4);
});

test('a repeated rotation turns again, and refuses to go on in a line', async () => {
  const turn = new Quaternion().setFromAxisAngle(new Vector3(0, 1, 0), 1);
  const scene = await keyed(
    [
      [0, '0 0 0 1'],
      [1, turn.toArray().join(' ')],
    ],
    'curve.ends {a:orient} after:repeat',
    'linear',
    'a:orient',
  );
  expectClose(valueAt(scene, 'a:orient', 7.25), new Quaternion().slerp(turn, 0.25).toArray());
  await expect(scene.run('curve.ends {a:orient} after:linear')).rejects.toThrow(/quaternion/);
});

test('weighted and broken tangents give the Bézier curve through their handles', async () => {
  const [slope, weight] = [
    fc.integer({ min: -9, max: 9 }),
    fc.integer({ min: 0, max: 19 }).map((n) => n / 20),
  ];
  const check = async (leaving, arriving, first, second) => {
    const scene = await keyed(
      [
        [1, 2],
        [3, 5],
        [4, 0],
      ],
      `key.tangent {${X}} times:1 slope:${leaving} weight:${first}
       key.tangent {${X}} times:3 broken:1 side:in slope:${arriving} weight:${second}
       key.tangent {${X}} times:3 side:out slope:100`,
    );
    const handles = [
      [1, 2],
      [1 + 2 * first, 2 + 2 * first * leaving],
      [3 - 2 * second, 5 - 2 * second * arriving],
      [3, 5],
    ];
    for (const { x, y } of new CubicBezierCurve(
      ...handles.map((point) => new Vector2(...point)),
    ).getPoints(23)) {
      expectClose(valueAt(scene, X, x), y, 1e-9);
    }
  };
  await fc.assert(fc.asyncProperty(slope, slope, weight, weight, check), { seed: 5, numRuns: 30 });
});

test.each([
  ['flat', 0, 0],
  ['linear', 1, 3],
  ['auto', 2, 2],
])('a %s tangent has the slopes %d and %d', async (type, arriving, leaving) => {
  const scene = await keyed(
    [
      [0, 0],
      [1, 1],
      [2, 4],
    ],
    `key.tangent {${X}} times:1 slope:9\nkey.tangent {${X}} times:1 type:${type}`,
  );
  const [before, after] = along(scene, [1 - 1e-7, 1 + 1e-7]);
  expectClose([(1 - before) / 1e-7, (after - 1) / 1e-7], [arriving, leaving], 1e-5);
});

test('a stepped tangent holds, and slopes of angles are typed in degrees', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [1, 90],
      [2, 0],
    ],
    'key.tangent {a:rot.Y} times:1 type:stepped\nkey.tangent {a:rot.Y} times:0 slope:180',
    'curve',
    'a:rot.Y',
  );
  expectClose(
    [valueAt(scene, 'a:rot.Y', 1.99), valueAt(scene, 'a:rot.Y', 1e-8) / 1e-8],
    [Math.PI / 2, Math.PI],
    1e-6,
  );
});

test.each([
  ['offset:2 rise:1', (f) => (t) => f(t - 2) + 1],
  ['scale:2 pivot:1 valueScale:-3 valuePivot:1', (f) => (t) => 1 - 3 * (f(1 + (t - 1) / 2) - 1)],
  ['scale:-1', (f) => (t) => f(-t)],
])('key.move %s carries the whole shape along', async (how, moved) => {
  const make = () =>
    keyed(
      [
        [0, 0],
        [1, 3],
        [2.5, 1],
      ],
      `key.tangent {${X}} times:1 side:in broken:1 slope:5 weight:0.7\nchannel.key 1 3 {${X}} linear`,
    );
  const [before, after] = [await make(), await make()];
  await after.run(`key.move {${X}} ${how}`);
  const times = [-2.2, -1.4, -0.6, 0.3, 1.7, 2.4, 3.3, 4.1];
  expectClose(along(after, times), times.map(moved((time) => valueAt(before, X, time))), 1e-9);
});

test('a key that is moved onto another replaces it, and a missing one is named', async () => {
  const scene = await keyed(
    [
      [0, 5],
      [1, 6],
      [2, 7],
    ],
    `key.move {${X}} times:0 offset:2`,
  );
  expect([await timesOf(scene), valueAt(scene, X, 2)]).toEqual([[1, 2], 5]);
  await expect(scene.run(`key.move {${X}} times:{1 9} offset:1`)).rejects.toThrow(
    'no key at time 9',
  );
  await scene.run('app.undo');
  expect(await timesOf(scene)).toEqual([0, 1, 2]);
});

test('a relationship is a curve along its input, on the scalar and SIMD back ends', async () => {
  const scene = await keyed(
    [
      [0, 0],
      [2, 10],
      [3, 4],
    ],
    'curve.ends {r:curve} linear oscillate',
    'linear',
    'r:curve',
  );
  const cases = [
    [-1, -5],
    [0.5, 2.5],
    [2.5, 7],
    [3, 4],
    [5, 5],
  ];
  for (const [input, output] of cases) {
    scene.channel('r:input').set(input);
    expectClose(valueAt(scene, 'r:output', 100), output);
  }
  const { operations, curves } = scene.evaluation.evaluator.plan;
  const { roots, row } = kernelOf(scene, 'r', 'curve');
  expect(operations[curves[0].operation].timed).toBe(false);
  expectClose(
    onSimd(
      roots,
      cases.map(([input]) => row.with(0, input)),
    ),
    cases.map(([, output]) => output),
    1e-5,
  );
  await expect(scene.run('channel.link add {r:output} {r:input}')).rejects.toThrow(/loop/);
});

test('a key on a relationship lands at its input', async () => {
  const scene = await keyed(
    [],
    'select.time 9\nchannel.value 4 {r:input}\nchannel.key value:7 channel:{r:curve}',
  );
  expect(await scene.run('curve.keys {r:curve} ?')).toMatchObject([{ time: 4, value: 7 }]);
});
