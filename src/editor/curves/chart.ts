// Where keys, tangents and the handles of a selection lie on the canvas.

import { fieldAt } from '../../document/keyframes.ts';
import type { Point } from '../../commands/layout/card.ts';
import type { Side } from '../../graph/plan/segments.ts';
import type { Axis, Span } from './axes.ts';
import type { PickedKeys, RowKey } from './picks.ts';
import { heightOf, indexesBetween, type Row } from './rows.ts';

export const RULER_HEIGHT = 22;
export const ROW_HEIGHT = 22;
/** How long a tangent without a weight is drawn. */
const TANGENT_LENGTH = 44;
/** How far a scaling handle lies from the keys. */
const HANDLE_GAP = 14;
/** More selected keys than this show no tangents. */
const MAX_TANGENTS = 200;

export interface KeyMark extends Point, RowKey {}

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
  /** With no `y` it is a dope sheet, whose first line sums up the others. */
  constructor(
    readonly rows: readonly Row[],
    readonly picked: PickedKeys,
    readonly x: Axis,
    readonly y: Axis | undefined,
    readonly scroll: number,
  ) {}

  /** The keys between two columns of pixels. A second span leaves only those between two lines of pixels. */
  marksIn([left, right]: Span, [top, bottom]: Span = [-Infinity, Infinity]): KeyMark[] {
    const { x } = this;
    const marks: KeyMark[] = [];
    this.rows.forEach((row, line) => {
      const [start, end] = indexesBetween(row, x.valueAt(left), x.valueAt(right));
      for (let index = start; index < end; index++) {
        const y = this.levelOf(row, index, line);
        if (y >= top && y <= bottom) marks.push({ row, index, x: x.pixelOf(row.times[index]), y });
      }
    });
    return marks;
  }

  private levelOf(row: Row, index: number, line = this.rows.indexOf(row)): number {
    return this.y ? this.y.pixelOf(heightOf(row, index)) : this.lineAt(line + 1);
  }

  /** The middle of a line of the dope sheet. */
  lineAt(line: number): number {
    return RULER_HEIGHT + (line + 0.5) * ROW_HEIGHT - this.scroll;
  }

  get tangents(): Tangent[] {
    const { x, y } = this;
    if (!y || this.picked.count > MAX_TANGENTS) return [];
    const marks = this.picked.list().map(({ row, index }): KeyMark => ({
      row,
      index,
      x: x.pixelOf(row.times[index]),
      y: this.levelOf(row, index),
    }));
    return marks.flatMap((mark) =>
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
    const { rows, count, times, heights } = this.picked;
    if (!count) return [];
    const [early, late] = times;
    const [low, high] = heights;
    const left = this.x.pixelOf(early);
    const right = this.x.pixelOf(late);
    const top = this.y?.pixelOf(high) ?? this.levelOf(rows[0], 0);
    const bottom = this.y?.pixelOf(low) ?? this.levelOf(rows[rows.length - 1], 0);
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
