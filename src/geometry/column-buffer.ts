// Whole arrays of 32-bit numbers, one after another in memory that is used again and again. The graphics card takes
// that memory as it is, so a frame that a simulation has copied here is drawn with no further copy.

/** The words in a row of a texture. */
export const ROW_WORDS = 8192;
/** Room to spare, so that a count that drifts seldom needs new memory. */
const GROWTH = 1.125;

export type Words = Float32Array | Uint32Array;

const owners = new WeakMap<ArrayBufferLike, ColumnBuffer>();

export class ColumnBuffer {
  words = new Uint32Array();
  floats = new Float32Array();
  /** How many still read what it holds. Its owner must not fill it again until none does. */
  readers = 0;
  /** How many words are in use. */
  used = 0;

  /** Its length is always a multiple of `unit`. */
  constructor(readonly unit: number) {}

  /** The one that an array lies in. */
  static of(array: ArrayBufferView): ColumnBuffer | undefined {
    return owners.get(array.buffer);
  }

  /** Empties it. `length` is how many words are to come, if that is known; or else as many as it has just held. */
  reset(length = this.used): this {
    const room = this.words.length;
    this.used = 0;
    if (room <= length || room > 3 * length + this.unit) this.resize(length);
    return this;
  }

  /** Sets so many words aside, and gives the index of the first. It may replace `words` and `floats`. */
  take(length: number): number {
    const first = this.used;
    if (first + length > this.words.length) this.resize(first + length);
    this.used += length;
    return first;
  }

  /** Copies an array in, and gives the copy. `reset` must have made room for it. */
  add<Kind extends Words>(array: Kind): Kind {
    const first = this.take(array.length);
    const whole = array instanceof Float32Array ? this.floats : this.words;
    whole.set(array, first);
    return whole.subarray(first, first + array.length) as Kind;
  }

  private resize(length: number): void {
    const { unit, words } = this;
    this.words = new Uint32Array(unit * Math.ceil((GROWTH * length + 1) / unit));
    this.words.set(words.subarray(0, this.used));
    this.floats = new Float32Array(this.words.buffer);
    owners.delete(words.buffer);
    owners.set(this.words.buffer, this);
  }
}
