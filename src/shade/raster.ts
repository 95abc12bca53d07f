// Rasterizes triangles in UV space: which one covers each texel of a square texture.

export const UNCOVERED = -1;
/** A centre that is this far inside two triangles, in barycentric terms, shows an overlap. */
const INSIDE = 1e-4;

export interface Raster {
  readonly size: number;
  readonly owners: Int32Array;
  /** Six numbers for each triangle: the weights of its second and third corners, each as ax + by + c. */
  readonly weights: Float64Array;
  /** The triangles that lie on an earlier one. */
  readonly overlapping: ReadonlySet<number>;
  /** Those that have no area. */
  readonly flat: readonly number[];
}

export function rasterize(uv: Float32Array, indices: Uint32Array, size: number): Raster {
  const owners = new Int32Array(size * size).fill(UNCOVERED);
  const weights = new Float64Array(2 * indices.length);
  const overlapping = new Set<number>();
  const flat: number[] = [];
  const within = (x: number): number => Math.max(0, Math.min(size - 1, x));
  const isInterior = new Uint8Array(size * size);

  for (let triangle = 0; 3 * triangle < indices.length; triangle++) {
    // A texel's centre has whole coordinates.
    const [xs, ys] = [0, 1].map((axis) =>
      [0, 1, 2].map((n) => uv[2 * indices[3 * triangle + n] + axis] * size - 0.5),
    );
    const x1 = xs[1] - xs[0];
    const y1 = ys[1] - ys[0];
    const x2 = xs[2] - xs[0];
    const y2 = ys[2] - ys[0];
    const area = x1 * y2 - x2 * y1;
    if (!area) {
      flat.push(triangle);
      continue;
    }
    const a1 = y2 / area;
    const b1 = -x2 / area;
    const a2 = -y1 / area;
    const b2 = x1 / area;
    const c1 = -a1 * xs[0] - b1 * ys[0];
    const c2 = -a2 * xs[0] - b2 * ys[0];
    weights.set([a1, b1, c1, a2, b2, c2], 6 * triangle);

    const [left, right, top, bottom] = [xs, ys].flatMap((all) => [
      within(Math.ceil(Math.min(...all))),
      within(Math.floor(Math.max(...all))),
    ]);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const second = a1 * x + b1 * y + c1;
        const third = a2 * x + b2 * y + c2;
        const depth = Math.min(second, third, 1 - second - third);
        if (depth < -INSIDE) continue;
        if (depth > INSIDE && isInterior[y * size + x]) overlapping.add(triangle);
        if (isInterior[y * size + x]) continue;
        owners[y * size + x] = triangle;
        isInterior[y * size + x] = Number(depth > INSIDE);
      }
    }
    // A sliver that covers no centre still gets a texel.
    const [x, y] = [xs, ys].map(([a, b, c]) => within(Math.round((a + b + c) / 3)));
    if (owners[y * size + x] === UNCOVERED) owners[y * size + x] = triangle;
  }
  return { size, owners, weights, overlapping, flat };
}

/** Edge padding: each uncovered texel takes the colour of the nearest covered one, so that no filter sees a seam. */
export function pad(pixels: Uint32Array, { owners, size }: Pick<Raster, 'owners' | 'size'>): void {
  const queue = new Int32Array(owners.length);
  const isDone = new Uint8Array(owners.length);
  let length = 0;
  for (let texel = 0; texel < owners.length; texel++) {
    if (owners[texel] === UNCOVERED) continue;
    isDone[texel] = 1;
    queue[length++] = texel;
  }
  const spread = (from: number, to: number): void => {
    if (isDone[to]) return;
    isDone[to] = 1;
    pixels[to] = pixels[from];
    queue[length++] = to;
  };
  for (let next = 0; next < length && length < owners.length; next++) {
    const texel = queue[next];
    const x = texel % size;
    if (x > 0) spread(texel, texel - 1);
    if (x < size - 1) spread(texel, texel + 1);
    if (texel >= size) spread(texel, texel - size);
    if (texel + size < owners.length) spread(texel, texel + size);
  }
}
