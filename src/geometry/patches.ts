// Builds surfaces out of rectangular patches.

import { checkGeometry, checkSize, createGeometry, type Geometry } from './geometry.ts';
import { welded } from './weld.ts';

/** A grid of quads, for `geometryFromPatches`. */
export interface Patch {
  readonly columns: number;
  readonly rows: number;
  /** Seen from the front, `u` runs from left to right and `v` from top to bottom, both 0 to 1. */
  at(u: number, v: number): { position: readonly number[]; normal: readonly number[] };
}

/** A mesh of quads with normals and UVs, from rectangular patches. Points at the very same place are joined, so a quad at a pole is a triangle. */
export function geometryFromPatches(patches: readonly Patch[]): Geometry {
  const count = patches.reduce((sum, { columns, rows }) => sum + (columns + 1) * (rows + 1), 0);
  const cornerCount = patches.reduce((sum, { columns, rows }) => sum + 4 * columns * rows, 0);
  checkSize(cornerCount);
  const [points, normals, uvs] = [3, 3, 2].map((size) => new Float32Array(size * count));
  const corners = new Uint32Array(cornerCount);

  let point = 0;
  let corner = 0;
  for (const { columns, rows, at } of patches) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, point++) {
        const { position, normal } = at(column / columns, row / rows);
        for (let axis = 0; axis < 3; axis++) {
          points[3 * point + axis] = position[axis];
          normals[3 * point + axis] = normal[axis];
        }
        uvs[2 * point] = column / columns;
        uvs[2 * point + 1] = row / rows;
        if (row === 0 || column === 0) continue;
        const above = point - columns - 1;
        for (const next of [above, above - 1, point - 1, point]) corners[corner++] = next;
      }
    }
  }
  const maps = [
    { kind: 'normal', name: 'normal', domain: 'point', values: normals },
    { kind: 'uv', name: 'uv', domain: 'point', values: uvs },
  ] as const;
  return welded(checkGeometry(createGeometry({ points, corners, starts: 4, maps })), 0);
}
