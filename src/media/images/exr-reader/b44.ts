// EXR's B44 and B44A compressions: 4 × 4 half floats in 14 bytes, or in 3 if they are all alike.

import { ByteReader, SAMPLE_TYPES, type Block } from './header.ts';
import { HALVES, toHalf, type Planes } from './samples.ts';

/** Each sample is stored as its difference from another: first down the left column, then along the rows. */
const ORDER = [4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];
const FLAT = 13;

export function unpackB44({ channels, width, height, packed }: Block): Planes {
  const reader = new ByteReader(packed);
  const square = new Uint16Array(16);
  return channels.map(({ type, size, isPerceptual }) => {
    if (type !== SAMPLE_TYPES.half) return new Uint8Array(reader.take(size * width * height));
    const plane = new Uint16Array(width * height);
    for (let top = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += 4) {
        readSquare(reader, square);
        for (let at = 0; at < 16; at++) {
          const x = left + (at & 3);
          const y = top + (at >> 2);
          // The bits were mapped so that they rise with the value.
          const bits = square[at] & 0x8000 ? square[at] & 0x7fff : ~square[at] & 0xffff;
          if (x < width && y < height)
            plane[y * width + x] = isPerceptual ? fromExponential(HALVES[bits]) : bits;
        }
      }
    }
    return new Uint8Array(plane.buffer);
  });
}

const fromExponential = (value: number): number =>
  value >= 0 && value < Infinity ? toHalf(8 * Math.log(value)) : 0;

function readSquare(reader: ByteReader, square: Uint16Array): void {
  const shift = reader.bytes[reader.at + 2] >> 2;
  const bytes = reader.take(shift >= FLAT ? 3 : 14);
  square.fill((bytes[0] << 8) | bytes[1]);
  if (shift >= FLAT) return;
  for (let index = 0, bit = 22; index < ORDER.length; index++, bit += 6) {
    const at = ORDER[index];
    const step = (((bytes[bit >> 3] << 8) | bytes[(bit >> 3) + 1]) >> (10 - (bit & 7))) & 63;
    square[at] = square[at & 3 ? at - 1 : at - 4] + ((step - 32) << shift);
  }
}
