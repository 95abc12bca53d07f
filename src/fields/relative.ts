// Where one thing lies in the space of another.

import { input, type Scalar } from '../kernel/expression.ts';
import { IDENTITY, invertMatrix, multiplyMatrices } from '../kernel/matrix.ts';
import { Tape } from '../kernel/tape.ts';

type Matrix = ArrayLike<number>;

const argument = (first: number): Scalar[] => IDENTITY.map((_, part) => input(0, first + part));
const tape = new Tape(multiplyMatrices(invertMatrix(argument(0)), argument(16)));
const given = new Float64Array(32);

/** As `relative`, but into an array, from `at` on. */
export function writeRelative(
  space: Matrix,
  world: Matrix,
  into: Float64Array | number[],
  at: number,
): void {
  const { values, results } = tape;
  given.set(space);
  given.set(world, 16);
  tape.run(given);
  for (let part = 0; part < 16; part++)
    into[at + part] = Math.fround(Math.round(values[results[part]] * 2 ** 36) / 2 ** 36) + 0;
}

/** Rounding is taken off, so that a mesh which moves with its deformers is not deformed again. */
export function relative(space: Matrix, world: Matrix): number[] {
  const matrix: number[] = [];
  writeRelative(space, world, matrix, 0);
  return matrix;
}
