// Reads the values of one IFF chunk, and never past its end.

import { InputError } from '../../core/errors.ts';

export type Decoder = (bytes: Uint8Array) => string;

interface Data {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  decode: Decoder;
  /** A cache of decoded strings, by hash. Most are names that recur. */
  readonly texts: (string | undefined)[];
}

const KEPT = 4096;

/** Whether a text is ASCII, and has these bytes. */
function spells(text: string, bytes: Uint8Array, start: number, stop: number): boolean {
  if (text.length !== stop - start) return false;
  for (let at = start; at < stop; at++)
    if (bytes[at] > 127 || bytes[at] !== text.charCodeAt(at - start)) return false;
  return true;
}

export class Cursor {
  at: number;

  private constructor(
    readonly data: Data,
    readonly tag: string,
    /** The byte offset of its header. */
    private readonly origin: number,
    start: number,
    private readonly end: number,
    private readonly outer?: Cursor,
  ) {
    this.at = start;
  }

  static over(bytes: Uint8Array, decode: Decoder): Cursor {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new Cursor({ bytes, view, decode, texts: new Array(KEPT) }, '', 0, 0, bytes.length);
  }

  get left(): number {
    return this.end - this.at;
  }

  /** As in `ITEM at byte 120, CHAN at byte 152`. */
  get place(): string {
    const own = `${this.tag.trim()} at byte ${this.origin}`;
    return this.outer?.outer?.outer ? `${this.outer.place}, ${own}` : own;
  }

  /** Whether the two chunks have the same bytes. */
  repeats(other: Cursor): boolean {
    const { bytes } = this.data;
    const own = bytes.subarray(this.origin, this.end);
    return (
      own.length === other.end - other.origin &&
      own.every((byte, at) => byte === bytes[other.origin + at])
    );
  }

  fail(cause: string): never {
    throw new InputError(this.tag ? `${this.place}: ${cause}` : cause);
  }

  /** Skips bytes, and gives the offset before them. */
  skip(count: number): number {
    if (count > this.left) this.fail('it ends in the middle of a value');
    return (this.at += count) - count;
  }

  u16(): number {
    return this.data.view.getUint16(this.skip(2));
  }

  u32(): number {
    return this.data.view.getUint32(this.skip(4));
  }

  i32(): number {
    return this.data.view.getInt32(this.skip(4));
  }

  f32(): number {
    return this.data.view.getFloat32(this.skip(4));
  }

  /** Two bytes, or four that start with 0xFF. */
  index(): number {
    return this.data.bytes[this.at] === 0xff ? this.u32() & 0xffffff : this.u16();
  }

  /** An index that must be below `count`. */
  indexOf(count: number, what: string): number {
    const index = this.index();
    return index < count ? index : this.fail(`it names ${what} ${index}, and there are ${count}`);
  }

  id(): string {
    const { bytes } = this.data;
    const at = this.skip(4);
    return String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]);
  }

  text(): string {
    const { bytes, decode, texts } = this.data;
    const start = this.at;
    let stop = start;
    let hash = 0;
    while (stop < this.end && bytes[stop]) hash = (Math.imul(hash, 31) + bytes[stop++]) | 0;
    if (stop === this.end) this.fail('a text has no end');
    this.at = Math.min(stop + 2 - ((stop - start) & 1), this.end);
    const slot = hash & (KEPT - 1);
    if (!spells(texts[slot] ?? '', bytes, start, stop))
      texts[slot] = decode(bytes.subarray(start, stop));
    return texts[slot] ?? '';
  }

  /** The next chunk within this one, whose length takes `width` bytes. */
  chunk(width: 2 | 4): Cursor {
    const origin = this.at;
    if (this.left < 4 + width) this.lacks(`byte ${origin} starts no whole chunk`);
    const tag = this.id();
    if (!/^[\w ]{4}$/.test(tag)) this.lacks(`byte ${origin} starts no chunk`);
    const length = width === 2 ? this.u16() : this.u32();
    if (length > this.left)
      this.lacks(`${tag.trim()} at byte ${origin} needs ${length} bytes and has ${this.left}`);
    const inner = new Cursor(this.data, tag, origin, this.at, this.at + length, this);
    this.at = Math.min(this.at + length + (length & 1), this.end);
    return inner;
  }

  private lacks(what: string): never {
    this.fail(`${what}, so the file is cut short or damaged`);
  }

  *chunks(width: 2 | 4): Generator<Cursor> {
    while (this.left) yield this.chunk(width);
  }
}
