// What happens to particles within a step: who dies, and the events that other simulations emit from.

import { cached } from '../../core/arrays.ts';
import { EVENT_KINDS, EVENT_SIZE } from '../../geometry/cloud.ts';
import { columnsOf, initialOf } from '../../kit/features.ts';
import type { Columns } from './columns.ts';
import { sweepsOn } from './sweeps.ts';
import { FAULT, IMPACT, KILL, TRIGGER } from './traced-particle.ts';

const RECORDED = ['pos', 'vel', 'color'].flatMap(columnsOf);
const FLAGS = EVENT_KINDS.map(
  (kind) => ({ death: KILL, trigger: TRIGGER, collision: IMPACT })[kind],
);

const INITIALS = RECORDED.map(initialOf);

/** Each step uses the arrays of the step before. */
class Lists {
  rows = new Float32Array();
  dead = new Uint32Array();
  deadCount = 0;
  /** By particle: 1 for those among `dead`. */
  marks = new Uint8Array();
  /** The columns that an event records, and the signals that they go with, which are another array after each move. */
  sources: (Float32Array | undefined)[] = [];
  signals?: Float32Array;

  clear(): this {
    while (this.deadCount) this.marks[this.dead[--this.deadCount]] = 0;
    return this;
  }

  findSources(columns: Columns): void {
    this.signals = columns.signals;
    this.sources = RECORDED.map((name) => columns.column(name));
  }

  kill(index: number): void {
    if (index >= this.marks.length) this.marks = copied(this.marks, new Uint8Array(2 * index + 64));
    if (this.deadCount === this.dead.length)
      this.dead = copied(this.dead, new Uint32Array(2 * this.deadCount + 64));
    this.marks[index] = 1;
    this.dead[this.deadCount++] = index;
  }
}

function copied<Kind extends Float32Array | Uint32Array | Uint8Array>(from: Kind, to: Kind): Kind {
  to.set(from);
  return to;
}

const listsOf = cached<Columns, Lists>(() => new Lists());

export class Events {
  private readonly lists: Lists;
  private length = 0;

  constructor(
    private readonly columns: Columns,
    private readonly duration: number,
    private readonly onFault: (filter: number) => void,
  ) {
    this.lists = listsOf(columns).clear();
  }

  /** Takes the signals that a loop has left, and clears them. */
  collect(first: number, end: number): void {
    const { signals, memory } = this.columns;
    const { skipZeros } = sweepsOn(memory);
    const base = signals.byteOffset;
    for (let index = first; index < end; index++) {
      if (signals[index] === 0) index = (skipZeros(base + 4 * index, base + 4 * end) - base) >> 2;
      const signal = index < end ? signals[index] : 0;
      if (signal === 0) continue;
      signals[index] = 0;
      if (signal >= FAULT) this.onFault(Math.floor(signal / FAULT) - 1);
      this.note(index, signal & (FAULT - 1), (signal % 1) * this.duration);
    }
  }

  note(index: number, flags: number, ago: number): void {
    const { lists } = this;
    if (index < lists.marks.length && lists.marks[index]) return;
    if (flags & KILL) lists.kill(index);
    for (let kind = 0; kind < FLAGS.length; kind++)
      if (flags & FLAGS[kind]) this.record(index, kind, ago);
  }

  /** Gives the events, and the indexes of the dead in rising order. Both last until the next step. */
  finish(): { events: Float32Array; dead: Uint32Array } {
    const { rows, dead, deadCount } = this.lists;
    return { events: rows.subarray(0, this.length), dead: dead.subarray(0, deadCount).sort() };
  }

  private record(index: number, kind: number, ago: number): void {
    const { lists, length: at } = this;
    if (lists.signals !== this.columns.signals) lists.findSources(this.columns);
    const { sources } = lists;
    if (at === lists.rows.length)
      lists.rows = copied(lists.rows, new Float32Array(2 * at + 64 * EVENT_SIZE));
    const { rows } = lists;
    rows[at] = kind;
    rows[at + 1] = ago;
    for (let part = 0; part < RECORDED.length; part++) {
      const source = sources[part];
      rows[at + 2 + part] = source ? source[index] : INITIALS[part];
    }
    // The particle has moved on since, and the event stays where it was.
    for (let axis = at + 2; axis < at + 5; axis++) rows[axis] -= rows[axis + 3] * ago;
    if (Number.isFinite(rows[at + 2] + rows[at + 3] + rows[at + 4])) this.length += EVENT_SIZE;
  }
}
