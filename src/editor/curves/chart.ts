// Where keys, tangents and the handles of a selection lie on the canvas.

import { fieldAt } from '../../document/keyframes.ts';
import type { Point } from '../../commands/layout/card.ts';
import type { Side } from '../../graph/plan/segments.ts';
import type { Axis } from './axes.ts';
import { heightOf, type Row } from './rows.ts';

export const RULER_HEIGHT = 22;
export const ROW_HEIGHT = 22;
/** How long a tangent without a weight is drawn. */
const TANGENT_LENGTH = 44;
/** How far a scaling handle lies from the keys. */
const HANDLE_GAP = 14;

/** For each curve's address, the times of the keys that are selected. */
export type Picks = ReadonlyMap<string, ReadonlySet<number>>;

export interface KeyMark extends Point {
  readonly row: Row;
  readonly index: number;
  readonly isPicked: boolean;
}

export interface Tangent extends Point {
  readonly mark: KeyMark;
  readonly side: Side;
  readonly isWeighted: boolean;
}

export interface Handle extends Point {
  readonly axis: 'x' | 'y';
  /** The time or value that it drags, and the one that stays. */
  readonly edge: number;
  readonly pivot: number;
}

export class Chart {
  /** The keys that are in view, and those that are selected. */
  readonly marks: KeyMark[] = [];
  readonly picked: KeyMark[];

  /** With no `y` it is a dope sheet, whose first line sums up the others. */
  constructor(
    readonly rows: readonly Row[],
    picks: Picks,
    readonly x: Axis,
    readonly y: Axis | undefined,
    readonly scroll: number,
  ) {
    rows.forEach((row, line) => {
      const times = picks.get(row.address);
      row.times.forEach((time, index) => {
        const isPicked = times?.has(time) ?? false;
        if (!isPicked && (time < x.low || time > x.high)) return;
        this.marks.push({
          row,
          index,
          isPicked,
          x: x.pixelOf(time),
          y: y ? y.pixelOf(heightOf(row, index)) : this.lineAt(line + 1),
        });
      });
    });
    this.picked = this.marks.filter(({ isPicked }) => isPicked);
  }

  /** The middle of a line of the dope sheet. */
  lineAt(line: number): number {
    return RULER_HEIGHT + (line + 0.5) * ROW_HEIGHT - this.scroll;
  }

  get tangents(): Tangent[] {
    const { x, y } = this;
    if (!y || this.picked.length > 200) return [];
    return this.picked.flatMap((mark) =>
      (['in', 'out'] as const).flatMap((side) => {
        const { keys, times, segments, scale, isNumber } = mark.row;
        const other = times[mark.index + (side === 'in' ? -1 : 1)];
        if (
          !isNumber ||
          other === undefined ||
          segments.interpolation(mark.index - Number(side === 'in')) === 'stepped'
        )
          return [];
        const run = (other - times[mark.index]) * segments.weight(mark.index, side);
        const way = side === 'in' ? -1 : 1;
        const slope = (segments.slope(mark.index, side) * scale * y.density) / x.density;
        const isWeighted = fieldAt(keys, mark.index, `${side}Weight`) !== undefined;
        const dx = isWeighted ? run * x.density : (way * TANGENT_LENGTH) / Math.hypot(1, slope);
        return { mark, side, isWeighted, x: mark.x + dx, y: mark.y + dx * slope };
      }),
    );
  }

  /** One on each side of the selected keys, in each direction that they spread in. */
  get handles(): Handle[] {
    const spanOf = (read: (mark: KeyMark) => number, marks = this.picked): [number, number] =>
      marks.reduce(
        ([low, high], mark) => [Math.min(low, read(mark)), Math.max(high, read(mark))],
        [Infinity, -Infinity],
      );
    const [left, right] = spanOf(({ x }) => x);
    const [top, bottom] = spanOf(({ y }) => y);
    const [early, late] = spanOf(({ row, index }) => row.times[index]);
    const [low, high] = spanOf(({ row, index }) => heightOf(row, index));
    const x = (left + right) / 2;
    const y = (top + bottom) / 2;
    const sideways: Handle[] = [
      { axis: 'x', x: left - HANDLE_GAP, y, edge: early, pivot: late },
      { axis: 'x', x: right + HANDLE_GAP, y, edge: late, pivot: early },
    ];
    const upright: Handle[] = [
      { axis: 'y', x, y: top - HANDLE_GAP, edge: high, pivot: low },
      { axis: 'y', x, y: bottom + HANDLE_GAP, edge: low, pivot: high },
    ];
    return [...(late > early ? sideways : []), ...(this.y && high > low ? upright : [])];
  }
}

export function nearest<T extends Point>(
  things: readonly T[],
  { x, y }: Point,
  reach = 7,
): T | undefined {
  let found: T | undefined;
  for (const thing of things) {
    const distance = Math.hypot(thing.x - x, thing.y - y);
    if (distance <= reach) {
      found = thing;
      reach = distance;
    }
  }
  return found;
}

export function picksOf(marks: Iterable<Pick<KeyMark, 'row' | 'index'>>): Picks {
  const picks = new Map<string, Set<number>>();
  for (const { row, index } of marks)
    picks.set(row.address, (picks.get(row.address) ?? new Set<number>()).add(row.times[index]));
  return picks;
}
