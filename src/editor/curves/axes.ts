// From times and values to pixels, and back.

/** What one direction shows: from `low` at pixel `from` to `high` at pixel `to`. */
export class Axis {
  constructor(
    readonly low: number,
    readonly high: number,
    readonly from: number,
    readonly to: number,
  ) {}

  /** Pixels for one unit. It is negative upward. */
  get density(): number {
    return (this.to - this.from) / (this.high - this.low);
  }

  pixelOf(value: number): number {
    return this.from + (value - this.low) * this.density;
  }

  valueAt(pixel: number): number {
    return this.low + (pixel - this.from) / this.density;
  }

  /** Ticks in 1-2-5 steps, counted in units of 1 / `per`. They are at least `spacing` pixels and `least` units apart. */
  marks(spacing: number, per = 1, least = 0): number[] {
    const wanted = Math.max(least, (spacing * per) / Math.abs(this.density));
    const decade = 10 ** Math.floor(Math.log10(wanted));
    const step = decade * ([1, 2, 5].find((factor) => decade * factor >= wanted) ?? 10);
    const first = Math.ceil((this.low * per) / step);
    const length = Math.min(200, Math.floor((this.high * per) / step + 1e-6) - first + 1);
    return Array.from({ length: length || 0 }, (_, at) => (first + at) * step);
  }
}

export type Span = readonly [low: number, high: number];

/** The span of some numbers, with room around it. */
export function around(numbers: Iterable<number>, margin: number, otherwise: Span): Span {
  let low = Infinity;
  let high = -Infinity;
  for (const number of numbers) {
    low = Math.min(low, number);
    high = Math.max(high, number);
  }
  if (low > high) return otherwise;
  const room = (high - low) * margin || Math.max(1, Math.abs(low) / 10);
  return [low - room, high + room];
}

export function zoomed([low, high]: Span, about: number, factor: number): Span {
  const size = (high - low) * factor;
  const isInReach = size > 1e-6 * Math.max(1, Math.abs(about)) && size < 1e9;
  return isInReach
    ? [about + (low - about) * factor, about + (high - about) * factor]
    : [low, high];
}
