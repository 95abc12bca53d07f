// Interval arithmetic: from the range of each input, a range that is sure to hold each result. It may be much wider
// than it need be. An infinite end means "without bound", and NaN means "may not be a finite number".

import type { Expression, Scalar } from './expression.ts';
import { expressionsOf, rewrite } from './graph.ts';
import { UNIFORM } from './hoist.ts';
import { PRIMITIVES, toInt32, type Primitive } from './primitives.ts';
import { Tape, type Instruction } from './tape.ts';

/** The largest f32. What passes it overflows on a graphics card and in the SIMD loops. */
const LARGEST = 3.4e38;
/** The least of sin(x) / x. */
const LEAST_SINC = -0.2173;

const isOp = (node: Scalar, op: Expression['op']): node is Expression =>
  typeof node !== 'number' && node.op === op;

function hasSquare(sum: Scalar, x: Scalar): boolean {
  const terms = [sum];
  let isFound = false;
  for (const term of terms) {
    if (isOp(term, 'add')) terms.push(...term.args);
    else if (isOp(term, 'mul') && term.args[0] === term.args[1]) isFound ||= term.args[0] === x;
    else return false;
  }
  return isFound;
}

/** Some expressions use one value twice, and are bounded however wide its range is. */
function limitsOf({ op, args: [a, b] }: Expression): [low: number, high: number] | undefined {
  if (op === 'sub' && a === b) return [0, 0];
  if (op === 'sub' && isOp(b, 'floor') && b.args[0] === a) return [0, 1];
  if (op === 'sub' && isOp(b, 'trunc') && b.args[0] === a) return [-1, 1];
  if (op === 'div' && isOp(a, 'sin') && a.args[0] === b) return [LEAST_SINC, 1];
  if (op === 'div' && isOp(b, 'sqrt') && hasSquare(b.args[0], a)) return [-1, 1];
}

/** The operands of an operation, and then its result: the low and the high end of each. */
const ends = new Float64Array(6);

/** Zero times what has no bound is still zero. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function give(low: number, high: number): void {
  ends[4] = low;
  ends[5] = high;
}

function product(): void {
  const a = times(ends[0], ends[2]);
  const b = times(ends[0], ends[3]);
  const c = times(ends[1], ends[2]);
  const d = times(ends[1], ends[3]);
  ends[4] = Math.min(a, b, c, d);
  ends[5] = Math.max(a, b, c, d);
}

/** Division by zero gives 0, and by what is next to zero, anything. */
function quotient(): void {
  const low = ends[2];
  const high = ends[3];
  if (low === 0 && high === 0) return give(0, 0);
  ends[2] = low > 0 || high < 0 ? 1 / high : low < 0 ? -Infinity : 0;
  ends[3] = low > 0 || high < 0 ? 1 / low : high > 0 ? Infinity : 0;
  product();
}

function magnitude(): void {
  give(Math.max(ends[0], -ends[1], 0), Math.max(-ends[0], ends[1]));
}

/** Of the sine or the cosine, which has a crest at this angle. */
function wave(valueAt: (angle: number) => number, crest: number): void {
  const from = (ends[0] - crest) / (2 * Math.PI);
  const to = (ends[1] - crest) / (2 * Math.PI);
  if (!(Math.abs(from) + Math.abs(to) < 1e3)) return give(-1, 1);
  const first = valueAt(ends[0]);
  const last = valueAt(ends[1]);
  give(
    Math.ceil(from - 0.5) <= to - 0.5 ? -1 : Math.min(first, last),
    Math.ceil(from) <= to ? 1 : Math.max(first, last),
  );
}

/** An infinite result of these is an overflow, and no mere lack of a bound. */
function giveFinite(low: number, high: number): void {
  give(low, Math.abs(low) + Math.abs(high) < Infinity ? high : NaN);
}

function power(): void {
  const from = ends[2];
  const to = ends[3];
  const isNegative = ends[0] < 0;
  if (isNegative && !(from === to && Number.isInteger(from))) return give(NaN, NaN);
  magnitude();
  const a = ends[4] ** from;
  const b = ends[4] ** to;
  const c = ends[5] ** from;
  const d = ends[5] ** to;
  const high = Math.max(a, b, c, d);
  giveFinite(isNegative && from % 2 ? -high : Math.min(a, b, c, d), high);
}

const least = (): void => give(Math.min(ends[0], ends[2]), Math.min(ends[1], ends[3]));
const greatest = (): void => give(Math.max(ends[0], ends[2]), Math.max(ends[1], ends[3]));

const RULES: Record<Primitive, () => void> = {
  add: () => give(ends[0] + ends[2], ends[1] + ends[3]),
  sub: () => give(ends[0] - ends[3], ends[1] - ends[2]),
  mul: product,
  div: quotient,
  min: least,
  max: greatest,
  pmin: least,
  pmax: greatest,
  abs: magnitude,
  floor: () => give(Math.floor(below(ends[0])), Math.floor(above(ends[1]))),
  trunc: () => give(Math.trunc(below(ends[0])), Math.trunc(above(ends[1]))),
  sqrt: () => give(Math.sqrt(ends[0]), Math.sqrt(ends[1])),
  less: () => give(Number(above(ends[1]) < ends[2]), Number(below(ends[0]) < ends[3])),
  equal: () => give(0, Number(below(ends[0]) <= ends[3] && ends[2] <= above(ends[1]))),
  hash: () => give(0, 2 ** 24 - 1),
  exponentOf: () => give(-1023, 1024),
  powerOfTwo: () => giveFinite(0, 2 ** ends[1]),
  sin: () => wave(Math.sin, Math.PI / 2),
  cos: () => wave(Math.cos, 0),
  atan2: () => give(ends[0] < 0 ? -Math.PI : 0, Math.PI),
  exp: () => giveFinite(Math.exp(ends[0]), Math.exp(ends[1])),
  log: () => giveFinite(Math.log(ends[0]), Math.log(ends[1])),
  mod() {
    const size = Math.max(-ends[2], ends[3]);
    give(Math.max(Math.min(ends[0], 0), -size), Math.min(Math.max(ends[1], 0), size));
  },
  pow: power,
};

// What varies is computed in f32, whose rounding may carry it over a step. Whole numbers are not rounded.
const below = (x: number): number => (Number.isInteger(x) ? x : x - 1e-5 * Math.abs(x));
const above = (x: number): number => (Number.isInteger(x) ? x : x + 1e-5 * Math.abs(x));

/** Ranges lie side by side in an array: the low end of each, and then its high end. */
export interface RangeInputs {
  /** One number each. */
  readonly uniforms: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  /** For each image, a range that holds all four of its channels. */
  readonly images: ArrayLike<number>;
}

export class Ranges {
  /** The range of each root, as the last run found it. */
  readonly results: Float64Array;
  private readonly tape: Tape;
  private readonly limits: ReturnType<typeof limitsOf>[];
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;

  constructor(values: readonly Scalar[]) {
    const roots = rewrite(values, () => undefined);
    this.tape = new Tape(roots);
    this.limits = expressionsOf(roots).map(limitsOf);
    this.lows = this.tape.values;
    this.highs = this.lows.slice();
    this.results = new Float64Array(2 * roots.length);
  }

  run({ uniforms, columns, images }: RangeInputs): void {
    const { lows, highs, results } = this;
    const { instructions, results: places } = this.tape;
    for (let at = 0; at < instructions.length; at++) {
      const instruction = instructions[at];
      const { op, index, part } = instruction;
      if (op === 'branch') continue;
      if (op === 'texel') give(images[2 * part], images[2 * part + 1]);
      else if (op === 'pick') this.pick(instruction);
      else if (op !== 'input') this.operate(at);
      else if (index === UNIFORM) {
        ends[4] = uniforms[part];
        ends[5] = uniforms[part];
      } else {
        ends[4] = columns[2 * part];
        ends[5] = columns[2 * part + 1];
      }
      const low = ends[4];
      const high = ends[5];
      const overflows =
        (low < -LARGEST && low > -Infinity) ||
        (high > LARGEST && high < Infinity) ||
        low === Infinity ||
        high === -Infinity;
      lows[at] = low;
      highs[at] = high;
      if (low <= high && !overflows) continue;
      lows[at] = NaN;
      highs[at] = NaN;
    }
    for (let root = 0; root < places.length; root++) {
      results[2 * root] = lows[places[root]];
      results[2 * root + 1] = highs[places[root]];
    }
  }

  private operate(at: number): void {
    const { lows, highs } = this;
    const { op, args } = this.tape.instructions[at];
    const a = args[0];
    const b = args[args.length - 1];
    ends[0] = lows[a];
    ends[1] = highs[a];
    ends[2] = lows[b];
    ends[3] = highs[b];
    const limits = this.limits[at];
    if (Number.isNaN(ends[0]) || Number.isNaN(ends[2])) ends[4] = NaN;
    else if (ends[0] === ends[1] && ends[2] === ends[3]) {
      ends[4] = PRIMITIVES[op as Primitive](ends[0], ends[2]);
      ends[5] = ends[4];
    } else if (limits) give(limits[0], limits[1]);
    else if (op === 'mul' && a === b) {
      magnitude();
      ends[4] *= ends[4];
      ends[5] *= ends[5];
    } else RULES[op as Primitive]();
  }

  /** Of a branch, the union of the cases that its selector can choose. */
  private pick({ args, part, width }: Instruction): void {
    const { lows, highs } = this;
    const source = args[0];
    const { op, args: cases } = this.tape.instructions[source];
    if (op === 'texel') return give(lows[source], highs[source]);
    const last = (cases.length - 1) / width - 1;
    if (Number.isNaN(lows[cases[0]])) return give(NaN, NaN);
    const from = toInt32(lows[cases[0]]);
    const to = toInt32(highs[cases[0]]);
    give(Infinity, -Infinity);
    for (let index = 0; index <= last; index++) {
      const isChosen = index < last ? index >= from && index <= to : from < 0 || to >= last;
      if (!isChosen) continue;
      const place = cases[1 + index * width + part];
      ends[4] = Math.min(ends[4], lows[place]);
      ends[5] = Math.max(ends[5], highs[place]);
    }
  }
}
