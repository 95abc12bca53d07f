// Bloom: light spreads from the brightest parts of a picture. Energy is conserved.

/** A box blur, `2 × reach + 1` wide, along each row, with mirrored edges. The result is transposed. */
function blurAndTurn(
  from: Float32Array,
  into: Float32Array,
  width: number,
  height: number,
  reach: number,
): void {
  const share = 1 / (2 * reach + 1);
  for (let y = 0; y < height; y++) {
    const row = y * width;
    let sum = 0;
    for (let x = 0; x < reach; x++) sum += 2 * from[row + x];
    for (let x = 0; x < width; x++) {
      sum += from[row + (x + reach < width ? x + reach : 2 * width - 1 - x - reach)];
      into[x * height + y] = sum * share;
      sum -= from[row + (x < reach ? reach - 1 - x : x - reach)];
    }
  }
}

/** Gives what is taken from each pixel and what comes to it, as RGB. Three boxes make nearly a Gaussian, whose deviation is `radius`. */
export function bloomOf(
  light: Float32Array,
  width: number,
  height: number,
  threshold: number,
  radius: number,
): { taken: Float32Array; given: Float32Array } {
  const taken = new Float32Array(light.length);
  const given = new Float32Array(light.length);
  for (let at = 0; at < light.length; at += 3) {
    const peak = Math.max(light[at], light[at + 1], light[at + 2]);
    if (peak > threshold)
      for (let part = 0; part < 3; part++)
        taken[at + part] = light[at + part] * (1 - threshold / peak);
  }
  const plane = new Float32Array(width * height);
  const turned = new Float32Array(width * height);
  for (let part = 0; part < 3; part++) {
    for (let at = 0; at < plane.length; at++) plane[at] = taken[3 * at + part];
    for (let box = 0; box < 3; box++) {
      blurAndTurn(plane, turned, width, height, Math.min(Math.round(radius), width));
      blurAndTurn(turned, plane, height, width, Math.min(Math.round(radius), height));
    }
    for (let at = 0; at < plane.length; at++) given[3 * at + part] = Math.max(plane[at], 0);
  }
  return { taken, given };
}
