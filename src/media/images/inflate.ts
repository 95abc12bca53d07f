// Deflated data, as PNG and zip hold it, unpacked a piece at a time so that its size is known before it is all in memory.

import { Inflate } from 'fflate';

/** Deflate expands by 1,032 times at most, so a piece stays under 17 MB. */
const STEP = 16_384;

/** It unpacks lazily, so a caller can stop at a limit. */
export function* inflated(packed: Uint8Array): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const stream = new Inflate((piece) => pieces.push(piece));
  for (let at = 0; at < packed.length; at += STEP) {
    stream.push(packed.subarray(at, at + STEP));
    yield* pieces.splice(0);
  }
}

const ZLIB_HEADER = 2;
/** Some writers leave a little after the data. */
const SLACK = 65_536;

/** A zlib stream whose size is known. Throws if it holds less, or far more. */
export function inflateTo(size: number, packed: Uint8Array): Uint8Array {
  if (size > 1032 * packed.length) throw new Error('it holds less than its pixels');
  const whole = new Uint8Array(size);
  let length = 0;
  for (const piece of inflated(packed.subarray(ZLIB_HEADER))) {
    if (length < size) whole.set(piece.subarray(0, size - length), length);
    length += piece.length;
    if (length > size + SLACK) throw new Error('it holds more than its pixels');
  }
  if (length < size) throw new Error('it holds less than its pixels');
  return whole;
}
