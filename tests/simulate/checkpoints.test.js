import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeCheckpoint, readCheckpoint } from '../../src/simulate/checkpoint-file.ts';
import { Clock } from '../../src/simulate/clock.ts';
import { copyOf } from '../../src/simulate/plain-data.ts';

const { state } = fc.letrec((tie) => ({
  state: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, undefined, true, -0, 'list', '-0'),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.string({ unit: 'binary' }),
    fc.uint8Array(),
    fc.int16Array(),
    fc.float64Array({ noNaN: true }),
    fc.array(tie('state')),
    fc.dictionary(fc.string(), tie('state'), { noNullPrototype: true }),
    fc.array(fc.tuple(fc.integer(), tie('state'))).map((entries) => new Map(entries)),
  ),
}));

test('any state comes back from its file, and from a copy, as it was', () => {
  const property = fc.property(state, (own) => {
    const frame = { key: 'k', time: 1, state: own };
    expect(readCheckpoint(encodeCheckpoint(frame), 'k')).toEqual(frame);
    expect(copyOf(frame)).toEqual(frame);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("S6: a file that is cut, changed or another step's is not read", () => {
  const bytes = encodeCheckpoint({ key: 'k', time: 1, state: [Uint8Array.of(1, 2, 3), 0.5] });
  expect(readCheckpoint(bytes, 'other')).toBeUndefined();
  bytes.forEach((byte, at) => {
    expect(readCheckpoint(bytes.slice(0, at), 'k')).toBeUndefined();
    expect(readCheckpoint(bytes.with(at, byte ^ 1), 'k')).toBeUndefined();
  });
});

test.each([
  [60, 24],
  [24, 60],
  [1000, 29.97],
])(
  'at %d steps and %d frames a second, the steps that are stored are those that frames show',
  (rate, fps) => {
    const clock = new Clock(0, rate);
    const shown = new Set(Array.from({ length: 600 }, (_, at) => clock.stepsAt(at / fps)).flat());
    for (let step = 0; step < 200; step++)
      expect(clock.showsFrame(step, fps)).toBe(shown.has(step));
  },
);
