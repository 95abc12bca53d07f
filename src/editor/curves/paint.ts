// Draws the graph editor and the dope sheet.

import { formatNumber } from '../display.ts';
import { theme } from '../theme.svelte.ts';
import type { Axis } from './axes.ts';
import { ROW_HEIGHT, RULER_HEIGHT, type Chart } from './chart.ts';
import { AXIS_COLORS, heightOf, type Row } from './rows.ts';
import type { Point } from '../../commands/layout/card.ts';

type Context = CanvasRenderingContext2D;

export interface PaintOptions {
  /** Nothing, for relationships, which do not lie along time. */
  readonly range?: { start: number; end: number; fps: number };
  readonly marquee?: readonly [Point, Point];
}

export function paint(
  canvas: HTMLCanvasElement,
  chart: Chart,
  { range, marquee }: PaintOptions,
): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, {
    width: Math.round(width * devicePixelRatio),
    height: Math.round(height * devicePixelRatio),
  });
  const context = canvas.getContext('2d');
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: "10px 'Inter Variable', sans-serif", textBaseline: 'middle' });
  const fill = (color: string, ...box: [number, number, number, number]): void => {
    context.fillStyle = color;
    context.fillRect(...box);
  };
  const { x, y, rows } = chart;
  const per = range?.fps ?? 1;
  const columns = x
    .marks(56, per, range ? 1 : 0)
    .map((mark) => [mark, Math.round(x.pixelOf(mark / per))]);

  if (range)
    fill(
      `${theme.colors.raised}60`,
      x.pixelOf(range.start),
      0,
      (range.end - range.start) * x.density,
      height,
    );
  for (const [, at] of columns) fill(`${theme.colors.line}90`, at, 0, 1, height);
  if (!y) fill(`${theme.colors.text}08`, 0, chart.lineAt(0) - ROW_HEIGHT / 2, width, ROW_HEIGHT);
  for (let line = 0; !y && line <= rows.length; line++)
    fill(theme.colors.line, 0, chart.lineAt(line) + ROW_HEIGHT / 2, width, 1);
  for (const mark of y?.marks(30) ?? []) {
    const at = Math.round(y?.pixelOf(mark) ?? 0);
    fill(mark ? theme.colors.line : theme.colors.hover, 0, at, width, 1);
    context.fillStyle = theme.colors.muted;
    context.fillText(formatNumber(mark, 6), 5, at - 6);
  }
  if (y) for (const row of rows) paintCurve(context, row, x, y);
  paintKeys(context, chart);

  fill(theme.colors.panel, 0, 0, width, RULER_HEIGHT);
  Object.assign(context, { fillStyle: theme.colors.muted, textAlign: 'center' });
  for (const [mark, at] of columns) context.fillText(formatNumber(mark, 6), at, RULER_HEIGHT / 2);
  if (!marquee) return;
  const [a, b] = marquee;
  fill(`${theme.colors.accent}18`, a.x, a.y, b.x - a.x, b.y - a.y);
  context.strokeStyle = theme.colors.accent;
  context.strokeRect(a.x, a.y, b.x - a.x, b.y - a.y);
}

function paintCurve(context: Context, row: Row, x: Axis, y: Axis): void {
  const { times: keyTimes, segments, scale, valueAt } = row;
  const first = keyTimes[0];
  const last = keyTimes[keyTimes.length - 1];
  const isRotation = segments.width > 1;
  const sample = (from: number, to: number, isHeld: boolean, alpha: number): void => {
    const left = Math.max(from, x.low);
    const right = Math.min(to, x.high);
    if (left >= right) return;
    const count = isHeld ? 1 : Math.ceil(((right - left) * x.density) / 2);
    const times = Array.from(
      { length: count + 1 },
      (_, at) => left + ((right - left) * at) / count,
    );
    const values = times.map(valueAt);
    context.globalAlpha = alpha;
    values[0].forEach((_, part) => {
      context.strokeStyle = theme.ink(isRotation ? AXIS_COLORS[part] : row.color);
      context.beginPath();
      times.forEach((time, at) =>
        context.lineTo(x.pixelOf(time), y.pixelOf(values[at][part] * scale)),
      );
      context.stroke();
    });
  };
  context.lineWidth = 1.5;
  sample(-Infinity, first, !segments.before, 0.35);
  sample(last, Infinity, !segments.after, 0.35);
  if (isRotation) sample(first, last, false, 1);
  Object.assign(context, { globalAlpha: 1, strokeStyle: row.color });
  context.beginPath();
  for (let index = 0; !isRotation && index + 1 < keyTimes.length; index++) {
    if (keyTimes[index + 1] < x.low || keyTimes[index] > x.high) continue;
    const span = keyTimes[index + 1] - keyTimes[index];
    const point = (at: number, run = 0, slope = 0): [number, number] => [
      x.pixelOf(keyTimes[at] + run),
      y.pixelOf(heightOf(row, at) + run * slope * scale),
    ];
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
  context.stroke();
}

function paintKeys(context: Context, chart: Chart): void {
  context.lineWidth = 1;
  for (const { x, y, mark, isWeighted } of chart.tangents) {
    Object.assign(context, {
      strokeStyle: theme.colors.muted,
      fillStyle: isWeighted ? theme.colors.text : theme.colors.ground,
    });
    context.beginPath();
    context.moveTo(mark.x, mark.y);
    context.lineTo(x, y);
    context.stroke();
    context.beginPath();
    context.arc(x, y, 3.5, 0, 2 * Math.PI);
    context.fill();
    context.strokeStyle = theme.colors.text;
    context.stroke();
  }
  const drawn = new Set<number>();
  const diamond = (x: number, y: number, color: string): void => {
    // Baked keys can be many to a pixel.
    if (drawn.size === drawn.add(Math.round(x / 2) + 1e5 * Math.round(y / 2)).size) return;
    const size = chart.y ? 4.5 : 5.5;
    context.fillStyle = color;
    context.beginPath();
    for (const [dx, dy] of [
      [size, 0],
      [0, size],
      [-size, 0],
      [0, -size],
    ])
      context.lineTo(x + dx, y + dy);
    context.fill();
  };
  for (const marks of [chart.marks.filter(({ isPicked }) => !isPicked), chart.picked]) {
    drawn.clear();
    for (const { x, y, row, isPicked } of marks) {
      diamond(
        x,
        y,
        isPicked ? theme.colors.accent : chart.y ? theme.colors.text : theme.ink(row.color),
      );
      if (!chart.y)
        diamond(x, chart.lineAt(0), isPicked ? theme.colors.accent : theme.colors.muted);
    }
  }
  context.fillStyle = `${theme.colors.accent}b0`;
  for (const { axis, x, y } of chart.handles) {
    const [across, down] = axis === 'x' ? [1.5, 9] : [9, 1.5];
    context.fillRect(x - across, y - down, 2 * across, 2 * down);
  }
}
