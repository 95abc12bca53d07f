// The samples of a block. A compression unpacks a block to planes: the samples of each channel, row by row.

import { DataUtils } from 'three';
import { SAMPLE_TYPES, type Block, type Channel } from './header.ts';

/** By the bits of a half float. */
export const HALVES = Float32Array.from({ length: 65536 }, (_, bits) =>
  DataUtils.fromHalfFloat(bits),
);
export const LARGEST_HALF = 65504;

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** The bits of the nearest half float. Three.js's conversion cuts off, so half a step is added first. */
export function toHalf(value: number): number {
  float[0] = Math.max(-LARGEST_HALF, Math.min(value, LARGEST_HALF));
  floatBits[0] = (floatBits[0] + 0x1000) & ~0x1fff;
  return DataUtils.toHalfFloat(float[0]);
}

/** Little-endian, and each at the start of a buffer of its own. */
export type Planes = Uint8Array[];

export const emptyPlanes = ({ channels, width, height }: Block): Planes =>
  channels.map(({ size }) => new Uint8Array(size * width * height));

export const sizeOfBlock = ({ channels, width, height }: Block): number =>
  channels.reduce((sum, { size }) => sum + size * width * height, 0);

/** From the order of a block that is not compressed: each line has a row of each channel. */
export function planesOfLines(block: Block, lines: Uint8Array): Planes {
  const planes = emptyPlanes(block);
  for (let line = 0, at = 0; line < block.height; line++) {
    for (const plane of planes) {
      const length = plane.length / block.height;
      plane.set(lines.subarray(at, at + length), line * length);
      at += length;
    }
  }
  return planes;
}

export function valuesOf({ type }: Channel, { buffer }: Uint8Array): Float32Array {
  if (type === SAMPLE_TYPES.float) return new Float32Array(buffer);
  if (type === SAMPLE_TYPES.uint) return new Float32Array(new Uint32Array(buffer));
  const halves = new Uint16Array(buffer);
  const values = new Float32Array(halves.length);
  for (let at = 0; at < halves.length; at++) values[at] = HALVES[halves[at]];
  return values;
}
