// Draws one curve of the graph editor. What it sends to the canvas is bounded by the pixels, however many keys there are.

import { theme } from '../theme.svelte.ts';
import type { Axis } from './axes.ts';
import { AXIS_COLORS, heightOf, indexesBetween, type Row } from './rows.ts';

type Context = CanvasRenderingContext2D;

/** In pixels. Keys that are closer than this are joined by straight lines, of which such a step has at most two. */
const STEP = 3;
/** In pixels: how far apart a rotation is sampled between its keys. */
const SAMPLE_GAP = 6;

export function paintCurve(context: Context, row: Row, x: Axis, y: Axis): void {
  const { times, segments } = row;
  const isRotation = segments.width > 1;
  const stroke = (alpha: number, trace: (part: number) => void): void => {
    context.globalAlpha = alpha;
    for (let part = 0; part < segments.width; part++) {
      context.strokeStyle = theme.ink(isRotation ? AXIS_COLORS[part] : row.color);
      context.beginPath();
      trace(part);
      context.stroke();
    }
  };
  const strokeSamples = (alpha: number, samples: readonly number[]): void => {
    const values = samples.map(row.valueAt);
    stroke(alpha, (part) =>
      samples.forEach((time, at) =>
        context.lineTo(x.pixelOf(time), y.pixelOf(values[at][part] * row.scale)),
      ),
    );
  };
  /** Even times over the part of a span that is in view, both ends included. */
  const samplesOf = (from: number, to: number, gap: number): number[] => {
    const left = Math.max(from, x.low);
    const right = Math.min(to, x.high);
    if (left >= right) return [];
    const count = Math.max(1, Math.ceil(((right - left) * x.density) / gap));
    return Array.from({ length: count + 1 }, (_, at) => left + ((right - left) * at) / count);
  };

  context.lineWidth = 1.5;
  strokeSamples(0.35, samplesOf(-Infinity, times[0], segments.before ? 2 : Infinity));
  strokeSamples(0.35, samplesOf(times[times.length - 1], Infinity, segments.after ? 2 : Infinity));

  const [start, end] = indexesBetween(row, x.low, x.high);
  const first = Math.max(0, start - 1);
  const last = Math.min(times.length - 1, end);
  // Where keys are crowded, straight lines between them show the curve. The rest is drawn exactly.
  const isOutlined = (index: number): boolean =>
    (times[index + 1] - times[index]) * x.density < (isRotation ? SAMPLE_GAP : STEP) ||
    (isRotation && isSmallTurn(row, index));
  const stretches: { from: number; to: number; isOutlined: boolean }[] = [];
  for (let from = first, to = first; from < last; from = to) {
    while (to < last && isOutlined(to) === isOutlined(from)) to++;
    stretches.push({ from, to, isOutlined: isOutlined(from) });
  }
  const exact = stretches.map(({ from, to, isOutlined }) => {
    const samples: number[] = [];
    for (let index = from; isRotation && !isOutlined && index < to; index++) {
      // The last sample is just before the next key, so that a step stands upright.
      const next = times[index + 1] - 0.01 / x.density;
      samples.push(...samplesOf(times[index], next, SAMPLE_GAP));
    }
    return samples.map((time) => [time, ...row.valueAt(time)]);
  });
  // A canvas draws a line of one pixel many times as fast as a wider one.
  if (last - first > (x.to - x.from) / STEP)
    context.lineWidth = 1 / (globalThis.devicePixelRatio ?? 1);
  stroke(1, (part) =>
    stretches.forEach(({ from, to, isOutlined }, at) => {
      if (isOutlined) traceOutline(context, row, part, from, to, x, y);
      else if (!isRotation) traceBeziers(context, row, from, to, x, y);
      for (const [time, ...value] of exact[at])
        context.lineTo(x.pixelOf(time), y.pixelOf(value[part] * row.scale));
    }),
  );
}

/** Whether a rotation goes so short a way from a key that its numbers run straight, to a thousandth. */
function isSmallTurn({ segments }: Row, index: number): boolean {
  const isNear = (part: number): boolean =>
    Math.abs(segments.value(index + 1, part) - segments.value(index, part)) < 0.04;
  return segments.interpolation(index) === 'linear' && [0, 1, 2, 3].every(isNear);
}

/** Through the lowest and the highest key of each step, so that no spike is lost. */
function traceOutline(
  context: Context,
  { times, segments, scale }: Row,
  part: number,
  from: number,
  to: number,
  x: Axis,
  y: Axis,
): void {
  const lineTo = (index: number): void =>
    context.lineTo(x.pixelOf(times[index]), y.pixelOf(segments.value(index, part) * scale));
  const step = STEP / x.density;
  lineTo(from);
  for (let index = from + 1; index < to;) {
    // Steps start at fixed times, so that the line does not shimmer while the view is panned.
    const limit = (Math.floor(times[index] / step) + 1) * step;
    let lowest = index;
    let highest = index;
    let low = segments.value(index, part);
    let high = low;
    for (index++; index < to && times[index] < limit; index++) {
      const value = segments.value(index, part);
      if (value < low) lowest = index;
      if (value > high) highest = index;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    lineTo(Math.min(lowest, highest));
    if (lowest !== highest) lineTo(Math.max(lowest, highest));
  }
  lineTo(to);
}

function traceBeziers(
  context: Context,
  row: Row,
  from: number,
  to: number,
  x: Axis,
  y: Axis,
): void {
  const { times, segments, scale } = row;
  const point = (at: number, run = 0, slope = 0): [number, number] => [
    x.pixelOf(times[at] + run),
    y.pixelOf(heightOf(row, at) + run * slope * scale),
  ];
  for (let index = from; index < to; index++) {
    const span = times[index + 1] - times[index];
    const control = (at: number, side: 'in' | 'out', way: number): [number, number] =>
      point(at, way * span * segments.weight(at, side), segments.slope(at, side));
    context.lineTo(...point(index));
    if (segments.interpolation(index) === 'stepped') context.lineTo(...point(index, span));
    else
      context.bezierCurveTo(
        ...control(index, 'out', 1),
        ...control(index + 1, 'in', -1),
        ...point(index + 1),
      );
    context.lineTo(...point(index + 1));
  }
}
