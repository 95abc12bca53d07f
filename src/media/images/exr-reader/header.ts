// The header of an OpenEXR file, and where its blocks of pixels lie. Of several parts, the first is read.

import { cutShort, unsupported } from '../faults.ts';
import { MAX_SIDE, viewOf } from '../size.ts';

export const SAMPLE_TYPES = { uint: 0, half: 1, float: 2 };
const FLAGS = { tiled: 0x200, deep: 0x800, multipart: 0x1000 };
/** Of a block, by the number of the compression. */
const LINES = [1, 1, 1, 16, 32, 16, 32, 32, 32, 256];
const MAX_BLOCK_BYTES = 2 ** 30;

export interface Channel {
  readonly name: string;
  readonly type: number;
  /** The bytes of one sample. */
  readonly size: number;
  /** Whether the eye sees its values evenly, which the lossy compressions go by. */
  readonly isPerceptual: boolean;
}

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Some scan lines, or a tile. */
export interface Block extends Box {
  readonly channels: readonly Channel[];
  readonly packed: Uint8Array;
}

export interface ExrFile {
  readonly channels: readonly Channel[];
  readonly compression: number;
  readonly displayWindow: Box;
  readonly primaries?: readonly number[];
  readonly blocks: readonly Block[];
}

/** Reads little-endian fields in turn. */
export class ByteReader {
  at = 0;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  take(length: number): Uint8Array {
    if (!(length >= 0)) throw new Error('a length is negative');
    if (this.at + length > this.bytes.length) throw new RangeError('it ends early');
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  u16(): number {
    return this.view.getUint16((this.at += 2) - 2, true);
  }

  i32(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  u64(): number {
    return Number(this.view.getBigUint64((this.at += 8) - 8, true));
  }

  f32(): number {
    return this.view.getFloat32((this.at += 4) - 4, true);
  }

  text(): string {
    const end = this.bytes.indexOf(0, this.at);
    const letters = this.take((end < 0 ? this.bytes.length : end) + 1 - this.at);
    return new TextDecoder().decode(letters.subarray(0, -1));
  }
}

function attributesOf(file: ByteReader): Map<string, ByteReader> {
  const attributes = new Map<string, ByteReader>();
  for (let name; (name = file.text());) {
    file.text();
    attributes.set(name, new ByteReader(file.take(file.i32())));
  }
  return attributes;
}

function channelsOf(list: ByteReader): Channel[] {
  const channels: Channel[] = [];
  for (let name; (name = list.text());) {
    const [type, flags, across, down] = [0, 1, 2, 3].map(() => list.i32());
    if (across !== 1 || down !== 1) throw unsupported('an EXR of luminance and chroma', 'as RGB');
    if (!(type >= 0 && type <= SAMPLE_TYPES.float)) throw new Error(`there is no type ${type}`);
    const size = type === SAMPLE_TYPES.half ? 2 : 4;
    channels.push({ name, type, size, isPerceptual: !!(flags & 255) });
  }
  if (!channels.length) throw new Error('it has no channels');
  return channels;
}

function boxOf(box: ByteReader): Box {
  const [x, y, right, bottom] = [0, 1, 2, 3].map(() => box.i32());
  const sides = { width: right - x + 1, height: bottom - y + 1 };
  if (!Object.values(sides).every((side) => side > 0 && side <= 2 * MAX_SIDE))
    throw new Error('a window has no sound size');
  return { x, y, ...sides };
}

export function parseExr(bytes: Uint8Array): ExrFile {
  try {
    return parse(new ByteReader(bytes));
  } catch (error) {
    throw error instanceof RangeError ? cutShort() : error;
  }
}

function parse(file: ByteReader): ExrFile {
  file.take(4);
  const flags = file.i32();
  const attributes = attributesOf(file);
  const isMultipart = !!(flags & FLAGS.multipart);
  while (isMultipart && attributesOf(file).size);
  const required = (name: string): ByteReader => {
    const value = attributes.get(name);
    if (!value) throw new Error(`it has no ${name}`);
    return value;
  };

  const kind = new TextDecoder().decode(attributes.get('type')?.bytes);
  if (isMultipart ? kind.startsWith('deep') : flags & FLAGS.deep)
    throw unsupported('a deep EXR', 'as a flat one');
  const [compression] = required('compression').bytes;
  if (!LINES[compression])
    throw unsupported(`an EXR with compression ${compression}`, 'with ZIP, PIZ or DWAA');
  const channels = channelsOf(required('channels'));
  const window = boxOf(required('dataWindow'));
  const isTiled = isMultipart ? kind === 'tiledimage' : !!(flags & FLAGS.tiled);
  const width = isTiled ? required('tiles').i32() : window.width;
  const height = isTiled ? required('tiles').i32() : LINES[compression];
  const pixelSize = channels.reduce((sum, { size }) => sum + size, 0);
  if (!(width > 0 && height > 0 && width * height * pixelSize <= MAX_BLOCK_BYTES))
    throw new Error('its blocks have no sound size');

  // The table lists the blocks of the finest level first, row by row.
  const blocks: Block[] = [];
  const chunk = new ByteReader(file.bytes);
  for (let top = 0; top < window.height; top += height) {
    for (let left = 0; left < window.width; left += width) {
      chunk.at = file.u64();
      // A writer fills in the table last.
      if (!chunk.at) throw cutShort();
      if (isMultipart) chunk.take(4);
      const place = isTiled ? [left / width, top / height, 0, 0] : [window.y + top];
      if (place.some((part) => part !== chunk.i32())) throw new Error('a block is out of place');
      blocks.push({
        x: window.x + left,
        y: window.y + top,
        width: Math.min(width, window.width - left),
        height: Math.min(height, window.height - top),
        channels,
        packed: chunk.take(chunk.i32()),
      });
    }
  }
  const colors = attributes.get('chromaticities');
  const primaries = colors && Array.from({ length: 8 }, () => colors.f32());
  return {
    channels,
    compression,
    primaries,
    blocks,
    displayWindow: boxOf(required('displayWindow')),
  };
}
