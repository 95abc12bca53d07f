// Reads WebP, with libwebp as WebAssembly.

import start from '@jsquash/webp/codec/dec/webp_dec.js';
import { concatenate } from '../../core/arrays.ts';
import type { Decoder, Pixels } from './decoder.ts';
import { cutShort } from './faults.ts';
import { sizeOfImage, viewOf } from './size.ts';

const FLAGS = { animated: 0x02, alpha: 0x10 };
/** Of a file that starts with the chunk VP8X: where its flags and its size are, and where it ends. */
const EXTENDED = { flags: 20, size: 24, end: 30 };
/** A frame starts with its place and size, 3 bytes for each number, and its timing. */
const FRAME = { left: 0, top: 3, size: 6, end: 16 };

const isAnimated = (bytes: Uint8Array): boolean =>
  String.fromCharCode(bytes[15]) === 'X' && !!(bytes[EXTENDED.flags] & FLAGS.animated);

function firstFrameOf(bytes: Uint8Array): Uint8Array {
  for (let at = EXTENDED.end; ;) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    if (String.fromCharCode(...bytes.subarray(at, at + 4)) === 'ANMF')
      return bytes.subarray(at + 8, at + 8 + length);
    at += 8 + length + (length % 2);
  }
}

/** libwebp's decoder takes only stills, so the frame is made a file of its own. It may cover a part of the picture. */
function readFirstFrame(bytes: Uint8Array, readStill: Decoder['decode']): Pixels {
  const frame = firstFrameOf(bytes);
  const still = concatenate(Uint8Array, [
    bytes.subarray(0, EXTENDED.end),
    frame.subarray(FRAME.end),
  ]);
  viewOf(still).setUint32(4, still.length - 8, true);
  still[EXTENDED.flags] = FLAGS.alpha;
  still.set(frame.subarray(FRAME.size, FRAME.size + 6), EXTENDED.size);
  const [left, top] = [FRAME.left, FRAME.top].map(
    (at) => 2 * (viewOf(frame).getUint32(at, true) & 0xffffff),
  );
  const [width, height] = sizeOfImage(bytes);
  const [columns, rows] = sizeOfImage(still);
  if (left + columns > width || top + rows > height) throw new Error('a frame leaves the picture');
  const part = readStill(still).data;
  const data = new Uint8Array(4 * width * height);
  for (let row = 0; row < rows; row++)
    data.set(
      part.subarray(4 * row * columns, 4 * (row + 1) * columns),
      4 * ((top + row) * width + left),
    );
  return { width, height, data };
}

export async function startWebp(): Promise<Decoder> {
  const node = globalThis.process?.getBuiltinModule;
  const file = node?.('node:module')
    .createRequire(import.meta.url)
    .resolve('@jsquash/webp/codec/dec/webp_dec.wasm');
  const options: object = { wasmBinary: file && node('node:fs').readFileSync(file) };
  const webp = await start(options);
  const readStill = (bytes: Uint8Array): Pixels => {
    const pixels = webp.decode(bytes as BufferSource);
    if (!pixels) throw new Error('libwebp refused it');
    return pixels;
  };
  return {
    check(bytes) {
      // The last byte may be only padding.
      if (viewOf(bytes).getUint32(4, true) + 7 > bytes.length) throw cutShort();
    },
    decode: (bytes) => (isAnimated(bytes) ? readFirstFrame(bytes, readStill) : readStill(bytes)),
  };
}
