// What the pointer does in the graph editor and the dope sheet.

import { invoke } from '../../commands/syntax/parse.ts';
import { followDrag, isAdding, startsPan } from '../drag.ts';
import { t } from '../locale.svelte.ts';
import { zoomed, type Span } from './axes.ts';
import {
  nearest,
  ROW_HEIGHT,
  RULER_HEIGHT,
  type Handle,
  type KeyMark,
  type Tangent,
} from './chart.ts';
import { picksOf, withoutPicks, withPicks } from './picks.ts';
import { heightOf } from './rows.ts';
import { inCommand, type KeyView } from './key-view.svelte.ts';
import type { Point } from '../../commands/layout/card.ts';

/** In pixels: how near a key the pointer must be. */
const REACH = 7;

export class Gestures {
  constructor(
    private readonly view: KeyView,
    private readonly canvas: HTMLElement,
  ) {}

  press(event: PointerEvent): void {
    const { chart } = this.view;
    const point = this.pointOf(event);
    if (startsPan(event)) return this.pan(event);
    if (point.y < RULER_HEIGHT) return this.scrub(event);
    const keys = this.keysAt(point);
    const tangent = nearest(chart.tangents, point);
    const handle = nearest(chart.handles, point, 8);
    if (tangent && nearest([...keys, tangent], point) === tangent) this.dragTangent(event, tangent);
    else if (keys.length) this.dragKeys(event, keys);
    else if (handle) this.dragHandle(event, handle);
    else this.dragBox(event);
  }

  cursorAt(event: PointerEvent): string {
    const point = this.pointOf(event);
    const { tangents, handles } = this.view.chart;
    if (point.y < RULER_HEIGHT) return 'ew-resize';
    if (this.keysAt(point).length || nearest(tangents, point)) return 'move';
    return { x: 'ew-resize', y: 'ns-resize', none: '' }[nearest(handles, point, 8)?.axis ?? 'none'];
  }

  /** On the curve that is nearest, or on the line of the dope sheet. */
  addKey(event: MouseEvent): void {
    const { view } = this;
    const { chart, rows, editor } = view;
    const point = this.pointOf(event);
    if (point.y < RULER_HEIGHT || this.keysAt(point).length) return;
    const time = view.snapped(chart.x.valueAt(point.x));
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
    view.picks = new Map(found.map(({ row }) => [row.address, new Set([time])]));
  }

  /** With Shift only the time is zoomed, and with Alt only the values. */
  zoom(event: WheelEvent): void {
    event.preventDefault();
    const { view } = this;
    const { x, y } = this.pointOf(event);
    const factor = Math.exp(Math.max(-0.2, Math.min(0.2, (event.deltaY || event.deltaX) / 200)));
    const { chart } = view;
    if (!event.altKey) view.times = zoomed(view.times, chart.x.valueAt(x), factor);
    if (!event.shiftKey && chart.y) view.values = zoomed(view.values, chart.y.valueAt(y), factor);
  }

  private pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  private isOnSummary({ y }: Point): boolean {
    return this.view.isDopeSheet && Math.abs(y - this.view.chart.lineAt(0)) < ROW_HEIGHT / 2;
  }

  private keysAt(point: Point): KeyMark[] {
    const { chart } = this.view;
    const around = (middle: number, reach = REACH): Span => [middle - reach, middle + reach];
    if (!this.isOnSummary(point)) {
      const near = chart.marksIn(around(point.x), around(point.y));
      const picked = near.filter((mark) => chart.picked.has(mark));
      return [nearest(picked, point, 4) ?? nearest(near, point) ?? []].flat();
    }
    const marks = chart.marksIn(around(point.x, REACH + 0.5));
    const column = nearest(
      marks.map(({ x }) => ({ x, y: point.y })),
      point,
    );
    return marks.filter(({ x }) => column && Math.abs(x - column.x) < 0.5);
  }

  private pan(event: PointerEvent): void {
    const { view } = this;
    const { times, values, chart } = view;
    followDrag(event, {
      move(_, dx, dy) {
        view.times = [times[0] - dx / chart.x.density, times[1] - dx / chart.x.density];
        if (chart.y)
          view.values = [values[0] - dy / chart.y.density, values[1] - dy / chart.y.density];
      },
      cancel: () => Object.assign(view, { times, values }),
    });
  }

  private scrub(event: PointerEvent): void {
    const { view } = this;
    if (!view.isTimed) return;
    const move = (now: PointerEvent): void =>
      view.editor.playback.seek(view.snapped(view.chart.x.valueAt(this.pointOf(now).x)));
    const { time, playback } = view.editor;
    move(event);
    followDrag(event, { move, cancel: () => playback.seek(time) });
  }

  private dragKeys(event: PointerEvent, keys: KeyMark[]): void {
    const { view } = this;
    const { picked, x, y } = view.chart;
    const wasPicked = keys.every((key) => picked.has(key));
    if (!wasPicked)
      view.picks = isAdding(event) ? withPicks(picked.picks, picksOf(keys)) : picksOf(keys);
    const from = view.picked;
    const gesture = {};
    followDrag(event, {
      move({ shiftKey }, dx, dy) {
        // Shift keeps to the direction that the pointer has gone furthest in.
        const isLevel = Math.abs(dx) > Math.abs(dy);
        const offset = shiftKey && !isLevel ? 0 : view.snapped(dx / x.density);
        const rise = !y || (shiftKey && isLevel) ? 0 : Number((dy / y.density).toPrecision(3));
        void view.move({ offset, rise }, from, gesture);
      },
      end(_, moved) {
        if (!moved && wasPicked)
          view.picks = isAdding(event) ? withoutPicks(picked.picks, picksOf(keys)) : picksOf(keys);
      },
      cancel: () => view.cancelMove(from, gesture),
      blocksShortcuts: true,
    });
  }

  private dragHandle(event: PointerEvent, { axis, edge, pivot }: Handle): void {
    const { view } = this;
    const { x, y } = view.chart;
    const from = view.picked;
    const gesture = {};
    followDrag(event, {
      move(_, dx, dy) {
        const reached =
          axis === 'x' ? view.snapped(edge + dx / x.density) : edge + dy / (y?.density ?? 1);
        const factor = (reached - pivot) / (edge - pivot);
        if (axis === 'y') void view.move({ valueScale: factor, valuePivot: pivot }, from, gesture);
        else if (Math.abs(factor) > 1e-6) void view.move({ scale: factor, pivot }, from, gesture);
      },
      cancel: () => view.cancelMove(from, gesture),
      blocksShortcuts: true,
    });
  }

  private dragTangent(
    event: PointerEvent,
    { mark: { row, index }, side, isWeighted }: Tangent,
  ): void {
    const { editor, chart } = this.view;
    const time = row.times[index];
    const span = row.times[index + (side === 'in' ? -1 : 1)] - time;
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
    const { view } = this;
    const { chart } = view;
    const { picks } = chart.picked;
    const corner = this.pointOf(event);
    const kept = isAdding(event) ? picks : new Map();
    const summary = view.isDopeSheet ? view.chart.lineAt(0) : NaN;
    view.picks = kept;
    followDrag(event, {
      move: (now) => {
        const other = this.pointOf(now);
        const [across, down] = (['x', 'y'] as const).map((axis): Span => [
          Math.min(corner[axis], other[axis]),
          Math.max(corner[axis], other[axis]),
        ]);
        const takesAll = summary >= down[0] && summary <= down[1];
        view.marquee = [corner, other];
        view.picks = withPicks(kept, picksOf(chart.marksIn(across, takesAll ? undefined : down)));
      },
      end: () => (view.marquee = undefined),
      cancel() {
        view.marquee = undefined;
        view.picks = picks;
      },
    });
  }
}
