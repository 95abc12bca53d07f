// An Owen-scrambled Sobol sampler, shuffled anew for each pair of dimensions (Burley 2020).
// Its numbers depend only on the pixel, the sample's index and the seed.

const UNIT = 2 ** -32;

function reverseBits(x: number): number {
  x = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  x = ((x >>> 8) & 0x00ff00ff) | ((x & 0x00ff00ff) << 8);
  return (x >>> 16) | (x << 16);
}

/** A Laine-Karras permutation: each bit is flipped depending only on the bits below it. */
function owenScramble(x: number, seed: number): number {
  x = Math.imul(((x ^ Math.imul(x, 0x3d20adea)) + seed) | 0, (seed >>> 16) | 1);
  x ^= Math.imul(x, 0x05526c56);
  return x ^ Math.imul(x, 0x53a22864);
}

function hash(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

const DIMENSION_SEED = 0;
const REVERSED_INDEX = 1;
const RANDOM_STATE = 2;

export class SobolSampler {
  u = 0.5;
  v = 0.5;
  /** A typed array, because engines box a field that holds an integer of more than 31 bits. */
  private readonly state = new Int32Array(3);

  startPixelSample(pixel: number, sample: number, seed: number): void {
    const { state } = this;
    state[DIMENSION_SEED] = hash(pixel + hash(seed + 1));
    state[REVERSED_INDEX] = reverseBits(sample);
    state[RANDOM_STATE] = hash(state[DIMENSION_SEED] ^ hash(sample + 1));
  }

  /** Sets `u` and `v` to the next two dimensions, which are stratified over a pixel's samples. */
  next2D(): void {
    const { state } = this;
    const seed = hash((state[DIMENSION_SEED] += 0x3c6ef372));
    const first = reverseBits(owenScramble(state[REVERSED_INDEX], seed));
    // Sobol's second dimension is Pascal's triangle, modulo 2.
    let second = first ^ ((first >>> 1) & 0x55555555);
    second ^= (second >>> 2) & 0x33333333;
    second ^= (second >>> 4) & 0x0f0f0f0f;
    second ^= (second >>> 8) & 0x00ff00ff;
    second ^= second >>> 16;
    this.u = (reverseBits(owenScramble(first, Math.imul(seed, 0x2c1b3c6d))) >>> 0) * UNIT;
    this.v = (reverseBits(owenScramble(second, Math.imul(seed, 0x297a2d39))) >>> 0) * UNIT;
  }

  /** An independent uniform number, for decisions that only some paths make. */
  random(): number {
    return (hash((this.state[RANDOM_STATE] += 0x3c6ef373)) >>> 0) * UNIT;
  }
}
