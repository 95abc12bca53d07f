/** A mesh's triangles, as arrays alone. */
export interface FlatTriangles {
  readonly indices: Uint32Array;
  readonly points: Float32Array;
}

/** Writes a triangle's unit normal, or zeros if it has no area. It uses nothing from outside, so it is portable. */
export function writeNormal(
  { indices, points }: FlatTriangles,
  triangle: number,
  normal: Float64Array,
): void {
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    normal[axis] =
      (points[c + u] - points[b + u]) * (points[a + v] - points[b + v]) -
      (points[c + v] - points[b + v]) * (points[a + u] - points[b + u]);
    square += normal[axis] * normal[axis];
  }
  for (let axis = 0; axis < 3; axis++)
    normal[axis] = square > 0 ? normal[axis] * (1 / Math.sqrt(square)) : 0;
}
