// Keys as plain numbers: a segment from each key to the next, and the curve's ends.

import { ENDS, type Key } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import { angleBetween, nearestTo } from '../../kernel/rotation.ts';
import { normalize } from '../../kernel/vector.ts';
import type { Port } from '../../kit/ports.ts';
import { encode, valueFault } from '../../kit/values.ts';

const FOREVER = 1e300;
const HOLD = 0;
const TURN = 1;
const SPLINE = 2;
const THIRD = 1 / 3;
/** The first two coefficients of the time along a segment whose tangents have no weights. */
const EVEN = [1, 0];

export type Side = 'in' | 'out';

/** A plain curve holds its ends and has no weights, and takes less work. */
export function isPlain(keys: readonly Key[]): boolean {
  return keys.every(
    (key) => (key.before ?? key.after ?? key.inWeight ?? key.outWeight) === undefined,
  );
}

export class Segments {
  /** For each key, the numbers of its value. */
  readonly values: number[][];
  readonly before: number;
  readonly after: number;
  private readonly isRotation: boolean;
  private readonly isDiscrete: boolean;

  constructor(
    port: Port,
    readonly keys: readonly Key[],
  ) {
    this.isRotation = port.type === 'quaternion';
    this.isDiscrete = port.type === 'boolean' || port.type === 'choice';
    const values = keys.map(
      ({ value }) => encode(port, valueFault(port, value) ? port.initial : value) as number[],
    );
    // Keys that give no slopes take the short way round, whichever sign they are stored with.
    if (
      this.isRotation &&
      keys.some(
        ({ interpolation = 'curve', out }) => interpolation === 'curve' && !Array.isArray(out),
      )
    ) {
      for (let i = 1; i < keys.length; i++) values[i] = known(nearestTo(values[i - 1], values[i]));
    }
    this.values = values;
    this.before = ENDS.indexOf(keys.find((key) => key.before)?.before ?? 'constant');
    this.after = ENDS.indexOf(keys.findLast((key) => key.after)?.after ?? 'constant');
  }

  /**
   * A number's segment is its start, its end and a cubic; then, unless the curve is plain, its pace.
   * A rotation's is its start, its end, its kind, its angle, and a cubic for each component.
   */
  table(isPlain: boolean): number[][] {
    const { keys, values, isRotation } = this;
    const segment = (
      start: number,
      end: number,
      kind: number,
      cubics: number[][],
      more: number[] = [],
    ): number[] =>
      isRotation
        ? [start, end, kind, kind === TURN ? more[0] : 0, ...cubics.flat()]
        : [start, end, ...cubics[0], ...(isPlain ? [] : more.length ? more : EVEN)];
    const held = (index: number): number[][] => values[index].map((value) => [value, 0, 0, 0]);

    const segments = keys.map(({ time }, index) => {
      const end = keys[index + 1]?.time ?? (isPlain ? FOREVER : time + 1);
      const from = values[index];
      const to = values[index + 1];
      const kind = this.interpolation(index);
      if (!to || kind === 'stepped') return segment(time, end, HOLD, held(index));
      if (kind === 'curve') return segment(time, end, SPLINE, this.spline(index), this.pace(index));
      if (!isRotation) return segment(time, end, SPLINE, [[from[0], to[0] - from[0], 0, 0]]);
      const near = known(nearestTo(from, to));
      const ends = from.map((value, part) => [value, near[part], 0, 0]);
      return segment(time, end, TURN, ends, [
        known(angleBetween(normalize(from), normalize(near))),
      ]);
    });
    return isPlain ? [segment(-FOREVER, keys[0].time, HOLD, held(0)), ...segments] : segments;
  }

  /** In the order of the fields of a `Span`. */
  ends(): number[] {
    const { keys, values } = this;
    const last = keys.length - 1;
    const slopes = last
      ? [this.slope(0, 'out'), this.slope(last, 'in')]
      : [this.given(0, 'in', 0) ?? 0, this.given(0, 'out', 0) ?? 0];
    return [
      keys[0].time,
      keys[last].time,
      this.before,
      this.after,
      values[last][0] - values[0][0],
      ...slopes,
    ];
  }

  interpolation(index: number): NonNullable<Key['interpolation']> {
    return this.isDiscrete ? 'stepped' : (this.keys[index].interpolation ?? 'curve');
  }

  /** The slope of the curve itself, on one side of a key. */
  slope(at: number, side: Side, part = 0): number {
    const span = side === 'in' ? at - 1 : at;
    const kind = this.keys[span] && this.keys[span + 1] ? this.interpolation(span) : 'curve';
    if (kind === 'stepped') return 0;
    if (kind === 'linear' || this.keys[at][side] === 'linear')
      return this.secant(span, span + 1, part);
    return this.given(at, side, part) ?? this.automaticSlope(at, part);
  }

  weight(at: number, side: Side): number {
    return this.isRotation ? THIRD : (this.keys[at][`${side}Weight`] ?? THIRD);
  }

  private given(at: number, side: Side, part: number): number | undefined {
    const slope = this.keys[at][side];
    return typeof slope === 'object' ? slope[part] : typeof slope === 'number' ? slope : undefined;
  }

  private secant(a: number, b: number, part: number): number {
    const { keys, values } = this;
    return keys[a] && keys[b]
      ? (values[b][part] - values[a][part]) / (keys[b].time - keys[a].time)
      : 0;
  }

  /** The Bézier cubics, one for each component, from key `index` to the next. */
  private spline(index: number): number[][] {
    const duration = this.keys[index + 1].time - this.keys[index].time;
    return this.values[index].map((from, part) => {
      const tangent = (at: number, side: Side): number =>
        duration * this.slope(at, side, part) * (3 * this.weight(at, side));
      const leaving = tangent(index, 'out');
      const arriving = tangent(index + 1, 'in');
      const rise = this.values[index + 1][part] - from;
      return [from, leaving, 3 * rise - 2 * leaving - arriving, leaving + arriving - 2 * rise];
    });
  }

  private pace(index: number): number[] {
    const leaving = 3 * this.weight(index, 'out');
    const arriving = 3 * this.weight(index + 1, 'in');
    return [leaving, 3 - 2 * leaving - arriving];
  }

  /**
   * Flat at peaks. Elsewhere it aims past both neighbours, and never overshoots. An end is flat,
   * unless the curve goes on from it in a line or round a cycle.
   */
  private automaticSlope(at: number, part: number): number {
    const { keys } = this;
    const last = keys.length - 1;
    let into = at;
    let from = at;
    if (at === 0 || at === last) {
      const goesOn = (end: number): boolean => ['repeat', 'offsetRepeat'].includes(ENDS[end]);
      if (ENDS[at ? this.after : this.before] === 'linear')
        return this.secant(at ? at - 1 : 1, at, part);
      if (!last || !(goesOn(this.before) || goesOn(this.after))) return 0;
      into = last;
      from = 0;
    }
    const before = this.secant(into - 1, into, part);
    const after = this.secant(from, from + 1, part);
    if (before * after <= 0) return 0;
    const early = keys[into].time - keys[into - 1].time;
    const late = keys[from + 1].time - keys[from].time;
    const across = (before * early + after * late) / (early + late);
    return (
      Math.sign(across) * Math.min(Math.abs(across), 3 * Math.abs(before), 3 * Math.abs(after))
    );
  }
}
