// Frames as bytes, for the cache and for frozen simulations. docs/files.md gives the layout.

import * as v from 'valibot';
import type { Frame } from './cloud.ts';
import { Digest } from '../core/digest.ts';

const MAGIC = 'RWF1';
const CHECKSUM_WORDS = 4;
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const header = v.looseObject({
  time: v.number(),
  ageMax: v.number(),
  count,
  events: count,
  columns: v.pipe(
    v.array(v.string()),
    v.includes('pos.X'),
    v.includes('pos.Y'),
    v.includes('pos.Z'),
  ),
});

/** Any further fields of the frame must be JSON, and are kept. */
export function encodeFrame(frame: Frame): Uint8Array {
  const { ids, columns, events, ...rest } = frame;
  const json = JSON.stringify({ ...rest, events: events.length, columns: [...columns.keys()] });
  const text = new TextEncoder().encode(json);
  const textWords = Math.ceil(text.length / 4);
  const arrays = [ids, ...columns.values(), events];
  const words = new Uint32Array(
    arrays.reduce((sum, { length }) => sum + length, 2 + textWords + CHECKSUM_WORDS),
  );
  const bytes = new Uint8Array(words.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  words[1] = 4 * textWords;
  bytes.fill(0x20, 8, 8 + words[1]).set(text, 8);
  let at = 2 + textWords;
  for (const { buffer, byteOffset, length } of arrays) {
    words.set(new Uint32Array(buffer, byteOffset, length), at);
    at += length;
  }
  words.set(new Digest().array(words.subarray(0, at)).finish(), at);
  return bytes;
}

/** Reads frames that lie one after another. They share the memory of `given`. Throws if one is damaged. */
export function decodeFrames(given: Uint8Array): Frame[] {
  const { buffer, byteOffset, length } = given.byteOffset % 4 ? new Uint8Array(given) : given;
  let at = 0;
  const take = (words: number): Uint32Array => {
    if (at + 4 * words > length) throw new Error(`it ends early, at byte ${length}`);
    return new Uint32Array(buffer, byteOffset + (at += 4 * words) - 4 * words, words);
  };
  const floats = (words: number): Float32Array =>
    new Float32Array(buffer, take(words).byteOffset, words);
  const text = (words: number): string => new TextDecoder().decode(take(words).slice());

  const frames: Frame[] = [];
  while (at < length) {
    const start = at;
    const damaged = (): Error => new Error(`the frame at byte ${start} is damaged`);
    if (text(1) !== MAGIC) throw start ? damaged() : new Error('it holds no frames of particles');
    const described = v.safeParse(
      v.pipe(v.string(), v.parseJson(), header),
      text(take(1)[0] >>> 2),
    );
    if (!described.success) throw damaged();
    const { output } = described;
    const ids = take(output.count);
    const columns = new Map(output.columns.map((name) => [name, floats(output.count)]));
    const events = floats(output.events);
    const sum = new Digest()
      .array(new Uint32Array(buffer, byteOffset + start, (at - start) / 4))
      .finish();
    if (take(CHECKSUM_WORDS).some((word, index) => word !== sum[index])) throw damaged();
    frames.push({ ...output, ids, columns, events });
  }
  return frames;
}
