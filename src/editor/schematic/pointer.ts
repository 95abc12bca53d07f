// Which gesture a press, a click or a rest of the pointer on the board is.

import { typeOf } from '../../kit/registry.ts';
import type { Actions } from '../commands/actions.svelte.ts';
import { followDrag, startsPan } from '../drag.ts';
import { askAboutWire, askForCommand } from './offers.ts';
import type { SchematicView } from './view.svelte.ts';

const CONTROLS = 'input, select, button, textarea';
const HOVER_DELAY = 250;

export class Pointer {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly actions: Actions,
    private readonly schematic: SchematicView,
  ) {}

  /** It runs before Rete's listeners, so that a node's own drag never starts. */
  press(event: PointerEvent): void {
    const { schematic } = this;
    const { wires, gestures, board, editor } = schematic;
    const target = event.target as Element;
    const card = board.cards.get(target.closest('article')?.dataset.item ?? '');
    const reroute = !card && event.button === 0 && wires.reroutePointAt(schematic.pointOf(event));
    this.leave();
    if (!event.isPrimary) schematic.wiring.cancel();
    else if (wires.isCutting || (event.button === 2 && event.ctrlKey)) wires.cut(event);
    else if (reroute) wires.dragReroutePoint(event, reroute);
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
    const { schematic } = this;
    const { wires, gestures, board, editor } = schematic;
    const point = schematic.pointOf(event);
    const card = board.cardAt(point);
    if (card) {
      if (!typeOf(card.item)?.isContainer || (event.target as Element).closest(CONTROLS)) return;
      return card.shape.edge ? editor.location.leave() : editor.location.enter(card.id);
    }
    const reroute = wires.reroutePointAt(point);
    const hit = board.workspace === undefined && gestures.wireAt(point);
    if (reroute) wires.removeReroutePoint(reroute);
    else if (hit && !hit.wire.isCrossing) wires.addReroutePoint(hit, point);
    else if (!hit) schematic.offerNodes(point);
  }

  move(event: PointerEvent): void {
    const { schematic } = this;
    const { wiring, gestures, board } = schematic;
    const at = schematic.pointOf(event);
    clearTimeout(this.timer);
    if (wiring.anchor) {
      const text = wiring.refusalAt(at);
      schematic.tip = text ? { at, text, isRefusal: true } : undefined;
    } else if (!event.buttons) {
      const showTip = (): void => {
        const wire = board.cardAt(at) || schematic.question ? undefined : gestures.wireAt(at)?.wire;
        schematic.tip = wire && { at, wire };
      };
      if (schematic.tip) showTip();
      else this.timer = setTimeout(showTip, HOVER_DELAY);
      const { style } = event.currentTarget as HTMLElement;
      if (gestures.cornerAt(at)) style.cursor = 'nwse-resize';
      else style.cursor = gestures.backdropAt(at) ? 'grab' : '';
    }
  }

  leave(): void {
    clearTimeout(this.timer);
    this.schematic.tip = undefined;
  }

  private offer(event: PointerEvent): void {
    const { schematic } = this;
    const { editor, board, gestures } = schematic;
    const point = schematic.pointOf(event);
    const card = board.cardAt(point) ?? gestures.backdropAt(point);
    const hit = gestures.wireAt(point);
    if (card?.shape.edge) return;
    if (card && !editor.selection.has(card.id)) editor.select([card.id]);
    if (card) schematic.ask(askForCommand(this.actions, point));
    else if (hit) schematic.ask(askAboutWire(schematic, hit, point));
    else schematic.offerNodes(point);
  }
}
