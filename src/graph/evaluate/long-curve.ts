// The table of a long curve, whose segments are worked out as they are first played. Starting or editing one
// therefore costs the same at any length.

import { keysUpTo } from '../../document/keyframes.ts';
import type { Segments } from '../plan/segments.ts';

export class LongCurve {
  /** How many numbers a segment has. */
  private readonly length: number;
  /** For each place in the table and the one past its end, whether it holds a segment. */
  private readonly isFilled: Uint8Array;

  /** Unless it `keepsAll` its segments, the table has one place, which each takes in turn. */
  constructor(
    private readonly segments: Segments,
    private readonly isPlain: boolean,
    private readonly keepsAll: boolean,
  ) {
    this.length = segments.lengthOf(isPlain);
    this.isFilled = new Uint8Array(keepsAll ? segments.keys.length + 2 : 2);
  }

  get byteLength(): number {
    return 8 * this.length * this.isFilled.length;
  }

  /** The kernel starts at the first place, and looks at the one after before it seeks. */
  start(numbers: Float64Array, table: number): void {
    this.markEmpty(numbers, table, 0);
    this.markEmpty(numbers, table, 1);
  }

  /** Gives the segment that holds a time. The table, the time and the result are addresses. */
  seek(numbers: Float64Array, table: number, time: number): number {
    const { segments, isPlain, keepsAll, isFilled } = this;
    const index = Math.max(keysUpTo(segments.keys, numbers[time >> 3]) - 1, isPlain ? -1 : 0);
    const place = keepsAll ? index + 1 : 0;
    const address = table + 8 * this.length * place;
    if (keepsAll && isFilled[place]) return address;
    segments.write(index, isPlain, numbers, address >> 3);
    isFilled[place] = 1;
    if (!isFilled[place + 1]) this.markEmpty(numbers, table, place + 1);
    return address;
  }

  /** A segment that starts at infinity holds no time. */
  private markEmpty(numbers: Float64Array, table: number, place: number): void {
    numbers[(table >> 3) + this.length * place] = Infinity;
  }
}
