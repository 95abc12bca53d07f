// What the left button does on the board: pick, move cards, and select with a box.

import { insertionOf } from '../../commands/builtin/rewiring.ts';
import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import { formatAddress, sameAddress } from '../../document/address.ts';
import { layoutOf } from '../../kit/registry.ts';
import { boundsOf, boxAt, HEADER_HEIGHT, holds, overlaps } from '../../commands/layout/card.ts';
import type { Box, Card, Point, Wire } from '../../commands/layout/card.ts';
import { followDrag } from '../drag.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import type { Board } from './board.svelte.ts';
import { wireAt, type WireHit } from './curve.ts';
import { endsOf, unlinkCommand } from './pairing.ts';

/** How near a wire is hit, and the size of a backdrop's grip, in pixels of the screen. */
const WIRE_REACH = 6;
const GRIP = 18;
const LEAST_SIDE = 80;

export interface GestureHost {
  readonly zoom: number;
  pointOf(event: MouseEvent): Point;
  invalidate(): void;
}

export class Gestures {
  marquee?: Box;
  /** The wire that the dragged card would go into. */
  insertionTarget?: Wire;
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

  wireAt(point: Point): WireHit | undefined {
    return wireAt(this.board.cards.values(), point, WIRE_REACH / this.host.zoom);
  }

  /** The backdrop whose title is there. */
  backdropAt(point: Point): Card | undefined {
    const height = Math.max(HEADER_HEIGHT, GRIP / this.host.zoom);
    return [...this.board.backdrops].findLast((card) =>
      overlaps({ ...card, height }, boxAt(point)),
    );
  }

  /** The backdrop whose lower right corner is there. */
  cornerAt(point: Point): Card | undefined {
    const side = GRIP / this.host.zoom;
    return [...this.board.backdrops].findLast(({ x, y, width, height }) =>
      overlaps(
        { x: x + width - side, y: y + height - side, width: side, height: side },
        boxAt(point),
      ),
    );
  }

  press(event: PointerEvent, given?: Card): void {
    const point = this.host.pointOf(event);
    const card = given ?? this.board.cardAt(point) ?? this.backdropAt(point);
    const corner = this.cornerAt(point);
    this.wire = undefined;
    if (card) this.pressCard(event, card);
    else if (corner) this.resize(event, corner);
    else this.pressBackground(event);
  }

  private pressCard(event: PointerEvent, card: Card): void {
    const { editor, board, host } = this;
    const wasSelected = editor.selection.has(card.id);
    if (!wasSelected) editor.pick(card.shape.edge ? undefined : card.id, event);
    const grip = host.pointOf(event);
    const held = new Set(board.cardsOf(card.shape.edge ? [card.id] : editor.selection));
    for (const backdrop of [...held].filter((own) => board.backdrops.has(own)))
      for (const other of board.cards.values()) if (holds(backdrop, other)) held.add(other);
    const starts = [...held].map((moved) => [moved, moved.x, moved.y] as const);
    const isUnwired =
      held.size === 1 && !card.shape.edge && !card.item.links.size && !card.shape.read.size;
    followDrag(event, {
      move: (current) => {
        const point = host.pointOf(current);
        const dx = Math.round(point.x - grip.x);
        const dy = Math.round(point.y - grip.y);
        for (const [moved, x, y] of starts) {
          moved.x = x + dx;
          moved.y = y + dy;
        }
        this.insertionTarget = isUnwired && !current.altKey ? this.wireUnder(card) : undefined;
        host.invalidate();
      },
      end: (_, moved) => {
        const wire = this.insertionTarget;
        this.insertionTarget = undefined;
        if (wire && board.cards.has(card.id)) {
          makeRoom(board, card, wire);
          void editor.perform(t('Insert'), [
            ...board.placements(),
            invoke('channel.insert', { ...endsOf(wire), item: card.id }),
          ]);
        } else if (moved) {
          const room = board.shiftToRoom([...held]);
          for (const own of held) Object.assign(own, { x: own.x + room.x, y: own.y + room.y });
          void editor.perform(t('Move'), board.placements(held));
        } else if (wasSelected) editor.pick(card.id, event);
        host.invalidate();
      },
      cancel: () => {
        for (const [moved, x, y] of starts) Object.assign(moved, { x, y });
        this.insertionTarget = undefined;
        host.invalidate();
      },
    });
  }

  private wireUnder({ item, x, y, width, height }: Card): Wire | undefined {
    const fits = ({ port, toPort }: Wire): boolean =>
      !!port && !!toPort && !!insertionOf(item, layoutOf(item).channels, port, toPort);
    const middle = { x: x + width / 2, y: y + height / 2 };
    return wireAt(this.board.cards.values(), middle, Math.min(width, height) / 2, fits)?.wire;
  }

  private resize(event: PointerEvent, card: Card): void {
    const { id, width, height } = card;
    followDrag(event, {
      move: (_, dx, dy) => {
        const side = (start: number, change: number): number =>
          Math.max(LEAST_SIDE, Math.round(start + change / this.host.zoom));
        card.width = side(width, dx);
        card.height = side(height, dy);
        this.host.invalidate();
      },
      end: (_, moved) => {
        const commands = (['width', 'height'] as const).map((channel) =>
          invoke('channel.value', {
            value: card[channel],
            channel: formatAddress({ item: id, channel }),
          }),
        );
        if (moved && this.board.cards.has(id)) void this.editor.perform(t('Resize'), commands);
      },
      cancel: () => {
        Object.assign(card, { width, height });
        this.host.invalidate();
      },
    });
  }

  private pressBackground(event: PointerEvent): void {
    const { editor, board, host } = this;
    const corner = host.pointOf(event);
    const before = editor.selection;
    editor.pick(undefined, event);
    const kept = [...editor.selection];
    followDrag(event, {
      move: (current) => {
        const box = boundsOf([corner, host.pointOf(current)].map(boxAt)) as Box;
        this.marquee = box;
        const caught = [
          ...[...board.backdrops].filter((card) => holds(box, card)),
          ...board.cardsIn(box),
        ];
        editor.select([...kept, ...caught.flatMap(({ id, shape }) => (shape.edge ? [] : id))]);
        host.invalidate();
      },
      end: (_, moved) => {
        if (!moved) this.wire = this.wireAt(corner)?.wire;
        this.marquee = undefined;
        host.invalidate();
      },
      cancel: () => {
        this.marquee = undefined;
        editor.select(before);
        host.invalidate();
      },
    });
  }
}

const GAP = 48;

/** Where a card is too tight between the ends of a wire, it and all that is to its right move over. */
export function makeRoom(
  board: Board,
  card: Pick<Card, 'x' | 'width'>,
  { source, target }: Wire,
): void {
  if (target.x < source.x) return;
  card.x = Math.max(card.x, source.x + source.width + GAP);
  const edge = target.x;
  const shift = card.x + card.width + GAP - target.x;
  for (const other of shift > 0 ? board.cards.values() : [])
    if (other !== card && other.x >= edge) other.x += shift;
}
