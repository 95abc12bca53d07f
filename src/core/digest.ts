// A 128-bit hash for telling contents apart, with MurmurHash3's mixing. It is no defence against
// someone who wants a collision.

import { cached } from './arrays.ts';

const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

function avalanche(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

const HEX_DIGITS = '0123456789abcdef';
/** All digests share these, so that making a key allocates little but the key. */
const batch = new Int32Array(256);
const ended = new Uint32Array(4);
const digits = new Array<number>(32).fill(0);

export class Digest {
  private a = 0x243f6a88;
  private b = 0x13198a2e;
  private c = 0x03707344;
  private d = 0x299f31d0;

  /** Adds the bits of an array of 32-bit or 64-bit numbers, and its length. */
  array({ buffer, byteOffset, byteLength }: Uint32Array | Float32Array | Float64Array): this {
    return this.word(byteLength).mix(new Int32Array(buffer, byteOffset, byteLength / 4));
  }

  /** Adds it as `array` would add its character codes. */
  text(text: string): this {
    this.word(4 * text.length);
    for (let first = 0; first < text.length; first += batch.length) {
      const length = Math.min(batch.length, text.length - first);
      for (let at = 0; at < length; at++) batch[at] = text.charCodeAt(first + at);
      this.mix(batch, length);
    }
    return this;
  }

  /** Ends the digest, and gives its four words. */
  finish(into: Uint32Array = new Uint32Array(4)): Uint32Array {
    this.mix(batch.fill(0, 0, 8), 8);
    into[0] = avalanche(this.a);
    into[1] = avalanche(this.b);
    into[2] = avalanche(this.c);
    into[3] = avalanche(this.d);
    return into;
  }

  hex(): string {
    this.finish(ended);
    for (let at = 0; at < digits.length; at++)
      digits[at] = HEX_DIGITS.charCodeAt((ended[at >> 3] >>> (28 - 4 * (at % 8))) & 15);
    return String.fromCharCode(...digits);
  }

  private word(word: number): this {
    batch[0] = word;
    return this.mix(batch, 1);
  }

  private mix(words: Int32Array, length = words.length): this {
    let { a, b, c, d } = this;
    for (let at = 0; at < length; at++) {
      const word = Math.imul(rotate(Math.imul(words[at], 0x239b961b), 15), 0xab0e9789);
      const next = (Math.imul((rotate(a ^ word, 19) + b) | 0, 5) + 0x561ccd1b) | 0;
      a = b;
      b = c;
      c = d;
      d = next;
    }
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
    return this;
  }
}

/** The bytes must never change. */
export const digestOfBytes = cached((bytes: Uint8Array): string => {
  const words = new Uint32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  return new Digest().array(words).hex();
});
