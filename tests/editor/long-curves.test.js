// The graph editor and the dope sheet with more keys than pixels.

import { expect, test } from 'vitest';
import { Axis } from '../../src/editor/curves/axes.ts';
import { Chart } from '../../src/editor/curves/chart.ts';
import { paintCurve } from '../../src/editor/curves/paint-curve.ts';
import { paintKeys } from '../../src/editor/curves/paint-keys.ts';
import { PickedKeys, picksOfRows } from '../../src/editor/curves/picks.ts';
import { keyTimesOf } from '../../src/editor/keying.ts';
import { packKeys, timesOf } from '../../src/document/keyframes.ts';
import { curveFunction } from '../../src/graph/plan/curves.ts';
import { Segments } from '../../src/graph/plan/segments.ts';
import { requirePort } from '../../src/kit/registry.ts';
import { ramp } from '../support/keys.js';
import { openItems } from '../support/scenes.js';

const scene = await openItems([{ id: 'a', type: 'locator' }]);

function rowOf(list) {
  const port = requirePort(scene.store.find('a'), 'pos.X');
  const keys = packKeys(list);
  const shape = { segments: new Segments(port, keys), valueAt: curveFunction(port, keys) };
  return { ...shape, address: 'a:pos.X', keys, times: timesOf(keys), scale: 1, color: '#ff7a7a' };
}

/** The calls that a canvas would get. */
function callsOf(paint) {
  const calls = [];
  paint(
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...args) =>
            calls.push([name, ...args]),
        set: () => true,
      },
    ),
  );
  return calls;
}

/** 20,000 level keys over 5,000 s, and one that stands out, on 500 by 100 pixels. */
const SPIKED = rowOf(ramp(20_000, 0).with(12_345, { time: 12_345 / 4, value: 80 }));
const [X, Y] = [new Axis(0, 5000, 0, 500), new Axis(0, 100, 100, 0)];

test('a crowded curve is drawn with a few points for each pixel at most, and keeps its spike', () => {
  const points = callsOf((context) => paintCurve(context, SPIKED, X, Y)).filter(
    ([name]) => name === 'lineTo',
  );
  expect(points.length).toBeLessThan(500);
  expect(points.filter(([, , y]) => y !== 100)).toEqual([['lineTo', expect.closeTo(308.625), 20]]);
});

test('crowded keys are one bar in the dope sheet, on their line and on the summary', () => {
  const chart = new Chart([SPIKED], new PickedKeys([], new Map()), X, undefined, 0);
  const calls = callsOf((context) => paintKeys(context, chart, 100));
  expect(calls.filter(([name]) => name === 'fill')).toHaveLength(2);
});

test('a crowded key is still found under the pointer, and all can be selected', () => {
  const picked = new PickedKeys([SPIKED], picksOfRows([SPIKED]));
  const marks = new Chart([SPIKED], picked, X, Y, 0).marksIn([300, 314], [13, 27]);
  expect(marks.map(({ index }) => index)).toEqual([12_345]);
  expect([picked.count, picked.times, picked.heights]).toEqual([20_000, [0, 4999.75], [0, 80]]);
});

test("the timeline lists each time of several curves' keys once", () => {
  const at = (...times) => packKeys(times.map((time) => ({ time, value: 0 })));
  expect(keyTimesOf([at(0, 2, 5), at(0, 2, 5), at(0, 1, 5, 7), at(-1)])).toEqual([
    -1, 0, 1, 2, 5, 7,
  ]);
});
