/** One coordinate of a point, transformed. */
export function row(m: readonly number[], axis: number, point: readonly number[]): number {
  return m[axis] * point[0] + m[4 + axis] * point[1] + m[8 + axis] * point[2] + m[12 + axis];
}
