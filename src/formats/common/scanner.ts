// Reads a large text file word by word from its bytes, so that it need never be one string.

import { InputError, quote } from '../../core/errors.ts';
import { decodeText, encodeText } from '../../core/text.ts';

const NEW_LINE = 10;
const RETURN = 13;
const SPACE = 32;
const HASH = 35;
const BACKSLASH = 92;
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const LOWER_E = 101;
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** UTF-16 is turned into UTF-8, and a byte order mark is removed. Other encodings differ from UTF-8 only in names. */
export function asBytesOfText(bytes: Uint8Array): Uint8Array {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  const isWide = first + second === 0xff + 0xfe || (first === 0) !== (second === 0);
  return isWide ? encodeText(decodeText(bytes)) : bytes;
}

export class Scanner {
  at = 0;
  line = 1;

  /** With `hasComments`, a # ends a line, and a backslash continues one. */
  constructor(
    readonly bytes: Uint8Array,
    private readonly hasComments = false,
  ) {}

  /** Skips blanks, and says whether the line has another word. */
  hasWord(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === NEW_LINE || byte === RETURN) return false;
      // A file from MS-DOS may end in a control character.
      if (byte <= SPACE) continue;
      if (!this.hasComments) return true;
      if (byte !== BACKSLASH || (bytes[this.at + 1] !== NEW_LINE && bytes[this.at + 1] !== RETURN))
        return byte !== HASH;
      this.skipLine();
      this.at--;
    }
    return false;
  }

  /** Goes to the next word, on whatever line, and says whether there is one. */
  findWord(): boolean {
    while (!this.hasWord()) {
      if (this.at >= this.bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== NEW_LINE && bytes[at] !== RETURN) at++;
    if (at < bytes.length) this.line++;
    this.at = at + (bytes[at] === RETURN && bytes[at + 1] === NEW_LINE ? 2 : 1);
  }

  /** In lower case. Only its start, if it is very long. */
  keyword(): string {
    let word = '';
    for (this.hasWord(); this.bytes[this.at] > SPACE; this.at++) {
      const byte = this.bytes[this.at];
      if (word.length < 40)
        word += String.fromCharCode(byte >= 65 && byte <= 90 ? byte + 32 : byte);
    }
    return word;
  }

  /** What is left of the line. */
  rest(): string {
    const { bytes } = this;
    const first = this.at;
    while (this.at < bytes.length && bytes[this.at] !== NEW_LINE && bytes[this.at] !== RETURN)
      this.at++;
    return decodeText(bytes.subarray(first, this.at)).trim();
  }

  /** Takes this character, if it comes next. */
  takes(character: number): boolean {
    return this.bytes[this.at] === character && ++this.at > 0;
  }

  /** Digits with a sign. It may be followed by anything. */
  integer(): number {
    const { bytes } = this;
    const start = this.at;
    const sign = this.takes(MINUS) ? -1 : 1;
    if (sign > 0) this.takes(PLUS);
    let value = 0;
    let at = this.at;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = 10 * value + digit;
    if (at === this.at) this.failAt(start, 'a whole number');
    this.at = at;
    return sign * value;
  }

  /** The next word of the line. `otherwise` stands for one such as `nan` or Windows' `-1.#IND`, which programs write for a value that they lack. */
  number(otherwise?: number): number {
    const { bytes } = this;
    if (!this.hasWord()) this.failAt(this.at, 'a number');
    const start = this.at;
    let at = start + Number(bytes[start] === MINUS || bytes[start] === PLUS);
    let value = 0;
    let digits = 0;
    let power = 0;
    for (let digit, step = 0; ; at++) {
      if ((digit = bytes[at] - ZERO) >= 0 && digit <= 9) {
        value = 10 * value + digit;
        digits++;
        power -= step;
      } else if (bytes[at] === DOT && !step) step = 1;
      else break;
    }
    this.at = at;
    if (digits && (bytes[at] | 32) === LOWER_E) {
      this.at++;
      power += this.integer();
    }
    const scale = POWERS[Math.abs(power)] ?? 10 ** Math.abs(power);
    value = power < 0 ? value / scale : value * scale;
    if (!digits || bytes[this.at] > SPACE || !Number.isFinite(value))
      return this.noNumber(start, otherwise);
    return bytes[start] === MINUS ? -value : value;
  }

  private noNumber(start: number, otherwise?: number): number {
    this.at = start;
    if (otherwise !== undefined && /^[-+]?(nan|inf|1\.#[iqs])/.test(this.keyword()))
      return otherwise;
    return this.failAt(start, 'a number');
  }

  /** How many lines have a word, from that place on. */
  linesFrom(start: number): number {
    const rest = new Scanner(this.bytes.subarray(start), this.hasComments);
    let count = 0;
    for (; rest.findWord(); rest.skipLine()) count++;
    return count;
  }

  fail(cause: string): never {
    const line = this.line;
    this.skipLine();
    const isCut = this.line === line;
    throw new InputError(`line ${line}: ${cause}${isCut ? ' (is the file cut short?)' : ''}`);
  }

  private failAt(start: number, expected: string): never {
    this.at = start;
    const [word] = decodeText(this.bytes.subarray(start, start + 40)).split(/\s/);
    const hint = /^-?\d+,\d+/.test(word) ? '; the decimal mark must be a point' : '';
    return this.fail(
      `expected ${expected}, found ${word ? quote(word) : 'the end of the line'}${hint}`,
    );
  }
}
