// Draws the keys of the graph editor and the dope sheet, with their tangents and the handles of a selection.

import { theme } from '../theme.svelte.ts';
import { ROW_HEIGHT, type Chart } from './chart.ts';
import { heightOf, indexesBetween, type Row } from './rows.ts';

type Context = CanvasRenderingContext2D;

/** In pixels. Keys that are closer than this could not be told apart, and are drawn together. */
const CROWDED = 4;

export function paintKeys(context: Context, chart: Chart, height: number): void {
  paintTangents(context, chart);
  for (const isPicked of [false, true]) {
    if (chart.y) paintGraphKeys(context, chart, isPicked);
    else paintSheetKeys(context, chart, isPicked, height);
  }
  context.fillStyle = `${theme.colors.accent}b0`;
  for (const { axis, x, y } of chart.handles) {
    const [across, down] = axis === 'x' ? [1.5, 9] : [9, 1.5];
    context.fillRect(x - across, y - down, 2 * across, 2 * down);
  }
}

function paintTangents(context: Context, chart: Chart): void {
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
}

/** Calls back with each key of a row that is in view, in order: all of them, or the selected. */
function visitKeys(
  chart: Chart,
  row: Row,
  isPicked: boolean,
  visit: (index: number) => void,
): void {
  const [start, end] = indexesBetween(row, chart.x.low, chart.x.high);
  if (!isPicked) for (let index = start; index < end; index++) visit(index);
  else
    for (const index of chart.picked.indexes.get(row) ?? [])
      if (index >= start && index < end) visit(index);
}

/** A diamond, drawn out into a bar where `right` is past `left`. */
function fillDiamond(context: Context, left: number, right: number, y: number, size: number): void {
  context.beginPath();
  context.moveTo(left - size, y);
  context.lineTo(left, y - size);
  context.lineTo(right, y - size);
  context.lineTo(right + size, y);
  context.lineTo(right, y + size);
  context.lineTo(left, y + size);
  context.fill();
}

/** Diamonds on crowded keys would hide their curve. So those are left out, or are dots if many are selected. */
function paintGraphKeys(context: Context, chart: Chart, isPicked: boolean): void {
  const { x, y, picked } = chart;
  if (!y) return;
  const gap = CROWDED / x.density;
  const drawn = new Set<number>();
  context.fillStyle = isPicked ? theme.colors.accent : theme.colors.text;
  for (const row of chart.rows) {
    const { times } = row;
    const areFew = isPicked && (picked.indexes.get(row)?.length ?? 0) < 20;
    let dotted = -Infinity;
    visitKeys(chart, row, isPicked, (index) => {
      const time = times[index];
      const isDot = !areFew && time - times[index - 1] < gap && times[index + 1] - time < gap;
      if (isDot && (!isPicked || time - dotted < gap)) return;
      if (isDot) dotted = time;
      const across = x.pixelOf(time);
      const down = y.pixelOf(heightOf(row, index));
      // The keys of several curves often lie on one spot.
      if (drawn.size === drawn.add(Math.round(across / 2) + 1e5 * Math.round(down / 2)).size)
        return;
      if (isDot) context.fillRect(Math.round(across) - 1, Math.round(down) - 1, 3, 3);
      else fillDiamond(context, across, across, down, 4.5);
    });
  }
}

function paintSheetKeys(context: Context, chart: Chart, isPicked: boolean, height: number): void {
  const { x } = chart;
  /** Crowded keys make one bar. */
  const fillLine = (columns: Uint8Array, y: number, color: string): void => {
    context.fillStyle = isPicked ? theme.colors.accent : color;
    for (let left = columns.indexOf(1); left >= 0;) {
      let right = left;
      let next = columns.indexOf(1, right + 1);
      while (next >= 0 && next - right < CROWDED) {
        right = next;
        next = columns.indexOf(1, right + 1);
      }
      fillDiamond(context, left, right, y, 5.5);
      left = next;
    }
  };
  const summary = new Uint8Array(Math.ceil(x.to) + 1);
  const own = new Uint8Array(summary.length);
  const { density, low, from } = x;
  chart.rows.forEach((row, line) => {
    own.fill(0);
    visitKeys(chart, row, isPicked, (index) => {
      const column = Math.round(from + (row.times[index] - low) * density);
      own[column] = 1;
      summary[column] = 1;
    });
    const y = chart.lineAt(line + 1);
    if (y > 0 && y < height + ROW_HEIGHT) fillLine(own, y, theme.ink(row.color));
  });
  fillLine(summary, chart.lineAt(0), theme.colors.muted);
}
