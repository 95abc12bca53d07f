// Khronos's cases for the mathematics of glTF interactivity, through our nodes, on every back end.

import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { useHarness } from '../browser/laboratory.js';
import { kernelOf, onSimd } from '../support/back-ends.js';
import { item } from '../support/particles.js';
import { build, expectClose, hasSamples, SAMPLES } from '../support/scenes.js';

/** The file lists a matrix row by row. */
const turned = (m) => m.map((_, at) => m[4 * (at % 4) + (at >> 2)]);
const padded = (vector, length) => Array.from({ length }, (_, at) => vector[at] ?? 0);
const node = (type, values, expected, output = 'output', before = '') => ({
  type,
  values,
  expected,
  output,
  before,
});

/** Each gives the checks of one case. These take a number at a time. */
const eachNumber = (make) => (inputs, expected) =>
  expected.map((number, at) =>
    node(
      ...make(
        Object.fromEntries(
          Object.entries(inputs).map(([name, value]) => [name, Number(value[at] ?? value[0])]),
        ),
      ),
      [number],
    ),
  );
const unary = (type, operation) => eachNumber(({ a }) => [type, { operation, input: a }]);
const binary = (type, operation) =>
  eachNumber(({ a, b }) => [type, { operation, input1: a, input2: b }]);
const formula = (expression) =>
  eachNumber(({ a = 0, b = 0, c = 0, condition = c }) => [
    'expression',
    { expression, inputA: a, inputB: b, inputC: condition },
  ]);
const table = (names, make) =>
  Object.fromEntries(
    names.split(' ').map((pair) => [pair.split('=')[0], make(pair.split('=').at(-1))]),
  );
const ordered = (type, list) =>
  list.map((value, n) => item(type, `in${n}`, { input: value.join(' ') })).join('\n');
const combine = (inputs, expected) => [
  node(
    'quaternionMath',
    { operation: 'add', inputA: padded(Object.values(inputs).flat(), 4), inputB: [0, 0, 0, 0] },
    padded(expected, 4),
  ),
];
const extract = ({ a }, expected, socket) => [
  node(
    'quaternionMath',
    { operation: 'add', inputA: padded(a, 4), inputB: [0, 0, 0, 0] },
    expected,
    `output.${'XYZW'[socket]}`,
  ),
];

const OPERATIONS = {
  ...table(
    'abs cbrt ceil exp floor fract log log10 log2 neg=negate saturate sign sqrt trunc',
    (name) => unary('mathFunction', name),
  ),
  ...table(
    'acos acosh asin asinh atan atanh cos cosh sin sinh tan tanh deg=degrees rad=radians',
    (name) => unary('mathTrig', name),
  ),
  ...table('add sub mul div min max pow rem=mod', (name) => binary('math', name)),
  ...table(
    'and or xor ge=greaterThanOrEqual gt=greaterThan le=lessThanOrEqual lt=lessThan',
    (name) => binary('logic', name),
  ),
  ...table(
    'asr=shr(A,B) lsl=shl(A,B) clz=clz(A) ctz=ctz(A) popcnt=popcount(A) E=e Pi=pi not=!A clamp=clamp(A,B,C) mix=mix(A,B,C) select=if(C,A,B)',
    formula,
  ),
  ...table('combine2 combine3 combine4', () => combine),
  ...table('extract2 extract3 extract4', () => extract),
  isNaN: formula('A != A'),
  atan2: eachNumber(({ a, b }) => ['mathTrig', { operation: 'atan2', input: a, inputX: b }]),
  eq: ({ a, b }, [all]) =>
    binary('logic', 'equal')(
      { a, b },
      a.map((x, at) => all || x === b[at]),
    ),
  dot: ({ a, b }, expected) => [
    node('quaternionMeasure', { inputA: padded(a, 4), inputB: padded(b, 4) }, expected, 'dot'),
  ],
  length: ({ a }, expected) => [
    a[3] === undefined
      ? node('vectorMagnitude', { vector: padded(a, 3) }, expected, 'magnitude')
      : node('quaternionMeasure', { inputA: a }, expected, 'length'),
  ],
  normalize: ({ a }, expected, socket) => [
    a[3] === undefined
      ? node(
          'vector',
          { vector: padded(a, 3), operation: 'norm' },
          padded(socket === 'isValid' ? [] : expected, 3),
        )
      : node('quaternionMath', { inputA: a, operation: 'normalize' }, expected),
  ],
  combine4x4: (inputs, expected) => [
    node(
      'matrixConstruct',
      Object.fromEntries(Object.values(inputs).map((value, at) => [`m${at >> 2}${at % 4}`, value])),
      turned(expected),
    ),
  ],
  extract4x4: ({ a }, expected, socket) => [
    node(
      'matrixVector',
      { input: a, column: ['X', 'Y', 'Z', 'position'][socket >> 2], row: socket % 4 },
      expected,
      'element',
    ),
  ],
  determinant: ({ a }, expected) => [
    node('matrixInvert', { input: turned(a) }, expected, 'determinant'),
  ],
  inverse: ({ a }, expected, socket) => [
    socket === 'isValid'
      ? node('matrixInvert', { input: a }, expected, socket)
      : node('matrixInvert', { input: turned(a) }, turned(expected)),
  ],
  transpose: ({ a }, expected) => [node('matrixTranspose', { input: turned(a) }, turned(expected))],
  matCompose: ({ translation, rotation, scale }, expected) => [
    node('matrixFromParts', { pos: translation, orient: rotation, scl: scale }, turned(expected)),
  ],
  matMul: ({ a, b }, expected) => [
    node(
      'matrixCompose',
      { inputs: ['in0:output', 'in1:output'] },
      turned(expected),
      'output',
      ordered('matrixTranspose', [b, a]),
    ),
  ],
  transform: ({ a, b }, expected) => {
    const values = { matrix: turned(b), input: a.slice(0, 3), w: a[3] };
    return [
      node('matrixVectorMultiply', values, expected.slice(0, 3)),
      node('matrixVectorMultiply', values, expected.slice(3), 'outputW'),
    ];
  },
  quatAngleBetween: ({ a, b }, expected) => [
    node('quaternionMeasure', { inputA: a, inputB: b }, expected, 'angle'),
  ],
  quatConjugate: ({ a }, expected) => [
    node('quaternionMath', { inputA: a, operation: 'conjugate' }, expected),
  ],
  quatMul: ({ a, b }, expected) => [node('quaternionMath', { inputA: a, inputB: b }, expected)],
  quatFromAxisAngle: ({ axis, angle }, expected) => [
    node('quaternionFromAxisAngle', { axis, angle: `${angle} rad` }, expected),
  ],
  quatFromDirections: ({ a, b }, expected) => [
    node('quaternionFromDirections', { from: a, to: b }, expected),
  ],
  quatToAxisAngle: ({ a }, expected, socket) => [
    node('quaternionToAxisAngle', { input: a }, expected, socket),
  ],
  switch: ({ selection: [index], default: fallback, ...cases }, expected) => {
    const labels = Object.keys(cases)
      .map(Number)
      .sort((a, b) => a - b);
    const values = {
      inputs: labels.map((_, n) => `in${n}:output`),
      switch: index - labels[0],
      fallback,
    };
    return [
      node(
        'switch',
        values,
        expected,
        'output',
        ordered(
          'constant',
          labels.map((label) => cases[label]),
        ),
      ),
    ];
  },
};

describe.skipIf(!hasSamples)("Khronos's finite cases", () => {
  const inBrowser = useHarness();
  const checks = [];

  beforeAll(async () => {
    for (const { op, inputs, socket, expected } of JSON.parse(
      readFileSync(`${SAMPLES}math/khronos-math-cases.json`, 'utf8'),
    )) {
      // The file prints numbers of f32 with nine digits.
      const narrow = (value) => (typeof value === 'number' ? Math.fround(value) : value);
      const given = Object.fromEntries(
        Object.entries(inputs).map(([name, { value }]) => [name, value.map(narrow)]),
      );
      if ([...Object.values(given).flat(), ...expected].some((value) => typeof value === 'string'))
        continue;
      for (const { type, values, before, output, expected: numbers } of OPERATIONS[
        op.slice('math/'.length)
      ](given, expected, socket)) {
        const { inputs: links = [], ...constants } = values;
        const texts = Object.fromEntries(
          Object.entries(constants).map(([name, value]) => [name, [value].flat().join(' ')]),
        );
        const scene = await build(
          [
            before,
            item(type, 'n', texts),
            ...links.map((link) => `channel.link add {${link}} {n:inputs}`),
          ].join('\n'),
        );
        const scalar = [scene.channel(`n:${output}`).get()].flat().map(Number);
        checks.push({
          label: `${op} of ${JSON.stringify(given)}`,
          expected: numbers.map(Number),
          output,
          scalar,
          ...kernelOf(scene, 'n', output),
        });
      }
    }
  });

  test.each(['scalar WebAssembly', 'SIMD', 'TSL'])('hold on %s', async (backEnd) => {
    expect(checks.length).toBeGreaterThan(500);
    for (const left = new Set(checks); left.size;) {
      const [{ routine, output, roots }] = left;
      const alike = [...left].filter(
        (check) => check.routine === routine && check.output === output && left.delete(check),
      );
      const rows = alike.map(({ row }) => row);
      const results =
        backEnd === 'TSL'
          ? await inBrowser('evaluate', roots, rows)
          : backEnd === 'SIMD'
            ? onSimd(roots, rows)
            : alike.flatMap(({ scalar }) => scalar);
      for (const { expected, label } of alike)
        expectClose(results.splice(0, roots.length), expected, 1e-5, label);
    }
  });
});
