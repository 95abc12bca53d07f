// What dragging a wire does, as a flow of Rete's connection plugin.

import type { SocketData } from 'rete-connection-plugin';
import { formatAddress, sameAddress } from '../../document/address.ts';
import type { Item } from '../../document/types.ts';
import { linkFault } from '../../kit/conversions.ts';
import type { Port } from '../../kit/ports.ts';
import { layoutOf } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { named, t } from '../locale.svelte.ts';
import { colorOf } from '../node-styles.ts';
import { askForNode } from './adding.ts';
import type { Board } from './board.svelte.ts';
import {
  CARD_WIDTH,
  rowAt,
  socketOffset,
  stubAt,
  type Card,
  type Point,
  type Wire,
} from '../../commands/layout/card.ts';
import type { BoardPicture } from './paint.ts';
import { askForPair, linkCommand, pairsInto, pairsWith, unlinkCommand } from './pairing.ts';
import type { Anchor, Pair } from './pairing.ts';
import type { Question } from './question.ts';

export interface WiringHost {
  /** Where the pointer is on the board, or nothing if it has left the schematic. */
  pointer(): Point | undefined;
  ask(question: Question): void;
}

export class Wiring {
  anchor = $state.raw<Anchor>();
  private socket?: SocketData;
  /** The wire that was pulled off its input. */
  private pulled?: Wire;

  constructor(
    private readonly editor: Editor,
    private readonly board: Board,
    private readonly host: WiringHost,
  ) {}

  getPickedSocket(): SocketData | undefined {
    return this.socket;
  }

  async pick({ socket, event }: { socket: SocketData; event: 'down' | 'up' }): Promise<void> {
    const card = this.board.cards.get(socket.nodeId);
    const port = card && layoutOf(card.item).ports.get(socket.key);
    if (!card || !port) this.cancel();
    else if (event === 'down') this.begin(socket, card, port);
    else if (socket.element === this.socket?.element) this.cancel();
    else this.land(card, port);
  }

  drop(): void {
    const point = this.host.pointer();
    const card = point && this.board.cardAt(point);
    if (card) return this.landAt(card, point);
    const { anchor, pulled } = this;
    this.cancel();
    if (!anchor) return;
    const ask = (question: Question): void => this.host.ask(question);
    if (pulled) void this.editor.perform(t('Unlink'), [unlinkCommand(pulled)]);
    else if (point) ask(askForNode(this.editor, this.board, point, { anchor, ask }));
  }

  cancel(): void {
    this.anchor = this.socket = this.pulled = undefined;
  }

  /** Whether the dragged wire could end at a socket. */
  accepts(port: Port, side: SocketData['side']): boolean {
    const { anchor } = this;
    return !!anchor && anchor.drives === (side === 'input') && pairsWith(anchor, port).length > 0;
  }

  /** Why it could not end at the row under the pointer, or nothing. */
  refusalAt(point: Point): string | undefined {
    const { anchor } = this;
    const card = anchor && this.board.cardAt(point, 12);
    const port = card && card !== anchor.card && this.rowAt(card, point).port;
    if (!port || pairsWith(anchor, port).length) return undefined;
    return anchor.drives ? linkFault(anchor.port, port) : linkFault(port, anchor.port);
  }

  /** Links an anchor that was chosen without dragging from a socket. */
  landFrom(anchor: Anchor, card: Card, point?: Point): void {
    this.anchor = anchor;
    this.landAt(card, point);
  }

  draggedWire(): BoardPicture['draggedWire'] {
    const { anchor, pulled } = this;
    const card = anchor?.card;
    const point = this.host.pointer();
    if (!anchor || !card || !point) return undefined;
    const x = card.x + (anchor.drives ? CARD_WIDTH : 0);
    const held = { x, y: card.y + (pulled?.start ?? socketOffset(card, anchor.port.path)) };
    const ends = anchor.drives ? [held, point] : [point, held];
    return { ends, color: colorOf(anchor.port.type), replaces: pulled };
  }

  private begin(socket: SocketData, card: Card, port: Port): void {
    const drives = socket.side === 'output';
    // An input that takes many wires always starts another.
    const startsNew = drives || (port.spec.ordered && !port.spec.single);
    const address = { item: card.item.id, channel: port.path };
    const wire = startsNew ? undefined : card.wires.findLast(({ to }) => sameAddress(to, address));
    this.socket = socket;
    this.pulled = wire?.port && wire;
    this.anchor = wire?.port
      ? { item: wire.from.item, card: wire.source, port: wire.port, drives: true }
      : { item: card.item.id, card, port, drives };
  }

  /** The channel of the row at a point, and its item. For a stub, that is not the card's. */
  private rowAt(card: Card, point?: Point): { item: Item; port?: Port } {
    const address = point && stubAt(card, point)?.address;
    const item = this.editor.item(address?.item);
    if (address && item) return { item, port: layoutOf(item).ports.get(address.channel) };
    return { item: card.item, port: point && rowAt(card, point) };
  }

  private landAt(card: Card, point?: Point): void {
    const { item, port } = this.rowAt(card, point);
    this.land(card, port, true, item);
  }

  /** A wire that is dropped near a channel that cannot take it is offered all those that can. */
  private land(card: Card, port: Port | undefined, isRough = false, item = card.item): void {
    const { anchor, pulled } = this;
    this.cancel();
    if (!anchor || (card === anchor.card && (isRough || port === anchor.port))) return;
    if (pulled?.to.item === item.id && pulled.to.channel === port?.path) return;

    if (card.shape.edge && !port) {
      const values = {
        channel: formatAddress({ item: anchor.item, channel: anchor.port.path }),
        output: card.shape.edge === 'Outputs',
      };
      return void this.editor.run(t('Expose'), 'assembly.expose', values);
    }

    const link = (pair: Pair): void => {
      const commands = [
        ...(pulled ? [unlinkCommand(pulled)] : []),
        linkCommand(anchor, item.id, pair),
      ];
      void this.editor.perform(t('Link'), commands);
    };
    let pairs = port ? pairsWith(anchor, port) : [];
    if (!pairs.length && isRough) pairs = pairsInto(anchor, layoutOf(item));
    if (pairs.length > 1)
      this.host.ask(askForPair(anchor, pairs, this.host.pointer() ?? card, link));
    // With no pair that fits, the command refuses the link and says why.
    else if (pairs.length || port) link(pairs[0] ?? { held: anchor.port, other: port });
    else {
      const text = t(
        '“%1” has no channel that fits a wire of the type %2.',
        item.name,
        named(anchor.port.type),
      );
      this.editor.notices.show('error', text);
    }
  }
}
