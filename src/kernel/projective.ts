// Matrices whose last row may be anything. Transforms use the cheaper functions in matrix.ts.

import type { Scalar } from './expression.ts';
import { determinant, matrixFromAxes, type Matrix } from './matrix.ts';
import { div, mul } from './scalar.ts';
import { combine, dot, type Vector } from './vector.ts';

const FOUR = [0, 1, 2, 3];
const columnsOf = (m: Matrix): Vector[] =>
  FOUR.map((column) => m.slice(4 * column, 4 * column + 4));

/** A 4×4 matrix with its rows and columns exchanged. */
export const transpose = (m: Matrix): Matrix => m.map((_, at) => m[4 * (at % 4) + (at >> 2)]);
/** Any 4×4 matrix times a vector of four numbers. */
export const applyMatrix = (m: Matrix, vector: Vector): Vector => combine(columnsOf(m), vector);
/** The product of any two 4×4 matrices: `b`, followed by `a`. */
export const productOf = (a: Matrix, b: Matrix): Matrix =>
  columnsOf(b).flatMap((column) => applyMatrix(a, column));

/** The inverse of any 4×4 matrix, and its determinant as `volume`. A matrix that has no inverse gives zeros. */
export function inverseOf(m: Matrix): { inverse: Matrix; volume: Scalar } {
  const cofactors = m.map((_, at) => {
    const column = at >> 2;
    const row = at % 4;
    const minor = columnsOf(m)
      .toSpliced(column, 1)
      .map((entries) => entries.toSpliced(row, 1));
    return mul(determinant(matrixFromAxes(minor, [0, 0, 0])), (column + row) % 2 ? -1 : 1);
  });
  const volume = dot(m.slice(0, 4), cofactors.slice(0, 4));
  return { inverse: transpose(cofactors).map((entry) => div(entry, volume)), volume };
}
