import { expect, test } from 'vitest';
import { build, expectClose, openItems, valueAt } from '../support/scenes.js';

const node = (type, values) => openItems([{ id: 'n', type, values }]);
const math = (operation, input1, input2) => ['math', { operation, input1, input2 }];
const at = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];

test.each([
  [...math('add', 7, 2), 9],
  [...math('sub', 7, 2), 5],
  [...math('mul', 7, 2), 14],
  [...math('div', 7, 2), 3.5],
  [...math('div', 7, 0), 0],
  [...math('mod', -7, 2), -1],
  [...math('mod', 7, 0), 0],
  [...math('mod', 1, 0.1), 1 % 0.1],
  [...math('mod', 1e25, 7.3), 1e25 % 7.3],
  [...math('min', 7, 2), 2],
  [...math('max', 7, 2), 7],
  [...math('avg', 7, 2), 4.5],
  [...math('pow', 7, 2), 49],
  [...math('pow', -2, 3), -8],
  [...math('pow', 9, 0.5), 3],
  ['linearBlend', { inputA: 2, inputB: 10 }, 6],
  ['linearBlend', { inputA: 2, inputB: 10, blend: 3 }, 10],
  ['linearBlend', { inputA: 2, inputB: 10, blend: -1 }, 2],
  ['clamp', { input: 5, min: 1, max: 3 }, 3],
  ['clamp', { input: -5 }, 0],
  ['remap', { input: 15, fromMin: 10, fromMax: 20, toMin: 100, toMax: 0 }, 50],
  ['remap', { input: 3, toMax: 2 }, 6],
  ['remap', { input: 3, toMax: 2, clamp: true }, 2],
  ['remap', { input: 3, fromMax: 0, toMin: 4 }, 4],
  ['measureDistance', { matrixFrom: at(1, 1, 1), matrixTo: at(3, 4, 7) }, 7],
])('%s of %j is %d', async (type, values, expected) => {
  const scene = await node(type, values);
  expect([valueAt(scene, 'n:output'), scene.diagnostics()]).toEqual([expected, []]);
});

test('time gives seconds, and whole frames at any rate', async () => {
  const scene = await build('item.create time n\nscene.range fps:29.97');
  for (let frame = 0; frame < 200; frame++)
    expect(valueAt(scene, 'n:frame', frame / 29.97)).toBe(frame);
  expect(valueAt(scene, 'n:time', 1.25)).toBe(1.25);
});

test.each([
  ['sine', (angle) => Math.sin(angle)],
  ['triangle', (angle) => (2 / Math.PI) * Math.asin(Math.sin(angle))],
  ['square', (angle) => Math.sign(Math.sin(angle))],
  ['sawtooth', (angle) => (2 / Math.PI) * Math.atan(Math.tan(angle / 2))],
])('the oscillator makes a %s wave', async (waveform, wave) => {
  const scene = await node('oscillator', {
    waveform,
    frequency: 1.5,
    amplitude: 2,
    phase: 0.4,
    offset: 7,
  });
  for (let time = -2; time < 2; time += 0.037) {
    expectClose(valueAt(scene, 'n:output', time), 7 + 2 * wave(3 * Math.PI * time + 0.4), 1e-9);
  }
});

test('noise is continuous, stays within its amplitude, and differs by seed', async () => {
  const trace = async (seed) => {
    const scene = await node('noise', { seed, amplitude: 2, offset: 5, octaves: 3 });
    return Array.from({ length: 20_000 }, (_, i) => valueAt(scene, 'n:output', i / 200 - 50) - 5);
  };
  const [first, again, other] = [await trace(1), await trace(1), await trace(2)];
  expect(first).toEqual(again);
  expect(first).not.toEqual(other);
  expect(Math.max(...first.map(Math.abs))).toSatisfy((peak) => peak > 0.5 && peak <= 2);
  expect(Math.max(...first.slice(1).map((x, i) => Math.abs(x - first[i])))).toBeLessThan(0.1);
});
