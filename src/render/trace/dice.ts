// The numbers that steer a path: Sobol points with Owen's scrambling, shuffled anew for each pair of
// dimensions (Burley 2020). They depend only on the pixel, the sample and the seed.

const UNIT = 2 ** -32;

function reverse(x: number): number {
  x = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

/** Each bit changes only by those below it. */
function scramble(x: number, seed: number): number {
  x = Math.imul(((x ^ Math.imul(x, 0x3d20adea)) + seed) | 0, (seed >>> 16) | 1);
  x ^= Math.imul(x, 0x05526c56);
  return x ^ Math.imul(x, 0x53a22864);
}

function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

const [PAIRS, SAMPLE, LOOSE] = [0, 1, 2];

export class Dice {
  u = 0.5;
  v = 0.5;
  /** In an array, since engines keep only 31 bits of a field's whole number unboxed. */
  private readonly state = new Int32Array(3);

  start(pixel: number, sample: number, seed: number): void {
    const { state } = this;
    state[PAIRS] = mix(pixel + mix(seed + 1));
    state[SAMPLE] = reverse(sample);
    state[LOOSE] = mix(state[PAIRS] ^ mix(sample + 1));
  }

  /** Sets `u` and `v`. Over a pixel's samples, its nth pairs cover the square evenly. */
  roll(): void {
    const { state } = this;
    const seed = mix((state[PAIRS] += 0x3c6ef372));
    const first = reverse(scramble(state[SAMPLE], seed));
    // Sobol's second dimension is Pascal's triangle, modulo 2.
    let second = first ^ ((first >>> 1) & 0x55555555);
    second ^= (second >>> 2) & 0x33333333;
    second ^= (second >>> 4) & 0x0f0f0f0f;
    second ^= (second >>> 8) & 0x00ff00ff;
    second ^= second >>> 16;
    this.u = (reverse(scramble(first, Math.imul(seed, 0x2c1b3c6d))) >>> 0) * UNIT;
    this.v = (reverse(scramble(second, Math.imul(seed, 0x297a2d39))) >>> 0) * UNIT;
  }

  /** A number with no such order, for choices that only some paths make. */
  loose(): number {
    return (mix((this.state[LOOSE] += 0x3c6ef373)) >>> 0) * UNIT;
  }
}
