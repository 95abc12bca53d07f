// The canonical Huffman code of 16-bit words that PIZ and DWA use.

import { ByteReader } from './header.ts';

const LONGEST_CODE = 58;
/** In the table of lengths, these stand for runs of symbols that are not used. */
const SHORT_RUN = 59;
const LONG_RUN = 63;
/** Codes up to this length are found by one look-up. */
const QUICK_BITS = 12;

/** The highest bit of each byte comes first. */
class Bits {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** Up to 16. There are zeros past the end. */
  peek(count: number): number {
    const { bytes, at } = this;
    const first = at >>> 3;
    const window = (bytes[first] << 16) | (bytes[first + 1] << 8) | bytes[first + 2];
    return (window >> (24 - count - (at & 7))) & ((1 << count) - 1);
  }

  take(count: number): number {
    const value = this.peek(count);
    this.at += count;
    return value;
  }
}

/** The symbols of each length of code, in rising order. */
function readTable(bits: Bits, lowest: number, highest: number): number[][] {
  if (!(lowest >= 0 && highest <= 65536)) throw new Error('its symbols are out of range');
  const symbols = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  for (let symbol = lowest; symbol <= highest;) {
    const length = bits.take(6);
    if (length === LONG_RUN) symbol += bits.take(8) + 6;
    else if (length >= SHORT_RUN) symbol += length - SHORT_RUN + 2;
    else symbols[length].push(symbol++);
  }
  bits.at = 8 * Math.ceil(bits.at / 8);
  return symbols;
}

export function decodeHuffman(count: number, packed: Uint8Array): Uint16Array {
  const header = new ByteReader(packed);
  const [lowest, repeat, , bitCount] = [0, 1, 2, 3, 4].map(() => header.i32());
  const bits = new Bits(packed.subarray(header.at));
  const symbols = readTable(bits, lowest, repeat);
  const end = bits.at + bitCount;
  if (end > 8 * (packed.length - header.at) || count > 32 * bitCount)
    throw new Error('it has too few bits');

  // The longest codes start at 0, and each shorter length goes on where the last one stopped.
  const firstCodes = new Float64Array(LONGEST_CODE + 1);
  for (let length = LONGEST_CODE; length > 1; length--)
    firstCodes[length - 1] = Math.floor((firstCodes[length] + symbols[length].length) / 2);
  // An entry is a symbol, and the length of its code in the lowest four bits.
  const quick = new Int32Array(1 << QUICK_BITS);
  for (let length = 1; length <= QUICK_BITS; length++) {
    const span = 1 << (QUICK_BITS - length);
    symbols[length].forEach((symbol, rank) => {
      const first = (firstCodes[length] + rank) * span;
      quick.fill((symbol << 4) | length, first, first + span);
    });
  }
  const longSymbol = (): number => {
    let code = bits.take(QUICK_BITS);
    for (let length = QUICK_BITS + 1; length <= LONGEST_CODE; length++) {
      code = 2 * code + bits.take(1);
      const rank = code - firstCodes[length];
      if (rank >= 0 && rank < symbols[length].length) return symbols[length][rank];
    }
    throw new Error('a code is not in its table');
  };

  const words = new Uint16Array(count);
  let to = 0;
  while (to < count && bits.at < end) {
    const entry = quick[bits.peek(QUICK_BITS)];
    bits.at += entry & 15;
    const symbol = entry ? entry >> 4 : longSymbol();
    if (symbol !== repeat) words[to++] = symbol;
    else for (let left = bits.take(8); left > 0; left--, to++) words[to] = words[to - 1];
  }
  if (to !== count) throw new Error('its codes do not fill a block');
  return words;
}
