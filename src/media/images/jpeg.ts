// Reads JPEG with jpeg-js, and adds what that leaves out: orientation, RGB files, and a missing end.

import decodeJpeg from 'jpeg-js/lib/decoder.js';
import { concatenate } from '../../core/arrays.ts';
import type { Decoder, Pixels } from './decoder.ts';
import { cutShort, unsupported } from './faults.ts';
import { upright } from './orientation.ts';
import { openingOf } from './size.ts';

const MARKERS = { start: 0xd8, end: 0xd9, scan: 0xda, adobe: 0xee, progressive: 0xc2 };
/** Those that start a frame which is coded with Huffman's tables: baseline, extended and progressive. */
const FRAMES = [0xc0, 0xc1, MARKERS.progressive];
/** The marker and what follows its length. */
type Segment = [marker: number, content: Uint8Array];

/** Up to the end marker, if there is one. Cameras put other pictures and movies after it. */
function segmentsOf(bytes: Uint8Array): Segment[] {
  const segments: Segment[] = [];
  for (let at = 0; (at = bytes.indexOf(0xff, at)) >= 0 && at + 1 < bytes.length;) {
    const marker = bytes[++at];
    if (marker === MARKERS.end) return [...segments, [marker, new Uint8Array()]];
    // Padding, a byte within a scan, or a restart.
    if (marker === 0xff || marker === 0 || (marker >= 0xd0 && marker <= MARKERS.start)) continue;
    const end = at + 1 + ((bytes[at + 1] << 8) | bytes[at + 2]);
    segments.push([marker, bytes.subarray(at + 3, end)]);
    at = end;
  }
  return segments;
}

const lacksEnd = (segments: Segment[]): boolean => segments.at(-1)?.[0] !== MARKERS.end;
const frameOf = (segments: Segment[]): Segment | undefined =>
  segments.find(([marker]) => FRAMES.includes(marker));

/** The same bytes, if they have their end marker. */
export const withJpegEnd = (bytes: Uint8Array): Uint8Array =>
  lacksEnd(segmentsOf(bytes)) ? concatenate(Uint8Array, [bytes, [0xff, MARKERS.end]]) : bytes;

export const jpeg: Decoder = {
  check(bytes) {
    const segments = segmentsOf(bytes);
    const [, frame] = frameOf(segments) ?? [];
    if (frame?.[0] !== 8)
      throw unsupported('a lossless, arithmetic or 12-bit JPEG', 'as an ordinary JPEG');
    const isWhole = hasAllScans(segments, frame[5]);
    if (!lacksEnd(segments)) {
      if (segments.some(([marker]) => marker === MARKERS.scan)) return;
      throw new Error('it has no scan');
    }
    if (!isWhole) throw cutShort();
    // Only decoding tells whether the last scan is all there.
    try {
      read(bytes);
    } catch {
      throw cutShort();
    }
  },
  decode: (bytes) => upright(read(bytes), bytes),
};

/** Whether the scans reach the last bit of the last coefficient of each component. */
function hasAllScans(segments: Segment[], components: number): boolean {
  let finished = 0;
  for (const [marker, scan] of segments) {
    const [last, bits] = scan.subarray(-2);
    if (marker === MARKERS.scan && last === 63 && !(bits & 15)) finished += scan[0];
  }
  return finished >= components;
}

function read(bytes: Uint8Array): Pixels {
  const segments = segmentsOf(bytes);
  const [, frame] = frameOf(segments) as Segment;
  const [, adobe] =
    segments.find(
      ([marker, content]) => marker === MARKERS.adobe && openingOf(content).startsWith('Adobe'),
    ) ?? [];
  const names = String.fromCharCode(frame[6], frame[9], frame[12]);
  const isRgb = frame[5] === 3 && (adobe ? adobe[11] === 0 : names === 'RGB');
  const { width, height, data } = decodeJpeg(withJpegEnd(bytes), {
    useTArray: true,
    colorTransform: isRgb ? false : undefined,
    // It makes room for all that a header states, and a block of 8 × 8 pixels takes a bit at least.
    maxResolutionInMP: Math.min(300, (bytes.length * 8 * 64) / 1e6),
    maxMemoryUsageInMB: 4096,
  });
  return { width, height, data };
}
