// A 128-bit hash for telling contents apart, with MurmurHash3's mixing. It is no defence against
// someone who wants a collision.

import { cached } from './arrays.ts';

const rotate = (x: number, bits: number): number => (x << bits) | (x >>> (32 - bits));

export class Digest {
  private readonly state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x03707344, 0x299f31d0);

  /** Adds the bits of an array of 32-bit or 64-bit numbers, and its length. */
  array(array: Uint32Array | Float32Array | Float64Array): this {
    this.mix(Int32Array.of(array.byteLength));
    return this.mix(new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4));
  }

  text(text: string): this {
    const units = new Uint32Array(text.length);
    for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
    return this.array(units);
  }

  /** Ends the digest. */
  finish(): Uint32Array {
    this.mix(new Int32Array(8));
    return Uint32Array.from(this.state, (word) => {
      word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
      word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
      return word ^ (word >>> 16);
    });
  }

  hex(): string {
    return Array.from(this.finish(), (word) => word.toString(16).padStart(8, '0')).join('');
  }

  private mix(words: Int32Array): this {
    const { state } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    for (let at = 0; at < words.length; at++) {
      const word = Math.imul(rotate(Math.imul(words[at], 0x239b961b), 15), 0xab0e9789);
      const next = (Math.imul((rotate(a ^ word, 19) + b) | 0, 5) + 0x561ccd1b) | 0;
      a = b;
      b = c;
      c = d;
      d = next;
    }
    state.set([a, b, c, d]);
    return this;
  }
}

/** The bytes must never change. */
export const digestOfBytes = cached((bytes: Uint8Array): string => {
  const words = new Uint32Array(Math.ceil(bytes.length / 4));
  new Uint8Array(words.buffer).set(bytes);
  return new Digest().array(words).hex();
});
