// Deflated data, as PNG and zip hold it, unpacked a piece at a time so that its size is known before it is all in memory.

import { Inflate } from 'fflate';

/** Deflate expands by 1,032 times at most, so a piece stays under 17 MB. */
const STEP = 16_384;

/** Whoever has seen too much stops asking. */
export function* inflated(packed: Uint8Array): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const stream = new Inflate((piece) => pieces.push(piece));
  for (let at = 0; at < packed.length; at += STEP) {
    stream.push(packed.subarray(at, at + STEP));
    yield* pieces.splice(0);
  }
}
