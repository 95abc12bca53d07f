// One table of operations and awkward inputs, for every back end. JavaScript's Math is the reference.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { apply, input } from '../../src/kernel/expression.ts';
import { fold } from '../../src/kernel/graph.ts';
import { COLUMN, UNIFORM } from '../../src/kernel/hoist.ts';
import { PRIMITIVES } from '../../src/kernel/primitives.ts';
import { compiled } from '../../src/kernel/wasm/function.ts';
import { emitLoop, MAX_PAGES, moduleOfLoop } from '../../src/kernel/wasm/loop.ts';
import * as kit from '../../src/kit.ts';
import { FUNCTIONS } from '../../nodes/modifiers/function-table.ts';
import { useHarness } from '../browser/laboratory.js';
import { expectClose } from '../support/scenes.js';

/** The integer hash, in exact arithmetic. */
function hash(...numbers) {
  const [a, b] = numbers.map((x) =>
    BigInt(Math.trunc(Math.min(Math.max(x || 0, -(2 ** 31)), 2 ** 31 - 1))),
  );
  const wrap = (bits) => BigInt.asUintN(32, bits);
  const scramble = (bits, shift) => bits ^ (bits >> shift);
  const once = scramble(wrap((a + 1n) * 0x9e3779b1n + b), 16n);
  const twice = scramble(wrap(once * 0x85ebca6bn), 15n);
  return Number(scramble(wrap(twice * 0xc2b2ae35n), 16n) >> 8n);
}

const REFERENCE = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b === 0 ? 0 : a / b),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  pmin: (a, b) => (Number.isNaN(b) ? a : Math.min(a, b)),
  pmax: (a, b) => (Number.isNaN(b) ? a : Math.max(a, b)),
  less: (a, b) => Number(a < b),
  equal: (a, b) => Number(a === b),
  pow: (a, b) => (a === 0 && b < 0 ? 0 : a ** b),
  mod: (a, b) => (b === 0 ? 0 : a % b),
  // The sign of a zero never counts.
  atan2: (a, b) => Math.atan2(a + 0, b + 0),
  hash,
  trunc: Math.trunc,
  abs: Math.abs,
  floor: Math.floor,
  round: (a) => Math.sign(a) * Math.round(Math.abs(a)),
  fract: (a) => a - Math.floor(a),
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  exp: Math.exp,
  log: Math.log,
};

const SIZES = [
  0,
  1e-300,
  1e-9,
  0.1,
  0.49999999999999994,
  0.5,
  1,
  1.5,
  2,
  2.5,
  3,
  Math.PI,
  10,
  700,
  123456.789,
  Infinity,
];
const AWKWARD = [NaN, ...SIZES.flatMap((x) => [x, -x])];
const SPECIAL = [NaN, Infinity, -Infinity, 0, 1, -1, 0.5, 2, -2.5];
const number = fc.noBias(fc.integer({ min: -1e9, max: 1e9 })).map((x) => x / 3e7);
const PAIRS = [
  ...AWKWARD.flatMap((a) => AWKWARD.map((b) => [a, b])),
  ...fc.sample(fc.tuple(number, number), { seed: 7, numRuns: 500 }),
];

/** The other lanes hold other numbers, which must not get in the way. */
function inLanes(result) {
  const loop = emitLoop([[2, result]]);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES });
  const { prepare, run } = new WebAssembly.Instance(moduleOfLoop(loop, false), {
    machine: { memory },
  }).exports;
  const [uniforms, columns] = [
    new Float64Array(memory.buffer, 32000, 2),
    new Float32Array(memory.buffer, 32768, 12),
  ];
  return (a, b) => {
    uniforms.set([a, b]);
    columns.set([1, a, -2.5, 0, 3, b, 0, -0.5]);
    prepare(uniforms.byteOffset);
    run(0, 4, columns.byteOffset, 16);
    return columns[9];
  };
}

/** The operation, with one of its two arguments folded into it. */
function withKnown(operation, place, value) {
  const [root] = fold([operation(input(0, 0), input(0, 1))], (_, part) =>
    part === place ? value : input(0, 0),
  );
  return root;
}

/** Each makes a function of two numbers from a kernel operation. */
const BACK_ENDS = {
  'plain numbers': (operation) => operation,
  'constant folding'(operation) {
    const roots = [operation(input(0, 0), input(0, 1))];
    return (...args) => fold(roots, (_, part) => args[part])[0];
  },
  'scalar WebAssembly'(operation) {
    const run = compiled(2, ([a, b]) => [operation(a, b)]);
    return (a, b) => run([a, b])[0];
  },
  'SIMD, both varying': (operation) => inLanes(operation(input(COLUMN, 0), input(COLUMN, 1))),
  'SIMD, the first uniform': (operation) => inLanes(operation(input(UNIFORM, 0), input(COLUMN, 1))),
  'SIMD, the second uniform': (operation) =>
    inLanes(operation(input(COLUMN, 0), input(UNIFORM, 1))),
};

const primitive =
  (name) =>
  (...args) =>
    apply(name, ...args.slice(0, PRIMITIVES[name].length));

const OPERATIONS = {
  ...kit,
  ...Object.fromEntries(Object.keys(PRIMITIVES).map((name) => [name, primitive(name)])),
  choose: (a, b) => kit.choose(a, [b, kit.mul(b, 2), 7]),
  simplex: (a, b) => kit.simplexNoise([a, b, kit.mul(a, 0.37)], 5),
};

/** What is built from the primitives, and the shortcuts that a back end takes through them. */
const COMPOSED = {
  ...Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, own]) => [
      name,
      (a, b) => own(...[a, b, 3].slice(0, own.length || 2)),
    ]),
  ),
  'the larger of 2 and a root': (a) => kit.max(2, kit.sqrt(a)),
  'the smaller of a root and 2': (a) => kit.min(kit.sqrt(a), 2),
  'a choice by a sum of whole numbers': (a, b) => kit.choose(kit.add(kit.floor(a), 1), [b, 5, 7]),
  'a draw by a sum of whole numbers': (a, b) => kit.random(kit.add(kit.floor(a), 1), b),
  simplex: OPERATIONS.simplex,
  curl: (a, b) => kit.curlNoise([a, b, 0.3], 1)[0],
  ...Object.fromEntries(
    ['first', 'second', 'tone'].map((part) => [
      `the nearest sites' ${part}`,
      (a, b) => kit.nearestSites([a, b, 0.3], 1, 1)[part],
    ]),
  ),
};

const inBrowser = useHarness();

async function resultsOf(backEnd, operation, pairs) {
  if (backEnd === 'TSL')
    return inBrowser('evaluate', [operation(input(COLUMN, 0), input(COLUMN, 1))], pairs);
  const run = BACK_ENDS[backEnd](operation);
  return pairs.map(([a, b]) => run(a, b));
}

test('the table holds every primitive', () => {
  // These two are defined only on the normal numbers, and are tested through `log` and `exp`.
  const listed = [...Object.keys(REFERENCE), 'exponentOf', 'powerOfTwo'];
  expect(listed).toEqual(expect.arrayContaining(Object.keys(PRIMITIVES)));
});

test.each(Object.keys(REFERENCE))('%s gives the same with one argument folded in', (name) => {
  const cases = [0, 1].flatMap((place) => SPECIAL.map((value) => ({ place, value })));
  const run = compiled(1, () =>
    cases.map(({ place, value }) => withKnown(OPERATIONS[name], place, value)),
  );
  for (const other of SPECIAL) {
    run([other]).forEach((found, at) => {
      const { place, value } = cases[at];
      // Folding takes a kernel's inputs to be finite, as channels and samples are.
      if (name === 'mul' && value === 0 && !Number.isFinite(other)) return;
      const args = [other, other].with(place, value);
      const label = `${name}(${args}) with argument ${place} known`;
      expectClose(found, REFERENCE[name](...args), 1e-12, label);
    });
  }
});

test('folding a factor of 0 drops only what cannot fail', () => {
  const times = (other) => withKnown((a, b) => kit.mul(a, other(b)), 0, 0);
  expect(times((b) => kit.length([b, kit.sin(b)]))).toBe(0);
  const run = compiled(1, () => [times(kit.sqrt), times(kit.log)]);
  expect(run([4])).toEqual([0, 0]);
  expect(run([-4])).toEqual([NaN, NaN]);
});

describe.each([...Object.keys(BACK_ENDS), 'TSL'])('%s', (backEnd) => {
  const isSingle = /SIMD|TSL/.test(backEnd);
  const narrow = isSingle ? Math.fround : (x) => x;
  const pairs = PAIRS.map((pair) => pair.map(narrow));

  test.each(Object.keys(REFERENCE))('%s', async (name) => {
    const results = await resultsOf(backEnd, OPERATIONS[name], pairs);
    pairs.forEach(([a, b], index) => {
      const [exact, found] = [narrow(REFERENCE[name](a, b)), results[index]];
      // In f32, these lose as many digits as their argument has before its point.
      const lost = { sin: a, cos: a, pow: 3 * b, mod: a }[name];
      const tolerance = isSingle
        ? 2e-7 * (3 + (Number.isFinite(lost) ? Math.abs(lost) : 0))
        : 1e-12;
      // A remainder that rounds may come out at the other end of its range.
      if (isSingle && name === 'mod' && Math.abs(Math.abs(found - exact) - Math.abs(b)) < tolerance)
        return;
      expectClose(found, exact, tolerance, `${name}(${a}, ${b})`);
    });
  });

  test.skipIf(backEnd === 'plain numbers')(
    'composed functions give what they do on plain numbers, at NaN and the infinities too',
    async () => {
      const special = SPECIAL.flatMap((a) => SPECIAL.map((b) => [a, b]));
      for (const [name, operation] of Object.entries(COMPOSED)) {
        const results = await resultsOf(backEnd, operation, special);
        special.forEach((pair, at) => {
          // f32 holds only the top 24 of a shifted number's bits.
          if (isSingle && /^(shl|shr|clz|ctz|popcount)$/.test(name) && pair[0] < 0) return;
          expectClose(results[at], operation(...pair), isSingle ? 1e-4 : 1e-12, `${name}(${pair})`);
        });
      }
    },
  );

  test('choose takes the last case when the index names none, and the first for NaN', async () => {
    const indexes = [0, 1, 2, 3, -1, -0.5, 1.5, 1e10, Infinity, -Infinity, NaN];
    const rows = indexes.map((index) => [index, 5]);
    const expected = [5, 10, 7, 7, 7, 5, 10, 7, 7, 7, 5];
    expect(await resultsOf(backEnd, OPERATIONS.choose, rows)).toEqual(expected);
  });

  test.skipIf(isSingle)('a huge angle has the same sine as on plain numbers', async () => {
    const angles = [1e9, -3e12, 1e300].map((angle) => [angle, 0]);
    const expected = angles.map(([angle]) => kit.sin(angle));
    expectClose(await resultsOf(backEnd, kit.sin, angles), expected);
  });

  test('noise is the same pattern as in plain numbers', async () => {
    const near = pairs.slice(-500);
    expectClose(
      await resultsOf(backEnd, OPERATIONS.simplex, near),
      near.map((pair) => OPERATIONS.simplex(...pair)),
      1e-4,
    );
  });

  test('random numbers are even over 0 to 1, and neighbours are unrelated', async () => {
    const draws = await resultsOf(
      backEnd,
      kit.random,
      Array.from({ length: 20_000 }, (_, i) => [3, i]),
    );
    const mean = (list) => list.reduce((sum, x) => sum + x) / list.length;
    expect(draws[77]).toBe(kit.random(3, 77));
    expect(draws.every((x) => x >= 0 && x < 1)).toBe(true);
    expectClose([mean(draws), mean(draws.map((x) => x * x))], [1 / 2, 1 / 3], 0.01);
    expectClose(mean(draws.slice(1).map((x, i) => x * draws[i])), 1 / 4, 0.01);
  });
});
