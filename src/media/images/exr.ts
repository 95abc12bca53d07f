// Writes OpenEXR: scan lines of 32-bit floats, with ZIP compression.

import { zlibSync } from 'fflate';
import { encodeText } from '../../core/text.ts';
import { concatenate } from '../../core/arrays.ts';

const MAGIC = 20000630;
const VERSION = 2;
const FLOAT = 2;
const ZIP = 3;
const LINES = 16;

/** Its number for a pixel is at `offset + stride × pixel`. The name has at most 31 letters. */
export interface ExrChannel {
  readonly name: string;
  readonly values: Float32Array;
  readonly offset: number;
  readonly stride: number;
}

export interface ExrImage {
  /** The part that has pixels. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly whole: readonly [width: number, height: number];
}

const join = (parts: Uint8Array[]): Uint8Array => concatenate(Uint8Array, parts);
const integers = (...numbers: number[]): Uint8Array =>
  new Uint8Array(Int32Array.from(numbers).buffer);
const floats = (...numbers: number[]): Uint8Array =>
  new Uint8Array(Float32Array.from(numbers).buffer);
const attribute = (name: string, type: string, value: Uint8Array): Uint8Array =>
  join([encodeText(`${name}\0${type}\0`), integers(value.length), value]);

/** The even bytes come before the odd ones, and each is then its difference from the last. */
function compress(raw: Uint8Array): Uint8Array {
  const sorted = new Uint8Array(raw.length);
  for (let at = 0; at < raw.length; at++)
    sorted[(at >> 1) + (at & 1 ? raw.length / 2 : 0)] = raw[at];
  for (let at = raw.length - 1; at > 0; at--) sorted[at] += 128 - sorted[at - 1];
  const packed = zlibSync(sorted, { level: 3 });
  return packed.length < raw.length ? packed : raw;
}

export function writeExr(
  { x, y, width, height, whole }: ExrImage,
  given: readonly ExrChannel[],
  notes: Record<string, string>,
): Uint8Array {
  const channels = given.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const header = join([
    integers(MAGIC, VERSION),
    ...Object.entries(notes).map(([name, text]) => attribute(name, 'string', encodeText(text))),
    attribute(
      'channels',
      'chlist',
      join([
        ...channels.flatMap(({ name }) => [encodeText(`${name}\0`), integers(FLOAT, 0, 1, 1)]),
        new Uint8Array(1),
      ]),
    ),
    attribute('compression', 'compression', Uint8Array.of(ZIP)),
    attribute('dataWindow', 'box2i', integers(x, y, x + width - 1, y + height - 1)),
    attribute('displayWindow', 'box2i', integers(0, 0, whole[0] - 1, whole[1] - 1)),
    attribute('lineOrder', 'lineOrder', Uint8Array.of(0)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    new Uint8Array(1),
  ]);
  const blocks = Array.from({ length: Math.ceil(height / LINES) }, (_, block) => {
    const top = block * LINES;
    const end = Math.min(height, (block + 1) * LINES);
    const raw = new Float32Array((end - top) * channels.length * width);
    for (let row = top, at = 0; row < end; row++)
      for (const { values, offset, stride } of channels)
        for (let column = 0; column < width; column++)
          raw[at++] = values[offset + stride * (row * width + column)];
    const packed = compress(new Uint8Array(raw.buffer));
    return join([integers(y + top, packed.length), packed]);
  });
  const offsets = new BigUint64Array(blocks.length);
  let offset = header.length + offsets.byteLength;
  blocks.forEach(({ length }, at) => {
    offsets[at] = BigInt(offset);
    offset += length;
  });
  return join([header, new Uint8Array(offsets.buffer), ...blocks]);
}
