// The state of the graph editor or the dope sheet: what it shows, and which keys are selected.

import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { isAt } from '../../commands/edit/tracks.ts';
import { UNITS } from '../display.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import { around, Axis, type Span } from './axes.ts';
import { Chart, RULER_HEIGHT } from './chart.ts';
import { PickedKeys, picksOfRows, type Picks } from './picks.ts';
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

/** A command for all of a curve's keys leaves out their times, if there are more than this. */
const MAX_LISTED = 100;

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

  readonly picked: PickedKeys = $derived(new PickedKeys(this.rows, this.picks));

  readonly chart: Chart = $derived.by(() => {
    const x = new Axis(...this.times, 0, this.width);
    const y = this.isDopeSheet ? undefined : new Axis(...this.values, this.height, RULER_HEIGHT);
    return new Chart(this.rows, this.picked, x, y, this.scroll);
  });

  constructor(
    readonly editor: Editor,
    readonly isDopeSheet: boolean,
  ) {}

  /** The selected keys, or else everything. */
  frame(): void {
    const { picked, rows } = this;
    const isAll = picked.count < 2;
    const { start, end } = this.editor.range;
    const times = isAll
      ? rows.flatMap(({ times }) => [times[0], times[times.length - 1]])
      : picked.times;
    this.times = around([...(isAll && this.isTimed ? [start, end] : []), ...times], 0.06, [
      start,
      end,
    ]);
    const heights = (isAll ? rows : picked.rows).flatMap((row) =>
      heightsOf(row, isAll ? undefined : picked.indexes.get(row)),
    );
    this.values = around(heights, 0.18, [-1, 1]);
  }

  pickAll(): void {
    this.picks = picksOfRows(this.rows);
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
    picked = this.picked,
  ): Invocation[] {
    return [...picked.indexes].flatMap(([row, indexes]) => {
      const values = valuesOf(row);
      const isAll = indexes.length > MAX_LISTED && indexes.length === row.times.length;
      const times = isAll ? undefined : indexes.map((index) => row.times[index]);
      return values ? invoke(name, { channel: row.address, times, ...values }) : [];
    });
  }

  /** Within a gesture, each call says the whole move from where the keys in `from` were. */
  async move(move: Move, from = this.picked, gesture?: object): Promise<void> {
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
    const picks = new Map<string, Set<number>>();
    for (const { address, times } of this.rows) {
      const landed = Float64Array.from(from.picks.get(address) ?? [])
        .map((time) => pivot + (time - pivot) * scale + offset)
        .sort();
      const found = new Set<number>();
      for (let index = 0, next = 0; index < times.length && next < landed.length; index++) {
        const time = times[index];
        while (landed[next] < time && !isAt(time, landed[next])) next++;
        if (isAt(time, landed[next])) found.add(time);
      }
      if (found.size) picks.set(address, found);
    }
    this.picks = picks;
  }

  /** Puts the keys of a drag back where they were, still selected. */
  async cancelMove(from: PickedKeys, gesture: object): Promise<void> {
    await this.editor.cancelGesture(gesture);
    this.picks = from.picks;
  }

  setTangents(step: string, valuesOf: Parameters<KeyView['commands']>[1]): void {
    void this.editor.perform(step, this.commands('key.tangent', valuesOf));
  }

  deletion(): Invocation[] {
    return [...this.picked.picks].map(([channel, times]) =>
      invoke('key.delete', { channel, times: [...times] }),
    );
  }

  /** The height of the first selected key. */
  get pickedHeight(): number | undefined {
    const mark = this.picked.first((row) => row.isNumber);
    return mark && heightOf(mark.row, mark.index);
  }
}

/** The lowest and the highest number of some of a row's keys, or of all. */
function heightsOf({ segments, times, scale }: Row, indexes?: readonly number[]): number[] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < (indexes ?? times).length; at++)
    for (let part = 0; part < segments.width; part++) {
      const height = segments.value(indexes ? indexes[at] : at, part) * scale;
      low = Math.min(low, height);
      high = Math.max(high, height);
    }
  return [low, high];
}
