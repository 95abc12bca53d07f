// Random keys with every field that a key can have, and scenes with long curves.

import fc from 'fast-check';
import { ENDS, INTERPOLATIONS } from '../../src/document/types.ts';

const number = fc.integer({ min: -4000, max: 4000 }).map((whole) => whole / 997);
const four = fc.tuple(number, number, number, number);
const weight = fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10);

/** The values of each kind of channel that a locator has. */
export const VALUES = {
  'pos.X': number,
  orient: four,
  visible: fc.boolean(),
  rotOrder: fc.constantFrom('XYZ', 'ZYX', 'YXZ'),
};

/** A key without its time. Its slopes may have another shape than its value. */
export function anyKey(value, { hasEnds = true } = {}) {
  const slope = fc.oneof(
    { arbitrary: value === four ? four : number, weight: 20 },
    { arbitrary: fc.constant('linear'), weight: 4 },
    { arbitrary: value === four ? number : fc.array(number, { maxLength: 2 }), weight: 1 },
  );
  const rare = {
    inWeight: weight,
    outWeight: weight,
    before: fc.constantFrom(...ENDS),
    after: fc.constantFrom(...ENDS),
  };
  return fc.record(
    {
      value,
      interpolation: fc.constantFrom(...INTERPOLATIONS),
      in: slope,
      out: slope,
      broken: fc.boolean(),
      ...(hasEnds && rare),
    },
    { requiredKeys: ['value'], noNullPrototype: true },
  );
}

/** So many keys, at uneven times from 0 on. */
export function randomKeys(path, count, seed, options) {
  return fc
    .sample(anyKey(VALUES[path], options), { numRuns: count, seed })
    .map((key, at) => ({ time: (at + 0.3 * Math.sin(at)) / 7, ...key }));
}

/** The value is twice the time, which runs from 0 in quarters of a second. */
export function ramp(count, rise = 2) {
  return Array.from({ length: count }, (_, at) => ({
    time: at / 4,
    value: (rise * at) / 4,
    interpolation: 'linear',
  }));
}
