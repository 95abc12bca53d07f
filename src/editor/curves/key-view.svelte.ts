// The state of the graph editor or the dope sheet: what it shows, and which keys are selected.

import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { isAt } from '../../commands/edit/tracks.ts';
import { UNITS } from '../display.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import { around, Axis, type Span } from './axes.ts';
import { Chart, picksOf, RULER_HEIGHT, type Picks } from './chart.ts';
import { heightOf, rowsOf, type Row } from './rows.ts';
import type { Point } from '../../commands/layout/card.ts';

/** As `key.move` takes it, but with values as they are shown. */
export interface Move {
  readonly offset?: number;
  readonly rise?: number;
  readonly scale?: number;
  readonly pivot?: number;
  readonly valueScale?: number;
  readonly valuePivot?: number;
}

/** Commands take degrees, and otherwise the value itself. */
export const inCommand = ({ port, scale }: Row, shown: number): number =>
  shown / (port.type === 'angle' ? scale / UNITS.deg.scale : scale);

export class KeyView {
  /** The curves that the user has singled out. */
  focus = $state.raw<ReadonlySet<string>>(new Set());
  picks = $state.raw<Picks>(new Map());
  times = $state.raw<Span>([0, 1]);
  values = $state.raw<Span>([-1, 1]);
  marquee = $state.raw<readonly [Point, Point]>();
  scroll = $state(0);
  width = $state(1);
  height = $state(1);

  readonly listed: Row[] = $derived.by(() =>
    rowsOf(this.editor).filter(({ port }) => !this.isDopeSheet || !port.spec.keyedBy),
  );

  /** Relationships lie along another axis, so they show only without the others. */
  readonly rows: Row[] = $derived.by(() => {
    const chosen = this.isDopeSheet
      ? []
      : this.listed.filter(({ address }) => this.focus.has(address));
    const rows = chosen.length ? chosen : this.listed;
    const timed = rows.filter(({ port }) => !port.spec.keyedBy);
    return timed.length ? timed : rows;
  });

  readonly isTimed: boolean = $derived(!this.rows[0]?.port.spec.keyedBy);

  readonly chart: Chart = $derived.by(() => {
    const x = new Axis(...this.times, 0, this.width);
    const y = this.isDopeSheet ? undefined : new Axis(...this.values, this.height, RULER_HEIGHT);
    return new Chart(this.rows, this.picks, x, y, this.scroll);
  });

  constructor(
    readonly editor: Editor,
    readonly isDopeSheet: boolean,
  ) {}

  /** The selected keys, or else everything. */
  frame(): void {
    const { picked } = this.chart;
    const keys = picked.length > 1 ? picked : this.allKeys();
    const { start, end } = this.editor.range;
    const bounds = keys === picked || !this.isTimed ? [] : [start, end];
    this.times = around([...bounds, ...keys.map(({ row, index }) => row.times[index])], 0.06, [
      start,
      end,
    ]);
    const heights = keys.flatMap(({ row, index }) =>
      Array.from(
        { length: row.segments.width },
        (_, part) => row.segments.value(index, part) * row.scale,
      ),
    );
    this.values = around(heights, 0.18, [-1, 1]);
  }

  pickAll(): void {
    this.picks = picksOf(this.allKeys());
  }

  /** A whole frame, if the keys lie along time. */
  snapped(time: number): number {
    const { fps } = this.editor.range;
    return this.isTimed ? Math.round(time * fps) / fps : Number(time.toFixed(3));
  }

  /** One command for each curve that has selected keys. */
  commands(
    name: string,
    valuesOf: (row: Row) => Parameters<typeof invoke>[1] | false,
    picks = this.picks,
  ): Invocation[] {
    return this.rows.flatMap((row) => {
      const times = picks.get(row.address);
      const values = valuesOf(row);
      return times?.size && values
        ? invoke(name, { channel: row.address, times: [...times], ...values })
        : [];
    });
  }

  /** The selection as it is now, without keys that undo has taken away. */
  livePicks(): Picks {
    return picksOf(this.chart.picked);
  }

  /** Within a gesture, each call says the whole move from where the keys in `from` were. */
  async move(move: Move, from = this.livePicks(), gesture?: object): Promise<void> {
    const { offset = 0, rise = 0, scale = 1, pivot = 0, valueScale = 1, valuePivot = 0 } = move;
    const heights = (row: Row): Move =>
      row.isNumber
        ? { rise: inCommand(row, rise), valueScale, valuePivot: inCommand(row, valuePivot) }
        : {};
    const commands = this.commands(
      'key.move',
      (row) => ({ offset, scale, pivot, ...heights(row) }),
      from,
    );
    if (!(await this.editor.perform(t('Move keys'), commands, { gesture, refires: true }))) return;
    this.picks = picksOf(
      this.rows.flatMap((row) => {
        const landed = [...(from.get(row.address) ?? [])]
          .map((time) => pivot + (time - pivot) * scale + offset)
          .sort((a, b) => a - b);
        let next = 0;
        return [...row.times].flatMap((time, index) => {
          while (landed[next] < time && !isAt(time, landed[next])) next++;
          return isAt(time, landed[next]) ? { row, index } : [];
        });
      }),
    );
  }

  /** Puts the keys of a drag back where they were, still selected. */
  async cancelMove(from: Picks, gesture: object): Promise<void> {
    await this.editor.cancelGesture(gesture);
    this.picks = from;
  }

  setTangents(step: string, valuesOf: Parameters<KeyView['commands']>[1]): void {
    void this.editor.perform(step, this.commands('key.tangent', valuesOf, this.livePicks()));
  }

  deletion(): Invocation[] {
    return this.chart.picked.map(({ row, index }) =>
      invoke('key.delete', { time: row.times[index], channel: row.address }),
    );
  }

  /** The height of the first selected key. */
  get pickedHeight(): number | undefined {
    const mark = this.chart.picked.find(({ row }) => row.isNumber);
    return mark && heightOf(mark.row, mark.index);
  }

  private allKeys(): { row: Row; index: number }[] {
    return this.rows.flatMap((row) => Array.from(row.times, (_, index) => ({ row, index })));
  }
}
