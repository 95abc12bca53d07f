// An expression graph as a flat list, for values that are worked out again in every frame. Unlike `fold`, running it
// walks no graph and builds none.

import type { Expression, Scalar } from './expression.ts';
import { expressionsOf } from './graph.ts';
import { PRIMITIVES, toInt32 } from './primitives.ts';

/** An expression, with the place of each of its arguments. */
export interface Instruction {
  readonly op: Expression['op'];
  readonly args: readonly number[];
  readonly index: number;
  readonly part: number;
  /** Of a pick: that of its branch. */
  readonly width: number;
}

/** The numbers that a graph reads, by part. An array costs less, since each fraction that a function gives is boxed. */
export type TapeInputs = ArrayLike<number> | ((part: number) => number);

export class Tape {
  /** Each writes the place of its own number. */
  readonly instructions: readonly Instruction[];
  /** By place. The constants come after the results of the instructions. */
  readonly values: Float64Array;
  /** The place of each root. */
  readonly results: readonly number[];

  constructor(roots: readonly Scalar[]) {
    const expressions = expressionsOf(roots);
    const places = new Map<Scalar, number>(expressions.map((node, at) => [node, at]));
    const placeOf = (node: Scalar): number =>
      places.get(node) ?? places.set(node, places.size).size - 1;
    this.instructions = expressions.map((node) => {
      const { op, args, index = 0, part = 0 } = node as Expression & Partial<Instruction>;
      const { width = 0 } = op === 'pick' ? (args[0] as Partial<Instruction>) : {};
      return { op, args: args.map(placeOf), index, part, width };
    });
    this.results = roots.map(placeOf);
    this.values = Float64Array.from(places.keys(), (node) => (typeof node === 'number' ? node : 0));
  }

  /** The graph must read no image. */
  run(inputs: TapeInputs): void {
    const { instructions, values } = this;
    for (let at = 0; at < instructions.length; at++) {
      const { op, args, part, width } = instructions[at];
      if (op === 'input') {
        if (typeof inputs === 'function') values[at] = inputs(part);
        else values[at] = inputs[part];
      } else if (op === 'mul') values[at] = values[args[0]] * values[args[1]];
      else if (op === 'add') values[at] = values[args[0]] + values[args[1]];
      else if (op === 'sub') values[at] = values[args[0]] - values[args[1]];
      else if (op === 'pick') {
        const cases = instructions[args[0]].args;
        const first = 1 + toInt32(values[cases[0]]) * width;
        const isCase = first >= 1 && first < cases.length;
        values[at] = values[cases[(isCase ? first : cases.length - width) + part]];
      } else if (op !== 'branch' && op !== 'texel')
        values[at] = PRIMITIVES[op](values[args[0]], values[args[args.length - 1]]);
    }
  }
}
