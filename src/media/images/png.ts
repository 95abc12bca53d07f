// Reads PNG: every colour type and depth, plain or interlaced.

import { concatenate } from '../../core/arrays.ts';
import { crcOf } from './crc.ts';
import type { Decoder, Pixels } from './decoder.ts';
import { cutShort } from './faults.ts';
import { inflateTo } from './inflate.ts';
import { upright } from './orientation.ts';
import { viewOf } from './size.ts';

const SIGNATURE_LENGTH = 8;
const INDEXED = 3;
/** By colour type. */
const LAYOUTS: Record<number, { channels: number; depths: number[] } | undefined> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};
/** Each pass's first pixel, and its steps across and down. */
const PLAIN = [[0, 0, 1, 1]];
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

interface Chunks {
  readonly data: Uint8Array[];
  readonly others: Map<string, Uint8Array>;
  /** Those that the pixels depend on, from their name to their checksum. */
  readonly critical: Uint8Array[];
  hasEnd: boolean;
}

function chunksOf(bytes: Uint8Array): Chunks {
  const view = viewOf(bytes);
  const chunks: Chunks = { data: [], others: new Map(), critical: [], hasEnd: false };
  for (let at = SIGNATURE_LENGTH; !chunks.hasEnd && at + 12 <= bytes.length;) {
    const name = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    const end = at + 8 + view.getUint32(at);
    if (end + 4 > bytes.length) break;
    if (at === SIGNATURE_LENGTH && name !== 'IHDR') throw new Error('it has no header');
    if (['IHDR', 'PLTE', 'IDAT'].includes(name))
      chunks.critical.push(bytes.subarray(at + 4, end + 4));
    if (name === 'IDAT') chunks.data.push(bytes.subarray(at + 8, end));
    else if (!chunks.others.has(name)) chunks.others.set(name, bytes.subarray(at + 8, end));
    chunks.hasEnd = name === 'IEND';
    at = end + 4;
  }
  return chunks;
}

export const lacksPngEnd = (bytes: Uint8Array): boolean => !chunksOf(bytes).hasEnd;

const matchesSum = (chunk: Uint8Array): boolean =>
  crcOf(chunk.subarray(0, -4)) === viewOf(chunk).getUint32(chunk.length - 4);

export const png: Decoder = {
  check(bytes) {
    const { critical, hasEnd } = chunksOf(bytes);
    const matches = critical.map(matchesSum);
    // If none matches, its writer left them out.
    if (matches.includes(true) && matches.includes(false)) throw new Error('a checksum is wrong');
    if (hasEnd) return;
    // All its pixels may be there even so.
    try {
      read(bytes);
    } catch {
      throw cutShort();
    }
  },
  decode: (bytes) => upright(read(bytes), bytes),
};

function read(bytes: Uint8Array): Pixels {
  const chunks = chunksOf(bytes);
  const width = viewOf(bytes).getUint32(16);
  const height = viewOf(bytes).getUint32(20);
  const [depth, colorType, , , isInterlaced] = bytes.subarray(24);
  const layout = LAYOUTS[colorType];
  if (!layout?.depths.includes(depth)) throw new Error('its colour type and depth do not agree');
  const { channels } = layout;

  const passes = (isInterlaced ? ADAM7 : PLAIN).flatMap(([left, top, across, down]) => {
    const columns = Math.ceil((width - left) / across);
    const rows = Math.ceil((height - top) / down);
    const length = Math.ceil((columns * channels * depth) / 8);
    return columns > 0 && rows > 0 ? { left, top, across, down, columns, rows, length } : [];
  });
  const size = passes.reduce((sum, { rows, length }) => sum + rows * (1 + length), 0);
  const filtered = inflateTo(size, concatenate(Uint8Array, chunks.data));

  const data = new (depth === 16 ? Uint16Array : Uint8Array)(4 * width * height);
  const paint = colorType === INDEXED ? fromPalette(chunks) : fromLevels(chunks, channels, depth);
  const unpacked = new (depth === 16 ? Uint16Array : Uint8Array)(channels * width);
  let at = 0;
  for (const { left, top, across, down, columns, rows, length } of passes) {
    let above: Uint8Array = new Uint8Array(length);
    for (let row = 0; row < rows; row++, at += 1 + length) {
      const line = filtered.subarray(at + 1, at + 1 + length);
      unfilter(filtered[at], line, above, Math.ceil((channels * depth) / 8));
      above = line;
      const samples = depth === 8 ? line : unpack(line, depth, unpacked);
      paint(samples, columns, data, 4 * ((top + row * down) * width + left), 4 * across);
    }
  }
  return { width, height, data };
}

type Samples = Uint8Array | Uint16Array;
/** Writes a row of `count` pixels as RGBA, from `to` on and `step` apart. */
type Paint = (samples: Samples, count: number, data: Samples, to: number, step: number) => void;

function fromPalette({ others }: Chunks): Paint {
  const palette = others.get('PLTE');
  if (!palette) throw new Error('it has no palette');
  const alphas = others.get('tRNS') ?? [];
  return (samples, count, data, to, step) => {
    for (let pixel = 0; pixel < count; pixel++, to += step) {
      const index = samples[pixel];
      for (let part = 0; part < 3; part++) data[to + part] = palette[3 * index + part];
      data[to + 3] = alphas[index] ?? 255;
    }
  };
}

function fromLevels({ others }: Chunks, channels: number, depth: number): Paint {
  const full = depth === 16 ? 65535 : 255;
  const gain = full / (2 ** depth - 1);
  const next = channels < 3 ? 0 : 1;
  const hasAlpha = channels % 2 === 0;
  // The one colour that is transparent.
  const key = others.get('tRNS');
  const [keyRed, keyGreen, keyBlue] = [0, next, 2 * next].map((part) =>
    key?.length === 2 * channels ? viewOf(key).getUint16(2 * part) % 2 ** depth : -1,
  );
  return (samples, count, data, to, step) => {
    if (channels === 4 && step === 4) return data.set(samples, to);
    for (let from = 0; from < count * channels; from += channels, to += step) {
      const red = samples[from];
      const green = samples[from + next];
      const blue = samples[from + 2 * next];
      const isKeyedOut = red === keyRed && green === keyGreen && blue === keyBlue;
      data[to] = red * gain;
      data[to + 1] = green * gain;
      data[to + 2] = blue * gain;
      data[to + 3] = hasAlpha ? samples[from + channels - 1] : isKeyedOut ? 0 : full;
    }
  };
}

function unpack(line: Uint8Array, depth: number, samples: Samples): Samples {
  for (let at = 0, bit = 0; at < samples.length; at++, bit += depth)
    samples[at] =
      depth === 16
        ? (line[2 * at] << 8) | line[2 * at + 1]
        : (line[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
  return samples;
}

/** In place. `stride` is the bytes of one pixel. */
function unfilter(filter: number, line: Uint8Array, above: Uint8Array, stride: number): void {
  const { length } = line;
  if (filter > 4) throw new Error(`there is no filter ${filter}`);
  if (filter === 1) for (let at = stride; at < length; at++) line[at] += line[at - stride];
  if (filter === 2) for (let at = 0; at < length; at++) line[at] += above[at];
  if (filter === 3)
    for (let at = 0; at < length; at++)
      line[at] += ((at < stride ? 0 : line[at - stride]) + above[at]) >> 1;
  if (filter === 4)
    for (let at = 0; at < length; at++)
      line[at] += at < stride ? above[at] : paeth(line[at - stride], above[at], above[at - stride]);
}

function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}
