// Reads Radiance HDR: RGBE and XYZE, flat or with either run-length coding, in all eight orientations.

import type { Decoder, Pixels } from './decoder.ts';
import { cutShort } from './faults.ts';
import { upright } from './orientation.ts';
import { CIE_XYZ, conversionFrom, convertColors } from './primaries.ts';
import { openingOf, RESOLUTION } from './size.ts';

/** By the exponent. Dividing by 255 keeps each value within the step that its byte stands for, and 0 black. */
const SCALES = Float64Array.from({ length: 256 }, (_, power) => power && 2 ** (power - 128) / 255);

class HdrFile {
  readonly width: number;
  readonly height: number;
  private readonly header: string;
  private at: number;

  constructor(private readonly bytes: Uint8Array) {
    const opening = openingOf(bytes);
    const line = RESOLUTION.exec(opening) as RegExpExecArray;
    this.header = opening.slice(0, line.index);
    this.height = Number(line[2]);
    this.width = Number(line[4]);
    this.at = line.index + line[0].length;
  }

  /** The words of each line that sets this variable. An indented line tells of another file. */
  settings(name: string): string[][] {
    const lines = this.header.matchAll(new RegExp(`^${name}=(.*)`, 'gm'));
    return [...lines].map(([, text]) => text.trim().split(/\s+/));
  }

  /** The next row, as four bytes for each pixel. */
  readRow(row: Uint8Array): void {
    const [first, second, high, low] = this.bytes.subarray(this.at, this.at + 4);
    if (this.width < 8 || first !== 2 || second !== 2 || high & 128) this.readPixels(row);
    else if (low !== undefined && ((high << 8) | low) !== this.width)
      throw new Error('a row has another length');
    else this.readPlanes(row);
  }

  private take(count: number): number {
    this.at += count;
    if (this.at > this.bytes.length) throw cutShort();
    return this.at - count;
  }

  /** Each of the four bytes has runs of its own. */
  private readPlanes(row: Uint8Array): void {
    const { bytes } = this;
    this.take(4);
    for (let part = 0; part < 4; part++) {
      for (let to = part; to < row.length;) {
        const code = bytes[this.take(1)];
        const isRun = code > 128;
        const count = isRun ? code - 128 : code;
        if (!count || to + 4 * (count - 1) >= row.length) throw new Error('a run leaves its row');
        const from = this.take(isRun ? 1 : count);
        for (let at = 0; at < count; at++, to += 4) row[to] = bytes[isRun ? from : from + at];
      }
    }
  }

  /** Whole pixels, among which 1, 1, 1 and a count repeats the last. */
  private readPixels(row: Uint8Array): void {
    const { bytes } = this;
    for (let to = 0, factor = 1; to < row.length;) {
      const from = this.take(4);
      if (to && bytes[from] === 1 && bytes[from + 1] === 1 && bytes[from + 2] === 1) {
        const end = to + 4 * factor * bytes[from + 3];
        if (!(end <= row.length)) throw new Error('a run leaves its row');
        for (; to < end; to++) row[to] = row[to - 4];
        factor *= 256;
      } else {
        for (let part = 0; part < 4; part++) row[to++] = bytes[from + part];
        factor = 1;
      }
    }
  }
}

/** What the pixels were multiplied by, for each of their parts. Some programs write an exposure of 0 for none. */
function gainsOf(file: HdrFile): number[] {
  const factors = [...file.settings('EXPOSURE'), ...file.settings('COLORCORR')];
  return [0, 1, 2].map((part) =>
    factors
      .map((words) => Number(words[part] ?? words[0]))
      .reduce(
        (product, factor) => (factor > 0 && factor < Infinity ? product * factor : product),
        1,
      ),
  );
}

function read(bytes: Uint8Array): Pixels {
  const file = new HdrFile(bytes);
  const { width, height } = file;
  const gains = gainsOf(file);
  const row = new Uint8Array(4 * width);
  const data = new Float32Array(4 * width * height);
  for (let to = 0; to < data.length;) {
    file.readRow(row);
    for (let from = 0; from < row.length; from += 4) {
      const scale = SCALES[row[from + 3]];
      for (let part = 0; part < 3; part++) data[to++] = (row[from + part] * scale) / gains[part];
      data[to++] = 1;
    }
  }
  const isXyz = file.settings('FORMAT').some(([name]) => /xyze$/i.test(name));
  const primaries = isXyz ? CIE_XYZ : file.settings('PRIMARIES').at(-1)?.map(Number);
  const conversion = primaries && conversionFrom(primaries);
  if (conversion) convertColors(data, conversion);
  return { width, height, data };
}

export const hdr: Decoder = {
  check(bytes) {
    const file = new HdrFile(bytes);
    const row = new Uint8Array(4 * file.width);
    for (let left = file.height; left > 0; left--) file.readRow(row);
  },
  decode: (bytes) => upright(read(bytes), bytes),
};
