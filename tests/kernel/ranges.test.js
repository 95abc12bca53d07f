// Interval arithmetic holds every value that an expression can take, and a tape computes what folding does.

import { expect, test } from 'vitest';
import { apply, choose, input } from '../../src/kernel/expression.ts';
import { fold, textOf } from '../../src/kernel/graph.ts';
import { COLUMN, UNIFORM } from '../../src/kernel/hoist.ts';
import { random } from '../../src/kernel/noise.ts';
import { PRIMITIVES } from '../../src/kernel/primitives.ts';
import { Ranges } from '../../src/kernel/ranges.ts';
import { add, clamp, cos, div, exp, fract, log, mul, pow } from '../../src/kernel/scalar.ts';
import { sin, sqrt, sub, when } from '../../src/kernel/scalar.ts';
import { Tape } from '../../src/kernel/tape.ts';
import { normalize } from '../../src/kernel/vector.ts';

const [x, y] = [0, 1].map((part) => input(COLUMN, part));
const switched = input(UNIFORM, 0);

function rangesOf(roots, columns, uniforms = []) {
  const ranges = new Ranges(roots);
  ranges.run({ columns, uniforms, images: [] });
  return [...ranges.results];
}

const OPERATIONS = Object.keys(PRIMITIVES).filter((op) => !/^(exponentOf|powerOfTwo)$/.test(op));
const ENDS = [-40, -3, -1, -0.5, 0, 0, 0.25, 1, 2, 3, 7.5];

function randomGraph(seed) {
  let draws = 0;
  const pick = (list) => list[Math.floor(random(seed, draws++) * list.length)];
  const nodes = [x, y];
  const operand = () => pick([pick(nodes), pick(nodes), pick(ENDS)]);
  for (let count = 0; count < 6; count++) {
    const op = pick([...OPERATIONS, 'branch', 'branch']);
    const args = [pick(nodes), operand()];
    nodes.push(
      op === 'branch'
        ? choose(pick(nodes), [operand(), operand(), operand()])
        : apply(op, ...args.slice(0, PRIMITIVES[op].length)),
    );
  }
  const [xs, ys] = [0, 1].map(() => [pick(ENDS), pick(ENDS)].sort((a, b) => a - b));
  const within = ([low, high]) =>
    pick([low, high, low + (high - low) * random(seed, draws++), clamp(0, low, high)]);
  const samples = Array.from({ length: 8 }, () => [within(xs), within(ys)]);
  return { nodes, columns: [...xs, ...ys], samples };
}

test('a range holds every value of a random expression, or says that it may fail', () => {
  const missed = [];
  let sure = 0;
  for (let seed = 0; seed < 400; seed++) {
    const { nodes, columns, samples } = randomGraph(seed);
    const found = rangesOf(nodes, columns);
    for (const sample of samples) {
      fold(nodes, (_, part) => sample[part]).forEach((value, at) => {
        if (typeof nodes[at] === 'number' || Number.isNaN(found[2 * at])) return;
        const slack = 1e-12 * (1 + Math.abs(value));
        if (value >= found[2 * at] - slack && value <= found[2 * at + 1] + slack) sure++;
        else missed.push(`${seed}: ${value} of ${textOf([nodes[at]])}`);
      });
    }
  }
  expect(missed).toEqual([]);
  expect(sure).toBeGreaterThan(0.7 * 400 * 8 * 8);
});

test('a tape gives what folding gives', () => {
  for (let seed = 0; seed < 200; seed++) {
    const { nodes, samples } = randomGraph(seed);
    const tape = new Tape(nodes);
    tape.run((part) => samples[0][part]);
    expect(tape.results.map((place) => tape.values[place] + 0)).toEqual(
      fold(nodes, (_, part) => samples[0][part]).map((value) => value + 0),
    );
  }
});

test.for([
  ['a square', mul(x, x), [0, 9]],
  ['a difference with itself', sub(x, x), [0, 0]],
  ['a fraction', fract(x), [0, 1]],
  ['a direction', normalize([x, y, 0])[0], [-1, 1]],
  ['a sine over its angle', div(sin(x), x), [-0.2173, 1]],
  ['a cosine short of its trough', cos(y), [Math.cos(2), 1]],
  ['a root that a switch leaves out', when(switched, sqrt(x), y), [0, 2]],
  ['a quotient that is clamped', clamp(div(1, x), 0, 5), [0, 5]],
  ['an even power', pow(x, 2), [0, 9]],
  ['a quotient by what passes zero', div(1, x), [-Infinity, Infinity]],
  ['the root of what may be negative', sqrt(x), [NaN, NaN]],
  ['the logarithm of what may be zero', log(y), [NaN, NaN]],
  ['an overflow of f32', exp(add(x, 90)), [NaN, NaN]],
])('the range of %s', ([, root, expected]) => {
  expect(rangesOf([root], [-2, 3, 0, 2], [0])).toEqual(expected);
});
