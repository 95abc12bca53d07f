// What the left button does on the board: pick, move cards, and select with a box.

import type { Invocation } from '../../commands/parse.ts';
import { sameAddress } from '../../document/address.ts';
import { followDrag } from '../drag.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import type { Board } from './board.svelte.ts';
import { boundsOf, boxAt, type Box, type Card, type Point, type Wire } from './card.ts';
import { wireAt } from './curve.ts';
import { unlinkCommand } from './wiring.svelte.ts';

const WIRE_REACH = 6;

export interface GestureHost {
  readonly zoom: number;
  pointOf(event: MouseEvent): Point;
  invalidate(): void;
}

export class Gestures {
  marquee?: Box;
  private wire = $state.raw<Wire>();

  constructor(
    private readonly editor: Editor,
    private readonly board: Board,
    private readonly host: GestureHost,
  ) {}

  /** The wire that was clicked, while it exists and no item is selected. */
  get pickedWire(): Wire | undefined {
    const { wire } = this;
    if (!wire || this.editor.selection.size) return undefined;
    const isSame = ({ from, to }: Wire): boolean =>
      sameAddress(from, wire.from) && sameAddress(to, wire.to);
    return this.board.cards.get(wire.target.id)?.wires.find(isSame);
  }

  deletion(): Invocation[] {
    return this.pickedWire ? [unlinkCommand(this.pickedWire)] : [];
  }

  press(event: PointerEvent, card = this.board.cardAt(this.host.pointOf(event))): void {
    this.wire = undefined;
    if (card) this.pressCard(event, card);
    else this.pressBackground(event);
  }

  private pressCard(event: PointerEvent, card: Card): void {
    const { editor, host } = this;
    const wasSelected = editor.selection.has(card.id);
    if (!wasSelected) editor.pick(card.shape.edge ? undefined : card.id, event);
    const grip = host.pointOf(event);
    const starts = this.board
      .cardsOf(card.shape.edge ? [card.id] : editor.selection)
      .map((moved) => [moved, moved.x, moved.y] as const);
    followDrag(event, {
      move(current) {
        const point = host.pointOf(current);
        const [dx, dy] = [Math.round(point.x - grip.x), Math.round(point.y - grip.y)];
        for (const [moved, x, y] of starts) [moved.x, moved.y] = [x + dx, y + dy];
        host.invalidate();
      },
      end: (_, moved) => {
        if (moved) void editor.perform(t('Move'), this.board.placements());
        else if (wasSelected) editor.pick(card.id, event);
      },
    });
  }

  private pressBackground(event: PointerEvent): void {
    const { editor, board, host } = this;
    const corner = host.pointOf(event);
    editor.pick(undefined, event);
    const kept = [...editor.selection];
    followDrag(event, {
      move: (current) => {
        this.marquee = boundsOf([corner, host.pointOf(current)].map(boxAt)) as Box;
        editor.select([
          ...kept,
          ...board.cardsIn(this.marquee).flatMap(({ id, shape }) => (shape.edge ? [] : id)),
        ]);
        host.invalidate();
      },
      end: (_, moved) => {
        if (!moved) this.wire = wireAt(board.cards.values(), corner, WIRE_REACH / host.zoom);
        this.marquee = undefined;
        host.invalidate();
      },
    });
  }
}
