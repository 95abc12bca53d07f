// Linear maps of RGB, for the loop over a picture's pixels.

import { vec, type Vec } from '../../core/vec.ts';

export type Rgb = Float64Array;
/** Three rows. */
export type ColorMatrix = readonly Vec[];

export const scaled = (matrix: ColorMatrix, by: number): ColorMatrix =>
  matrix.map((row) => vec.scale(row, by));

export const multiply = (a: ColorMatrix, b: ColorMatrix): ColorMatrix =>
  a.map((row) => row.map((_, at) => vec.dot(row, [b[0][at], b[1][at], b[2][at]])));

/** In place, so that a pixel allocates nothing. */
export function transform(color: Rgb, matrix: ColorMatrix): void {
  const red = color[0];
  const green = color[1];
  const blue = color[2];
  color[0] = matrix[0][0] * red + matrix[0][1] * green + matrix[0][2] * blue;
  color[1] = matrix[1][0] * red + matrix[1][1] * green + matrix[1][2] * blue;
  color[2] = matrix[2][0] * red + matrix[2][1] * green + matrix[2][2] * blue;
}
