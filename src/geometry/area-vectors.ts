// Which way each face points, and how large it is.

import type { Polygons } from './geometry.ts';

/** By polygon: its normal, as long as twice its area. What is no face has zeros. */
export function areaVectors(
  points: Float32Array,
  { starts, corners, kinds }: Polygons,
): Float32Array {
  const vectors = new Float32Array(3 * (starts.length - 1));
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    if (kinds?.[polygon]) continue;
    const origin = 3 * corners[starts[polygon]];
    let x = 0;
    let y = 0;
    let z = 0;
    let ax = 0;
    let ay = 0;
    let az = 0;
    for (let corner = starts[polygon] + 1; corner < starts[polygon + 1]; corner++) {
      const at = 3 * corners[corner];
      const bx = points[at] - points[origin];
      const by = points[at + 1] - points[origin + 1];
      const bz = points[at + 2] - points[origin + 2];
      x += ay * bz - az * by;
      y += az * bx - ax * bz;
      z += ax * by - ay * bx;
      ax = bx;
      ay = by;
      az = bz;
    }
    vectors[3 * polygon] = x;
    vectors[3 * polygon + 1] = y;
    vectors[3 * polygon + 2] = z;
  }
  return vectors;
}
