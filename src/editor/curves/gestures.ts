// What the pointer does in the graph editor and the dope sheet.

import { invoke } from '../../commands/parse.ts';
import { followDrag, isAdding, startsPan } from '../drag.ts';
import { t } from '../locale.svelte.ts';
import { zoomed } from './axes.ts';
import {
  nearest,
  picksOf,
  ROW_HEIGHT,
  RULER_HEIGHT,
  type Handle,
  type Mark,
  type Point,
  type Tangent,
} from './chart.ts';
import { heightOf } from './rows.ts';
import { inCommand, type KeyView } from './key-view.svelte.ts';

export class Gestures {
  constructor(
    private readonly sheet: KeyView,
    private readonly canvas: HTMLElement,
  ) {}

  press(event: PointerEvent): void {
    const { chart } = this.sheet;
    const point = this.pointOf(event);
    if (startsPan(event)) return this.pan(event);
    if (point.y < RULER_HEIGHT) return this.scrub(event);
    const [keys, tangent, handle] = [
      this.keysAt(point),
      nearest(chart.tangents, point),
      nearest(chart.handles, point, 8),
    ];
    if (tangent && nearest([...keys, tangent], point) === tangent) this.dragTangent(event, tangent);
    else if (keys.length) this.dragKeys(event, keys);
    else if (handle) this.dragHandle(event, handle);
    else this.dragBox(event);
  }

  cursorAt(event: PointerEvent): string {
    const point = this.pointOf(event);
    const { tangents, handles } = this.sheet.chart;
    if (point.y < RULER_HEIGHT) return 'ew-resize';
    if (this.keysAt(point).length || nearest(tangents, point)) return 'move';
    return { x: 'ew-resize', y: 'ns-resize', none: '' }[nearest(handles, point, 8)?.axis ?? 'none'];
  }

  /** On the curve that is nearest, or on the line of the dope sheet. */
  addKey(event: MouseEvent): void {
    const { sheet } = this;
    const { chart, rows, editor } = sheet;
    const point = this.pointOf(event);
    if (point.y < RULER_HEIGHT || this.keysAt(point).length) return;
    const time = sheet.snapped(chart.x.valueAt(point.x));
    const places = rows.map((row, line) => ({
      row,
      x: point.x,
      y: chart.y?.pixelOf(row.valueAt(time)[0] * row.scale) ?? chart.lineAt(line + 1),
    }));
    const found = this.isOnSummary(point)
      ? places
      : [nearest(places, point, ROW_HEIGHT / 2) ?? []].flat();
    void editor.perform(
      t('Set key'),
      found.map(({ row }) => invoke('key.insert', { time, channel: row.address })),
    );
    sheet.picks = new Map(found.map(({ row }) => [row.address, new Set([time])]));
  }

  /** With Shift only the time is zoomed, and with Alt only the values. */
  zoom(event: WheelEvent): void {
    event.preventDefault();
    const { sheet } = this;
    const { x, y } = this.pointOf(event);
    const factor = Math.exp(Math.max(-0.2, Math.min(0.2, (event.deltaY || event.deltaX) / 200)));
    const { chart } = sheet;
    if (!event.altKey) sheet.times = zoomed(sheet.times, chart.x.valueAt(x), factor);
    if (!event.shiftKey && chart.y) sheet.values = zoomed(sheet.values, chart.y.valueAt(y), factor);
  }

  private pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private isOnSummary({ y }: Point): boolean {
    return this.sheet.isSheet && Math.abs(y - this.sheet.chart.lineAt(0)) < ROW_HEIGHT / 2;
  }

  private keysAt(point: Point): Mark[] {
    const { marks, picked } = this.sheet.chart;
    if (!this.isOnSummary(point))
      return [nearest(picked, point, 4) ?? nearest(marks, point) ?? []].flat();
    const column = nearest(
      marks.map(({ x }) => ({ x, y: point.y })),
      point,
    );
    return marks.filter(({ x }) => column && Math.abs(x - column.x) < 0.5);
  }

  private pan(event: PointerEvent): void {
    const { sheet } = this;
    const { times, values, chart } = sheet;
    followDrag(event, {
      move(_, dx, dy) {
        sheet.times = [times[0] - dx / chart.x.density, times[1] - dx / chart.x.density];
        if (chart.y)
          sheet.values = [values[0] - dy / chart.y.density, values[1] - dy / chart.y.density];
      },
      cancel: () => Object.assign(sheet, { times, values }),
    });
  }

  private scrub(event: PointerEvent): void {
    const { sheet } = this;
    if (!sheet.isTimed) return;
    const move = (now: PointerEvent): void =>
      sheet.editor.playback.seek(sheet.snapped(sheet.chart.x.valueAt(this.pointOf(now).x)));
    const { time, playback } = sheet.editor;
    move(event);
    followDrag(event, { move, cancel: () => playback.seek(time) });
  }

  private dragKeys(event: PointerEvent, keys: Mark[]): void {
    const { sheet } = this;
    const { picked, x, y } = sheet.chart;
    const wasPicked = keys.every(({ isPicked }) => isPicked);
    if (!wasPicked) sheet.picks = picksOf([...(isAdding(event) ? picked : []), ...keys]);
    const [from, gesture] = [sheet.present(), {}];
    followDrag(event, {
      move({ shiftKey }, dx, dy) {
        // Shift keeps to the direction that the pointer has gone furthest in.
        const isLevel = Math.abs(dx) > Math.abs(dy);
        const offset = shiftKey && !isLevel ? 0 : sheet.snapped(dx / x.density);
        const rise = !y || (shiftKey && isLevel) ? 0 : Number((dy / y.density).toPrecision(3));
        void sheet.move({ offset, rise }, from, gesture);
      },
      end(_, moved) {
        if (!moved && wasPicked)
          sheet.picks = picksOf(
            isAdding(event) ? picked.filter((mark) => !keys.includes(mark)) : keys,
          );
      },
      cancel: () => sheet.cancelMove(from, gesture),
      blocksShortcuts: true,
    });
  }

  private dragHandle(event: PointerEvent, { axis, edge, pivot }: Handle): void {
    const { sheet } = this;
    const { x, y } = sheet.chart;
    const [from, gesture] = [sheet.present(), {}];
    followDrag(event, {
      move(_, dx, dy) {
        const reached =
          axis === 'x' ? sheet.snapped(edge + dx / x.density) : edge + dy / (y?.density ?? 1);
        const factor = (reached - pivot) / (edge - pivot);
        if (axis === 'y') void sheet.move({ valueScale: factor, valuePivot: pivot }, from, gesture);
        else if (Math.abs(factor) > 1e-6) void sheet.move({ scale: factor, pivot }, from, gesture);
      },
      cancel: () => sheet.cancelMove(from, gesture),
      blocksShortcuts: true,
    });
  }

  private dragTangent(
    event: PointerEvent,
    { mark: { row, index }, side, isWeighted }: Tangent,
  ): void {
    const { editor, chart } = this.sheet;
    const { time } = row.keys[index];
    const span = row.keys[index + (side === 'in' ? -1 : 1)].time - time;
    const gesture = {};
    followDrag(event, {
      move: (now) => {
        const { x, y } = this.pointOf(now);
        const share = Math.max(
          (chart.x.valueAt(x) - time) / span,
          1 / Math.abs(span * chart.x.density),
        );
        const slope = inCommand(
          row,
          ((chart.y?.valueAt(y) ?? 0) - heightOf(row, index)) / (share * span),
        );
        const values = {
          channel: row.address,
          times: time,
          side,
          slope,
          weight: isWeighted ? Math.min(share, 1) : undefined,
        };
        void editor.perform(t('Set tangent'), [invoke('key.tangent', values)], {
          gesture,
          refires: true,
        });
      },
      cancel: () => editor.cancelGesture(gesture),
      blocksShortcuts: true,
    });
  }

  private dragBox(event: PointerEvent): void {
    const { sheet } = this;
    const { marks, picked } = sheet.chart;
    const [corner, kept] = [this.pointOf(event), isAdding(event) ? picked : []];
    const summary = sheet.isSheet ? sheet.chart.lineAt(0) : NaN;
    sheet.picks = picksOf(kept);
    followDrag(event, {
      move: (now) => {
        const other = this.pointOf(now);
        const spans = (axis: 'x' | 'y', at: number): boolean =>
          (at - corner[axis]) * (at - other[axis]) <= 0;
        sheet.marquee = [corner, other];
        sheet.picks = picksOf([
          ...kept,
          ...marks.filter(({ x, y }) => spans('x', x) && (spans('y', y) || spans('y', summary))),
        ]);
      },
      end: () => (sheet.marquee = undefined),
      cancel() {
        sheet.marquee = undefined;
        sheet.picks = picksOf(picked);
      },
    });
  }
}
