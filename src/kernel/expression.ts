// Kernels are traced: a node's `compute` is called once with placeholders, and the operations that
// it applies to them form an expression graph for the back ends. Applied to plain numbers, the same
// operations give plain numbers, so the library also serves as the engine's own mathematics.

import { PRIMITIVES, toInt32, type Primitive } from './primitives.ts';

export type Expression =
  | { readonly op: Primitive; readonly args: readonly Scalar[] }
  /** Number `part` of the kernel's input `index`. */
  | { readonly op: 'input'; readonly args: readonly []; index: number; part: number }
  /** A selector, then each case's `width` numbers. Only `pick` takes it as an argument. */
  | { readonly op: 'branch'; readonly args: readonly Scalar[]; width: number }
  /** Red, green, blue and alpha of the image number `part`, at a U and a V. They too are picked. */
  | { readonly op: 'texel'; readonly args: readonly Scalar[]; part: number }
  | { readonly op: 'pick'; readonly args: readonly Scalar[]; part: number };

/** A number inside a kernel: known now, or computed when the kernel runs. */
export type Scalar = number | Expression;

/** What a back end compiles. Each input and output is one number, or a matrix of sixteen. */
export interface Kernel {
  readonly name: string;
  readonly inputCount: number;
  readonly outputs: readonly KernelOutput[];
  /** The input that its one output is a copy of, if it is. It then need not run. */
  readonly repeats?: number;
  /** The matrices among its inputs that it never reads, and so does not wait for. */
  readonly ignores?: readonly number[];
}

export interface KernelOutput {
  readonly values: readonly Scalar[];
  /** Stands in for the values when one of them is not finite. */
  readonly fallback: readonly number[];
}

/** Number `part` of a kernel's input `index`. */
export function input(index: number, part = 0): Expression {
  return { op: 'input', args: [], index, part };
}

/** Red, green, blue and alpha of an image at a U and a V. */
export function texel(image: number, u: Scalar, v: Scalar): Scalar[] {
  const all: Expression = { op: 'texel', args: [u, v], part: image };
  return [0, 1, 2, 3].map((part) => ({ op: 'pick', args: [all], part }));
}

/** Applies a primitive. A factor of 0 that is written into a kernel removes its term, before any back end sees it. */
export function apply(op: Primitive, ...args: Scalar[]): Scalar {
  if (args.every((arg) => typeof arg === 'number')) return PRIMITIVES[op](...args);
  const [a, b] = args;
  if (op === 'mul' && (a === 0 || b === 0)) return 0;
  if ((op === 'mul' && a === 1) || (op === 'add' && a === 0)) return b;
  if (b === 1 && (op === 'mul' || op === 'div')) return a;
  if (b === 0 && (op === 'add' || op === 'sub')) return a;
  return { op, args };
}

type Widened<T> = T extends readonly Scalar[] ? { -readonly [K in keyof T]: Scalar } : Scalar;

/** The case at `index`, or the last case when there is none. NaN counts as 0. Cases not chosen cost nothing. */
export function choose<const T extends Scalar | readonly Scalar[]>(
  index: Scalar,
  cases: readonly T[],
): Widened<T> {
  if (typeof index === 'number')
    return (cases[toInt32(index)] ?? cases.at(-1)) as unknown as Widened<T>;
  const lists = cases.map((entry) => [entry].flat() as Scalar[]);
  const branch: Expression = {
    op: 'branch',
    args: [index, ...lists.flat()],
    width: lists[0].length,
  };
  const picks = lists[0].map((_, part): Scalar => ({ op: 'pick', args: [branch], part }));
  return (Array.isArray(cases[0]) ? picks : picks[0]) as Widened<T>;
}

/** Marks the result of operations that were given plain numbers only. */
export function known(value: Scalar): number;
export function known(value: readonly Scalar[]): number[];
export function known(value: unknown): unknown {
  return value;
}
