// What happens to particles within a step: who dies, and the events that other simulations emit from.

import { EVENT_KINDS, EVENT_SIZE } from '../../geometry/cloud.ts';
import { columnsOf, initialOf } from '../../kit/features.ts';
import type { Columns } from './columns.ts';
import { FAULT, IMPACT, KILL, TRIGGER } from './traced-particle.ts';

const RECORDED = ['pos', 'vel', 'color'].flatMap(columnsOf);
const FLAGS = EVENT_KINDS.map(
  (kind) => ({ death: KILL, trigger: TRIGGER, collision: IMPACT })[kind],
);

export class Events {
  private rows = new Float32Array(0);
  private length = 0;
  private readonly dead = new Set<number>();
  private sources: (Float32Array | undefined)[] = [];
  /** It is another array whenever the columns have been moved. */
  private signals?: Float32Array;

  constructor(
    private readonly columns: Columns,
    private readonly duration: number,
    private readonly onFault: (filter: number) => void,
  ) {}

  /** Takes the signals that a loop has left, and clears them. */
  collect(first: number, end: number): void {
    const { signals } = this.columns;
    for (let index = first; index < end; index++) {
      const signal = signals[index];
      if (signal === 0) continue;
      signals[index] = 0;
      if (signal >= FAULT) this.onFault(Math.floor(signal / FAULT) - 1);
      this.note(index, signal & (FAULT - 1), (signal % 1) * this.duration);
    }
  }

  note(index: number, flags: number, ago: number): void {
    if (this.dead.has(index)) return;
    if (flags & KILL) this.dead.add(index);
    FLAGS.forEach((flag, kind) => flags & flag && this.record(index, kind, ago));
  }

  /** Gives the events, and the indexes of the dead in rising order. */
  finish(): { events: Float32Array; dead: Uint32Array } {
    return { events: this.rows.subarray(0, this.length), dead: Uint32Array.from(this.dead).sort() };
  }

  private record(index: number, kind: number, ago: number): void {
    if (this.signals !== this.columns.signals) {
      this.signals = this.columns.signals;
      this.sources = RECORDED.map((name) => this.columns.column(name));
    }
    if (this.length === this.rows.length) {
      const { rows } = this;
      (this.rows = new Float32Array(2 * rows.length + 64 * EVENT_SIZE)).set(rows);
    }
    const { rows, length: at, sources } = this;
    rows[at] = kind;
    rows[at + 1] = ago;
    for (let part = 0; part < RECORDED.length; part++) {
      rows[at + 2 + part] = sources[part]?.[index] ?? initialOf(RECORDED[part]);
    }
    // The particle has moved on since, and the event stays where it was.
    for (let axis = at + 2; axis < at + 5; axis++) rows[axis] -= rows[axis + 3] * ago;
    if (Number.isFinite(rows[at + 2] + rows[at + 3] + rows[at + 4])) this.length += EVENT_SIZE;
  }
}
