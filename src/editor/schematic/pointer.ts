// Which gesture a press, a click or a rest of the pointer on the board is.

import { typeOf } from '../../kit/registry.ts';
import type { Desk } from '../desk.svelte.ts';
import { followDrag, startsPan } from '../drag.ts';
import { askAboutWire, askForCommand } from './offers.ts';
import type { Surface } from './surface.svelte.ts';

const CONTROLS = 'input, select, button, textarea';
const HOVER_DELAY = 250;

export class Pointer {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly desk: Desk,
    private readonly surface: Surface,
  ) {}

  /** It runs before Rete's listeners, so that a node's own drag never starts. */
  press(event: PointerEvent): void {
    const { surface } = this;
    const { wires, gestures, board, editor } = surface;
    const target = event.target as Element;
    const card = board.cards.get(target.closest('article')?.dataset.item ?? '');
    const knot = !card && event.button === 0 && wires.knotAt(surface.pointOf(event));
    this.leave();
    if (!event.isPrimary) surface.wiring.cancel();
    else if (wires.isArmed || (event.button === 2 && event.ctrlKey)) wires.cut(event);
    else if (knot) wires.dragKnot(event, knot);
    else if (startsPan(event)) {
      const onClick =
        event.button === 2
          ? () => this.offer(event)
          : () => event.pointerType === 'touch' && editor.select([]);
      return followDrag(event, { move: () => undefined, end: (_, moved) => moved || onClick() });
    } else if (target.closest('.socket')) {
      // A finger's events would stay with the socket that it came down on.
      return target.releasePointerCapture(event.pointerId);
    } else if (target.closest(CONTROLS)) return;
    else gestures.press(event, card);
    event.stopPropagation();
  }

  doubleClick(event: MouseEvent): void {
    const { surface } = this;
    const { wires, gestures, board, editor } = surface;
    const point = surface.pointOf(event);
    const card = board.cardAt(point);
    if (card) {
      if (!typeOf(card.item)?.isContainer || (event.target as Element).closest(CONTROLS)) return;
      return card.shape.edge ? editor.leave() : editor.enter(card.id);
    }
    const [knot, hit] = [
      wires.knotAt(point),
      board.workspace === undefined && gestures.wireAt(point),
    ];
    if (knot) wires.removeKnot(knot);
    else if (hit && !hit.wire.isCrossing) wires.addKnot(hit, point);
    else if (!hit) surface.offerNodes(point);
  }

  move(event: PointerEvent): void {
    const { surface } = this;
    const { wiring, gestures, board } = surface;
    const at = surface.pointOf(event);
    clearTimeout(this.timer);
    if (wiring.anchor) {
      const text = wiring.refusalAt(at);
      surface.tip = text ? { at, text, isRefusal: true } : undefined;
    } else if (!event.buttons) {
      const look = (): void => {
        const wire = board.cardAt(at) || surface.question ? undefined : gestures.wireAt(at)?.wire;
        surface.tip = wire && { at, wire };
      };
      if (surface.tip) look();
      else this.timer = setTimeout(look, HOVER_DELAY);
      (event.currentTarget as HTMLElement).style.cursor = gestures.cornerAt(at)
        ? 'nwse-resize'
        : gestures.backdropAt(at)
          ? 'grab'
          : '';
    }
  }

  leave(): void {
    clearTimeout(this.timer);
    this.surface.tip = undefined;
  }

  private offer(event: PointerEvent): void {
    const { surface } = this;
    const { editor, board, gestures } = surface;
    const point = surface.pointOf(event);
    const [card, hit] = [board.cardAt(point) ?? gestures.backdropAt(point), gestures.wireAt(point)];
    if (card?.shape.edge) return;
    if (card && !editor.selection.has(card.id)) editor.select([card.id]);
    if (card) surface.ask(askForCommand(this.desk, point));
    else if (hit) surface.ask(askAboutWire(surface, hit, point));
    else surface.offerNodes(point);
  }
}
