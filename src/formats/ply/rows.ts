// The numbers of a PLY file's rows, from text or from binary data.

import { InputError, quote, type Warn } from '../../core/errors.ts';
import type { Scanner } from '../common/scanner.ts';

export interface NumberType {
  readonly size: number;
  readonly read: (view: DataView, at: number, isLittle: boolean) => number;
  /** The value of full strength, in a colour. */
  readonly full: number;
}

export interface Rows {
  /** The next number, or undefined at the end of the file. */
  next(type: NumberType, element: string): number | undefined;
  endRow(element: string): void;
  /** Warns of what was not read. */
  finish(warn: Warn): void;
}

/** A row is a line. Lines that are broken or joined otherwise are read too, if the numbers come out even. */
export class TextRows implements Rows {
  private readonly start: number;
  private lineCount?: number;
  /** For each element, the first line that has more numbers than it should. */
  private readonly long = new Map<string, number>();
  private isInRow = false;
  private isBroken = false;

  constructor(
    private readonly text: Scanner,
    private readonly rowCount: number,
  ) {
    this.start = text.at;
  }

  /** How many more lines there are than rows. Only an irregular file needs them counted. */
  private get spareLines(): number {
    this.lineCount ??= this.text.linesFrom(this.start);
    return this.lineCount - this.rowCount;
  }

  next(_: NumberType, element: string): number | undefined {
    const { text } = this;
    if (!text.hasWord()) {
      const { line } = text;
      if (!text.findWord()) return undefined;
      if (this.isInRow && !this.spareLines)
        throw new InputError(
          `line ${line}: this ${quote(element)} has fewer numbers than the header lists`,
        );
      this.isBroken ||= this.isInRow;
    }
    this.isInRow = true;
    return text.number(NaN);
  }

  endRow(element: string): void {
    const { text } = this;
    if (text.hasWord() && this.spareLines >= 0) {
      if (this.isBroken) this.refuse();
      if (!this.long.has(element)) this.long.set(element, text.line);
      text.skipLine();
    }
    this.isInRow = false;
    this.isBroken = false;
  }

  finish(warn: Warn): void {
    for (const [element, line] of this.long)
      warn(
        `from line ${line} on, rows of ${quote(element)} have more numbers than the header lists; those at their ends are left out`,
      );
    if (!this.text.findWord()) return;
    if (this.spareLines < 0) this.refuse();
    warn(`from line ${this.text.line} on, it has more than its header lists, which is left out`);
  }

  private refuse(): never {
    throw new InputError(
      `line ${this.text.line}: its rows do not have the numbers that its header lists`,
    );
  }
}

export class BinaryRows implements Rows {
  private readonly view: DataView;
  private at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly isLittle: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  next({ size, read }: NumberType): number | undefined {
    this.at += size;
    return this.at <= this.bytes.length
      ? read(this.view, this.at - size, this.isLittle)
      : undefined;
  }

  endRow(): void {
    // Nothing marks it.
  }

  finish(warn: Warn): void {
    const rest = this.bytes.subarray(this.at);
    if (rest.some((byte) => byte > 32))
      warn(
        `it has ${rest.length} bytes more than its header lists, which are left out; if the mesh is scrambled, the header is wrong`,
      );
  }
}
