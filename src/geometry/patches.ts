// Builds surfaces out of rectangular patches.

import { checkPart, type Geometry } from './geometry.ts';

export interface Patch {
  readonly columns: number;
  readonly rows: number;
  /** Seen from the front, `u` runs from left to right and `v` from top to bottom, both 0 to 1. */
  at(u: number, v: number): { position: readonly number[]; normal: readonly number[] };
}

/** Triangles that a pole has collapsed are left out. */
export function geometryFromPatches(patches: readonly Patch[]): Geometry {
  const count = patches.reduce((sum, { columns, rows }) => sum + (columns + 1) * (rows + 1), 0);
  const position = new Float32Array(3 * count);
  const normal = new Float32Array(3 * count);
  const uv = new Float32Array(2 * count);
  const indices: number[] = [];
  const coincide = (a: number, b: number): boolean =>
    position[3 * a] === position[3 * b] &&
    position[3 * a + 1] === position[3 * b + 1] &&
    position[3 * a + 2] === position[3 * b + 2];

  let vertex = 0;
  for (const { columns, rows, at } of patches) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, vertex++) {
        const point = at(column / columns, row / rows);
        position.set(point.position, 3 * vertex);
        normal.set(point.normal, 3 * vertex);
        uv.set([column / columns, row / rows], 2 * vertex);
        if (row === 0 || column === 0) continue;
        const above = vertex - columns - 1;
        if (!coincide(above - 1, above)) indices.push(above - 1, vertex - 1, above);
        if (!coincide(vertex - 1, vertex)) indices.push(above, vertex - 1, vertex);
      }
    }
  }
  const features = { position, normal, uv };
  return {
    parts: [checkPart({ topology: 'triangles', features, indices: Uint32Array.from(indices) })],
  };
}
