// Cuts a PNG down to what its pixels need. The decoder unpacks all that it is given, whatever size the header states.

import { concatenate } from '../geometry/arrays.ts';
import { inflated } from './inflate.ts';

const [HEADER_END, ZLIB_HEADER] = [33, 2];
const NEEDED = ['PLTE', 'tRNS', 'IDAT', 'IEND'];
const CHANNELS_BY_COLOR_TYPE = [1, 0, 3, 1, 2, 0, 4];

/** Throws if the data unpacks to far more than an image of that size holds. */
export function essentialPng(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const nameAt = (at: number): string => String.fromCharCode(...bytes.subarray(at + 4, at + 8));
  if (nameAt(8) !== 'IHDR') throw new Error('it does not begin with its header');

  const [kept, data]: Uint8Array[][] = [[bytes.subarray(0, HEADER_END)], []];
  for (let at = HEADER_END, name = ''; name !== 'IEND';) {
    const end = at + 12 + view.getUint32(at);
    name = nameAt(at);
    if (NEEDED.includes(name)) kept.push(bytes.subarray(at, end));
    if (name === 'IDAT') data.push(bytes.subarray(at + 8, end - 4));
    at = end;
  }

  const [width, height] = [view.getUint32(16), view.getUint32(20)];
  const bitsOfPixel = bytes[24] * (CHANNELS_BY_COLOR_TYPE[bytes[25]] ?? 0);
  // Interlacing nearly doubles the rows, and each has a filter's byte and may end in a part of one.
  let room = (width * height * bitsOfPixel) / 8 + 4 * height + 65_536;
  for (const piece of inflated(concatenate(Uint8Array, data).subarray(ZLIB_HEADER)))
    if ((room -= piece.length) < 0) throw new Error('it holds more than its pixels');
  return concatenate(Uint8Array, kept);
}
