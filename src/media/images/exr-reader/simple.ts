// EXR's compressions of bytes: RLE, ZIP and PXR24.

import { inflateTo } from '../inflate.ts';
import { SAMPLE_TYPES, type Block } from './header.ts';
import { emptyPlanes, planesOfLines, sizeOfBlock, type Planes } from './samples.ts';

/** Each byte is its difference from the last, and the even bytes come before the odd ones. */
export function unpredict(sorted: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(sorted.length);
  const half = Math.ceil(sorted.length / 2);
  for (let at = 0, byte = 128; at < sorted.length; at++) {
    byte = (byte + sorted[at] - 128) & 255;
    bytes[at < half ? 2 * at : 2 * (at - half) + 1] = byte;
  }
  return bytes;
}

/** A negative count comes before that many bytes, and any other before one byte to repeat. */
export function expandRuns(size: number, packed: Uint8Array): Uint8Array {
  if (size > 64 * packed.length) throw new Error('its runs are too few');
  const bytes = new Uint8Array(size);
  let to = 0;
  for (let at = 0; at < packed.length;) {
    const count = (packed[at++] << 24) >> 24;
    if (count < 0) bytes.set(packed.subarray(at, at - count), to);
    else bytes.fill(packed[at], to, to + count + 1);
    at += count < 0 ? -count : 1;
    to += count < 0 ? -count : count + 1;
  }
  if (to !== size) throw new Error('its runs do not fill a block');
  return bytes;
}

export const unpackRle = (block: Block): Planes =>
  planesOfLines(block, unpredict(expandRuns(sizeOfBlock(block), block.packed)));

export const unpackZip = (block: Block): Planes =>
  planesOfLines(block, unpredict(inflateTo(sizeOfBlock(block), block.packed)));

/** A row holds the differences between its samples, the highest byte of each first. Floats lack their lowest. */
export function unpackPxr24(block: Block): Planes {
  const { channels, width, height, packed } = block;
  const kept = channels.map(({ type, size }) => (type === SAMPLE_TYPES.float ? 3 : size));
  const bytes = inflateTo(width * height * kept.reduce((sum, count) => sum + count), packed);
  const planes = emptyPlanes(block);
  let at = 0;
  for (let line = 0; line < height; line++) {
    channels.forEach(({ size }, channel) => {
      const { buffer } = planes[channel];
      const samples = size === 2 ? new Uint16Array(buffer) : new Uint32Array(buffer);
      for (let x = 0, sample = 0; x < width; x++) {
        for (let byte = 0; byte < kept[channel]; byte++)
          sample = (sample + (bytes[at + byte * width + x] << (8 * (size - 1 - byte)))) | 0;
        samples[line * width + x] = sample;
      }
      at += kept[channel] * width;
    });
  }
  return planes;
}
