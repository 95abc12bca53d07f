// EXR's PIZ compression: the 16-bit words that occur are renumbered, put through a Haar wavelet, and Huffman coded.

import { ByteReader, type Block } from './header.ts';
import { decodeHuffman } from './huffman.ts';
import { sizeOfBlock, type Planes } from './samples.ts';

export function unpackPiz(block: Block): Planes {
  const { channels, width, height } = block;
  const reader = new ByteReader(block.packed);
  const first = reader.u16();
  const bitmap = reader.take(Math.max(reader.u16() - first + 1, 0));
  const used = new Uint16Array(65536);
  let highest = 0;
  for (let bit = first ? 0 : 1; bit < 8 * bitmap.length; bit++)
    if (bitmap[bit >> 3] & (1 << (bit & 7))) used[++highest] = 8 * first + bit;

  const words = decodeHuffman(sizeOfBlock(block) / 2, reader.take(reader.i32()));
  let start = 0;
  return channels.map(({ size }) => {
    const stride = size / 2;
    const plane = words.slice(start, start + stride * width * height);
    start += plane.length;
    for (let word = 0; word < stride; word++)
      invertWavelet(plane.subarray(word), block, stride, highest < 1 << 14 ? join14 : join16);
    for (let at = 0; at < plane.length; at++) plane[at] = used[plane[at]];
    return new Uint8Array(plane.buffer);
  });
}

/** Turns a mean and a difference back into two values. */
type Join = (words: Uint16Array, low: number, high: number) => void;

const join14: Join = (words, low, high) => {
  const difference = (words[high] << 16) >> 16;
  const first = words[low] + (difference & 1) + (difference >> 1);
  words[low] = first;
  words[high] = first - difference;
};

/** Words that take more than 14 bits are worked modulo 2¹⁶. */
const join16: Join = (words, low, high) => {
  const difference = words[high];
  const second = words[low] - (difference >> 1);
  words[low] = difference + second - 0x8000;
  words[high] = second;
};

function invertWavelet(
  words: Uint16Array,
  { width, height }: Block,
  stride: number,
  join: Join,
): void {
  const coarsest = 1 << (31 - Math.clz32(Math.min(width, height)));
  for (let step = coarsest >> 1; step >= 1; step >>= 1) {
    const right = step * stride;
    const below = step * stride * width;
    for (let y = 0; y + step <= height; y += 2 * step) {
      const hasBelow = y + 2 * step <= height;
      for (let x = 0; x + step <= width; x += 2 * step) {
        const hasRight = x + 2 * step <= width;
        const at = stride * (y * width + x);
        if (hasBelow) join(words, at, at + below);
        if (hasBelow && hasRight) join(words, at + right, at + right + below);
        if (hasRight) join(words, at, at + right);
        if (hasBelow && hasRight) join(words, at + below, at + below + right);
      }
    }
  }
}
