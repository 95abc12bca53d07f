// One table of operations and awkward inputs, for every back end. JavaScript's Math is the reference.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { input } from '../../src/kernel/expression.ts';
import { emitLoop, MAX_PAGES, moduleOfLoop } from '../../src/kernel/wasm/loop.ts';
import { COLUMN, UNIFORM } from '../../src/kernel/hoist.ts';
import * as kit from '../../src/kit.ts';
import { useHarness } from '../browser/laboratory.js';
import { build, expectClose } from '../support/scenes.js';

const REFERENCE = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b ? a / b : 0),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  less: (a, b) => Number(a < b),
  equal: (a, b) => Number(a === b),
  pow: (a, b) => (a === 0 && b < 0 ? 0 : a ** b),
  mod: (a, b) => (b ? a % b : 0),
  atan2: Math.atan2,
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
];
const AWKWARD = SIZES.flatMap((x) => (x ? [x, -x] : x));
const number = fc.noBias(fc.integer({ min: -1e9, max: 1e9 })).map((x) => x / 3e7);
const PAIRS = [
  ...AWKWARD.flatMap((a) => AWKWARD.map((b) => [a, b])),
  ...fc.sample(fc.tuple(number, number), { seed: 7, numRuns: 500 }),
];

/** The other lanes hold other numbers, which must not get in the way. */
function inLanes(operation, second) {
  const loop = emitLoop([[2, operation(input(COLUMN, 0), second)]]);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES });
  const { prepare, run } = new WebAssembly.Instance(moduleOfLoop(loop, false), {
    machine: { memory },
  }).exports;
  const [uniforms, columns] = [
    new Float64Array(memory.buffer, 32000, 1),
    new Float32Array(memory.buffer, 32768, 12),
  ];
  return (a, b) => {
    uniforms[0] = b;
    columns.set([1, a, -2.5, 0, 3, b, 0, -0.5]);
    prepare(uniforms.byteOffset);
    run(0, 4, columns.byteOffset, 16);
    return Number.isFinite(columns[9]) ? columns[9] : 0;
  };
}

/** Each makes a function of two numbers from a kernel operation. A result that is not finite is 0. */
const BACK_ENDS = {
  async 'plain numbers'(operation) {
    return (a, b) => (Number.isFinite(operation(a, b)) ? operation(a, b) : 0);
  },
  'SIMD, both varying': async (operation) => inLanes(operation, input(COLUMN, 1)),
  'SIMD, one uniform': async (operation) => inLanes(operation, input(UNIFORM, 0)),
  async 'scalar WebAssembly'(operation, name) {
    kit.defineNode({
      type: `probe_${name}`,
      label: name,
      category: 'Math',
      help: 'One operation.',
      inputs: { a: kit.channel.float('First.'), b: kit.channel.float('Second.') },
      outputs: { output: kit.channel.float('Result.') },
      compute: ({ a, b }) => ({ output: operation(a, b) }),
    });
    const scene = await build(`item.create probe_${name} probe`);
    const [first, second, output] = ['a', 'b', 'output'].map((path) =>
      scene.channel(`probe:${path}`),
    );
    return (a, b) => (first.set(a), second.set(b), output.get());
  },
};

const OPERATIONS = {
  ...kit,
  choose: (a, b) => kit.choose(a, [b, kit.mul(b, 2), 7]),
  simplex: (a, b) => kit.simplexNoise([a, b, kit.mul(a, 0.37)], 5),
};

const inBrowser = useHarness();

async function resultsOf(backEnd, name, pairs) {
  if (backEnd === 'TSL')
    return inBrowser('evaluate', [OPERATIONS[name](input(COLUMN, 0), input(COLUMN, 1))], pairs);
  const run = await BACK_ENDS[backEnd](OPERATIONS[name], name);
  return pairs.map(([a, b]) => run(a, b));
}

describe.each([...Object.keys(BACK_ENDS), 'TSL'])('%s', (backEnd) => {
  const isSingle = /SIMD|TSL/.test(backEnd);
  const narrow = isSingle ? Math.fround : (x) => x;
  const pairs = PAIRS.map((pair) => pair.map((x) => narrow(x) + 0));

  test.each(Object.keys(REFERENCE))('%s', async (name) => {
    const results = await resultsOf(backEnd, name, pairs);
    pairs.forEach(([a, b], index) => {
      const [exact, found] = [narrow(REFERENCE[name](a, b)), results[index]];
      // In f32, these lose as many digits as their argument has before its point.
      const lost = { sin: a, cos: a, pow: 3 * b, mod: a }[name] ?? 0;
      const tolerance = isSingle ? 2e-7 * (3 + Math.abs(lost)) : 1e-12;
      // A remainder that rounds may come out at the other end of its range.
      if (isSingle && name === 'mod' && Math.abs(Math.abs(found - exact) - Math.abs(b)) < tolerance)
        return;
      expectClose(found, Number.isFinite(exact) ? exact : 0, tolerance, `${name}(${a}, ${b})`);
    });
  });

  test('choose takes the last case when the index names none', async () => {
    const indexes = [0, 1, 2, 3, -1].map((index) => [index, 5]);
    expect(await resultsOf(backEnd, 'choose', indexes)).toEqual([5, 10, 7, 7, 7]);
  });

  test('noise is the same pattern as in plain numbers', async () => {
    const near = pairs.slice(-500);
    expectClose(
      await resultsOf(backEnd, 'simplex', near),
      near.map((pair) => OPERATIONS.simplex(...pair)),
      1e-4,
    );
  });

  test('random numbers are even over 0 to 1, and neighbours are unrelated', async () => {
    const draws = await resultsOf(
      backEnd,
      'random',
      Array.from({ length: 20_000 }, (_, i) => [3, i]),
    );
    const mean = (list) => list.reduce((sum, x) => sum + x) / list.length;
    expect(draws[77]).toBe(kit.random(3, 77));
    expect(draws.every((x) => x >= 0 && x < 1)).toBe(true);
    expectClose([mean(draws), mean(draws.map((x) => x * x))], [1 / 2, 1 / 3], 0.01);
    expectClose(mean(draws.slice(1).map((x, i) => x * draws[i])), 1 / 4, 0.01);
  });
});
