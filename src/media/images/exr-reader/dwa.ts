// EXR's DWAA and DWAB compressions. Colours are squares of 8 × 8 under a cosine transform, as in JPEG;
// alpha is in runs; any other channel is only deflated.

import { unsupported } from '../faults.ts';
import { inflateTo } from '../inflate.ts';
import { ByteReader, SAMPLE_TYPES, type Block } from './header.ts';
import { decodeHuffman } from './huffman.ts';
import { emptyPlanes, HALVES, sizeOfBlock, toHalf, type Planes } from './samples.ts';
import { expandRuns, unpredict } from './simple.ts';

const SCHEMES = { deflated: 0, lossy: 1, runs: 2 };
const END_OF_SQUARE = 0xff00;

/** The place in a square of each coefficient, in the order that they are stored. */
const ZIGZAG = Array.from({ length: 64 }, (_, at) => at).sort((a, b) => {
  const diagonal = (at: number): number => (at >> 3) + (at & 7);
  return diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a);
});
/** By place, then frequency. */
const COSINES = Float32Array.from({ length: 64 }, (_, at) =>
  at & 7 ? Math.cos(((2 * (at >> 3) + 1) * (at & 7) * Math.PI) / 16) / 2 : Math.SQRT1_2 / 2,
);
/** Colours are stored with a gamma of 2.2 up to 1, and as logarithms above. */
const TO_LINEAR = Uint16Array.from(HALVES, (value) => {
  const size = Math.abs(value);
  const linear = size <= 1 ? size ** 2.2 : Math.exp(2.2 * (size - 1));
  return Number.isFinite(value) ? toHalf(Math.sign(value) * linear) : 0;
});

interface Rule {
  readonly scheme: number;
  /** 0 to 2 for red, green and blue, which are stored together as Y′CbCr. */
  readonly role: number;
}

/** The block says how it stores a channel, by the end of its name and its type. */
function readRules(reader: ByteReader, { channels }: Block): Rule[] {
  const list = new ByteReader(reader.take(reader.u16() - 2));
  const rules = channels.map((): Rule => ({ scheme: SCHEMES.deflated, role: -1 }));
  while (list.at < list.bytes.length) {
    const suffix = list.text();
    const [code, wanted] = list.take(2);
    channels.forEach(({ name, type }, channel) => {
      const own = name.slice(name.lastIndexOf('.') + 1);
      const fits = code & 1 ? own.toLowerCase() === suffix.toLowerCase() : own === suffix;
      if (fits && type === wanted)
        rules[channel] = { scheme: (code >> 2) & 3, role: (code >> 4) - 1 };
    });
  }
  return rules;
}

/** The lossy channels, in their order: each layer's red, green and blue together, and then the rest alone. */
function lossyGroups({ channels }: Block, rules: Rule[]): number[][] {
  const layers = new Map<string, number[]>();
  channels.forEach(({ name }, channel) => {
    const layer = name.slice(0, Math.max(name.lastIndexOf('.'), 0));
    const trio = layers.get(layer) ?? [-1, -1, -1];
    if (rules[channel].role >= 0) trio[rules[channel].role] = channel;
    layers.set(layer, trio);
  });
  const trios = [...layers]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, trio]) => trio)
    .filter((trio) => !trio.includes(-1));
  const grouped = new Set(trios.flat());
  const singles = [...rules.keys()].filter(
    (channel) => rules[channel].scheme === SCHEMES.lossy && !grouped.has(channel),
  );
  return [...trios, ...singles.map((channel) => [channel])];
}

export function unpackDwa(block: Block): Planes {
  const reader = new ByteReader(block.packed);
  const [version, deflatedSize, deflatedLength, acLength, dcLength, runsLength, ...more] =
    Array.from({ length: 11 }, () => reader.u64());
  const [runsSize, expandedSize, acCount, dcCount, isAcDeflated] = more;
  if (version !== 2) throw unsupported(`an EXR with version ${version} of DWA`, 'again');
  if (Math.max(deflatedSize, runsSize, expandedSize, acCount, dcCount) > 64 * sizeOfBlock(block))
    throw new Error('it holds more than its pixels');
  const rules = readRules(reader, block);
  const deflated = new ByteReader(inflateTo(deflatedSize, reader.take(deflatedLength)));
  const packedAc = reader.take(acLength);
  const ac =
    isAcDeflated || !acCount
      ? new Uint16Array(inflateTo(2 * acCount, packedAc).buffer)
      : decodeHuffman(acCount, packedAc);
  const dc = new Uint16Array(unpredict(inflateTo(2 * dcCount, reader.take(dcLength))).buffer);
  const runs = new ByteReader(
    expandRuns(expandedSize, inflateTo(runsSize, reader.take(runsLength))),
  );

  const planes = emptyPlanes(block);
  const squares = new DctBlocks(block, planes, ac, dc);
  for (const group of lossyGroups(block, rules)) squares.decode(group);
  planes.forEach((plane, channel) => {
    if (rules[channel].scheme === SCHEMES.deflated) plane.set(deflated.take(plane.length));
    if (rules[channel].scheme !== SCHEMES.runs) return;
    // The first byte of every sample comes first, then the second of every one.
    const { size } = block.channels[channel];
    for (let byte = 0; byte < size; byte++)
      runs.take(plane.length / size).forEach((value, at) => (plane[size * at + byte] = value));
  });
  return planes;
}

class DctBlocks {
  private acAt = 0;
  private dcAt = 0;
  private readonly scratch = new Float32Array(64);

  /** `dc` has the mean of each square, and `ac` its other coefficients. */
  constructor(
    private readonly block: Block,
    private readonly planes: Planes,
    private readonly ac: Uint16Array,
    private readonly dc: Uint16Array,
  ) {}

  decode(group: readonly number[]): void {
    const { width, height, channels } = this.block;
    const count = Math.ceil(width / 8) * Math.ceil(height / 8);
    if (this.dcAt + count * group.length > this.dc.length) throw new Error('it lacks squares');
    const squares = group.map(() => new Float32Array(64));
    const halves = group.map(() => new Uint16Array(width * height));
    const isCurved = group.length > 1 || !channels[group[0]].isPerceptual;
    for (let top = 0; top < height; top += 8) {
      for (let left = 0; left < width; left += 8, this.dcAt++) {
        squares.forEach((square, part) => this.read(square, this.dc[this.dcAt + part * count]));
        if (group.length > 1) toRgb(squares);
        squares.forEach((square, part) => {
          for (let y = top; y < Math.min(top + 8, height); y++) {
            for (let x = left; x < Math.min(left + 8, width); x++) {
              const bits = toHalf(square[8 * (y - top) + x - left]);
              halves[part][y * width + x] = isCurved ? TO_LINEAR[bits] : bits;
            }
          }
        });
      }
    }
    this.dcAt += count * (group.length - 1);
    group.forEach((channel, part) => {
      const { buffer } = this.planes[channel];
      if (channels[channel].type === SAMPLE_TYPES.half)
        return new Uint16Array(buffer).set(halves[part]);
      const floats = new Float32Array(buffer);
      for (let at = 0; at < floats.length; at++) floats[at] = HALVES[halves[part][at]];
    });
  }

  private read(square: Float32Array, mean: number): void {
    square.fill(0);
    square[0] = HALVES[mean];
    let isFlat = true;
    for (let index = 1; index < 64;) {
      if (this.acAt >= this.ac.length) throw new Error('it lacks coefficients');
      const word = this.ac[this.acAt++];
      if (word === END_OF_SQUARE) break;
      // A high byte of 255 stands for a run of zeros.
      if (word >> 8 === 0xff) index += word & 0xff;
      else {
        square[ZIGZAG[index++]] = HALVES[word];
        isFlat = false;
      }
    }
    if (isFlat) return void square.fill(square[0] / 8);
    invertRows(square, this.scratch);
    invertRows(this.scratch, square);
  }
}

/** The inverse cosine transform of each row, written as a column. */
function invertRows(from: Float32Array, into: Float32Array): void {
  for (let row = 0; row < 8; row++) {
    for (let x = 0; x < 4; x++) {
      let even = 0;
      let odd = 0;
      for (let wave = 0; wave < 8; wave += 2) {
        even += COSINES[8 * x + wave] * from[8 * row + wave];
        odd += COSINES[8 * x + wave + 1] * from[8 * row + wave + 1];
      }
      into[8 * x + row] = even + odd;
      into[8 * (7 - x) + row] = even - odd;
    }
  }
}

/** From the Y′CbCr of Rec. 709, in place. */
function toRgb([first, second, third]: Float32Array[]): void {
  for (let at = 0; at < 64; at++) {
    const luma = first[at];
    const blue = second[at];
    const red = third[at];
    first[at] = luma + 1.5747 * red;
    second[at] = luma - 0.1873 * blue - 0.4682 * red;
    third[at] = luma + 1.8556 * blue;
  }
}
