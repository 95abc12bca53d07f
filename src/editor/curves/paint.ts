// Draws the graph editor and the dope sheet.

import { formatNumber } from '../display.ts';
import { theme } from '../theme.svelte.ts';
import { ROW_HEIGHT, RULER_HEIGHT, type Chart } from './chart.ts';
import { paintCurve } from './paint-curve.ts';
import { paintKeys } from './paint-keys.ts';
import type { Point } from '../../commands/layout/card.ts';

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
  paintKeys(context, chart, height);

  fill(theme.colors.panel, 0, 0, width, RULER_HEIGHT);
  Object.assign(context, { fillStyle: theme.colors.muted, textAlign: 'center' });
  for (const [mark, at] of columns) context.fillText(formatNumber(mark, 6), at, RULER_HEIGHT / 2);
  if (!marquee) return;
  const [a, b] = marquee;
  fill(`${theme.colors.accent}18`, a.x, a.y, b.x - a.x, b.y - a.y);
  context.strokeStyle = theme.colors.accent;
  context.strokeRect(a.x, a.y, b.x - a.x, b.y - a.y);
}
