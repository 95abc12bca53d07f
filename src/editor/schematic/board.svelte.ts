// The schematic's picture of one level of the document: a card for each item there, and the wires
// between them. An edit reshapes only the cards that it touches.

import { invoke, type Invocation } from '../../commands/parse.ts';
import type { Change, Store } from '../../document/store.ts';
import { inOrder, type Item } from '../../document/types.ts';
import { layoutOf, typeOf } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { colorOf } from '../looks.ts';
import { arrange } from './arrange.ts';
import { boundsOf, boxAt, CARD_WIDTH, grown, heightOf, overlaps, shapeOf } from './card.ts';
import {
  EDGES,
  socketOffset,
  type Edge,
  type Box,
  type Card,
  type Point,
  type Wire,
} from './card.ts';

const [GAP_BELOW, GAP_BESIDE] = [60, 80];

export class Board {
  readonly cards = new Map<string, Card>();
  /** Rises when cards have changed their shapes or wires. */
  version = $state(0);
  readonly dispose: () => void;
  /** The assembly that it shows the inside of. */
  readonly level: string | undefined;
  private readonly store: Store;
  private readonly stale: Set<string>;
  private readonly places: Map<string, readonly [number, number]>;

  constructor(private readonly editor: Editor) {
    this.store = editor.scene.composed;
    this.level = editor.level;
    this.stale = new Set(
      this.level === undefined
        ? this.store.items.keys()
        : [this.level, ...this.store.memberIds(this.level)],
    );
    this.places = editor.view.places ?? new Map();
    this.dispose = this.store.observe((change) => this.note(change));
    this.update();
  }

  /** Catches up with the document. */
  update(): void {
    void this.editor.scene.composed;
    if (!this.stale.size) return;
    const [rewired, unplaced] = [new Set<string>(), [] as Item[]];
    for (const id of this.stale) {
      const item = this.store.items.get(id);
      if (!item || !this.shows(item)) this.cards.delete(id);
      else if (!this.reshape(item)) unplaced.push(item);
      rewired.add(id);
      for (const reader of this.store.readerIds(id)) rewired.add(reader);
    }
    this.stale.clear();
    const rewire = (ids: Iterable<string>): void => {
      for (const card of this.cardsOf(ids)) card.wires = this.wiresInto(card);
    };
    rewire(rewired);
    if (unplaced.length) this.place(this.cardsOf(inOrder(unplaced).map(({ id }) => id)));
    if (this.shapeEdges()) rewire(this.cards.keys());
    this.version++;
  }

  /** Shows or hides a vector's components, or `EVERY_CHANNEL`. */
  toggle(card: Card, path: string): void {
    const unfolded = new Set(card.shape.unfolded);
    if (!unfolded.delete(path)) unfolded.add(path);
    card.shape = { ...card.shape, unfolded };
    this.stale.add(card.item.id);
    this.update();
  }

  cardsIn(box: Box): Card[] {
    const found: Card[] = [];
    for (const card of this.cards.values()) if (overlaps(card, box)) found.push(card);
    return found;
  }

  /** Selected cards lie on top. */
  cardAt(point: Point, margin = 0): Card | undefined {
    const found = this.cardsIn(grown(boxAt(point), margin));
    return found.findLast(({ id }) => this.editor.selection.has(id)) ?? found.at(-1);
  }

  cardsOf(ids: Iterable<string>): Card[] {
    return [...ids].flatMap((id) => this.cards.get(id) ?? []);
  }

  /**
   * The commands that write every card's place into the document. That includes the cards that were
   * laid out automatically, so that a saved file looks as its author saw it.
   */
  placements(): Invocation[] {
    const commands: Invocation[] = [];
    for (const { id, x, y, item } of this.cards.values()) {
      if (id !== item.id) this.places.set(id, [x, y]);
      if (id !== item.id || (item.position?.[0] === x && item.position[1] === y)) continue;
      commands.push(invoke('schematic.move', { item: id, x, y }));
    }
    return commands;
  }

  private note({ kind, key, before, after }: Change): void {
    if (kind !== 'item') return;
    this.stale.add(key);
    if (before?.links === after?.links) return;
    for (const sources of [...(before?.links.values() ?? []), ...(after?.links.values() ?? [])]) {
      for (const { item } of sources) this.stale.add(item);
    }
  }

  /** A member of an assembly that a damaged file lacks shows at the top. */
  private shows(item: Item): boolean {
    const level = this.store.items.has(item.assembly ?? '') ? item.assembly : undefined;
    return level === this.level && !typeOf(item)?.hasNoNode;
  }

  private edgeId(edge: Edge): string {
    return `\u0001${edge} ${this.level}`;
  }

  /** They start out on either side of the members. Says whether there are any. */
  private shapeEdges(): boolean {
    const item = this.store.items.get(this.level ?? '');
    if (!item) return false;
    const members = boundsOf([...this.cards.values()].filter(({ shape }) => !shape.edge)) ?? {
      x: 0,
      y: 0,
      width: CARD_WIDTH,
    };
    for (const edge of EDGES) {
      const id = this.edgeId(edge);
      const old = this.cards.get(id);
      const shape = shapeOf(this.store, item, old?.shape.unfolded, edge);
      const beside =
        edge === 'Inputs'
          ? members.x - CARD_WIDTH - GAP_BESIDE
          : members.x + members.width + GAP_BESIDE;
      const [x, y] = this.places.get(id) ?? [beside, members.y];
      if (old) Object.assign(old, { item, shape, height: heightOf(shape) });
      else
        this.cards.set(id, {
          id,
          x,
          y,
          width: CARD_WIDTH,
          height: heightOf(shape),
          item,
          shape,
          wires: [],
        });
    }
    return true;
  }

  /** The card that a wire starts from: its item's, or that of the assembly here that holds the item. */
  private cardOf(id: string | undefined): Card | undefined {
    if (id === undefined) return undefined;
    return (
      this.cards.get(id === this.level ? this.edgeId('Inputs') : id) ??
      this.cardOf(this.store.items.get(id)?.assembly)
    );
  }

  /** Says whether the card has a place. */
  private reshape(item: Item): boolean {
    const { id } = item;
    const old = this.cards.get(id);
    const shape = shapeOf(this.store, item, old?.shape.unfolded);
    const place = item.position ?? this.places.get(id);
    const [x, y] = place ?? [0, 0];
    const fresh = { id, x, y, width: CARD_WIDTH, height: heightOf(shape), item, shape, wires: [] };
    if (old) Object.assign(old, fresh);
    else this.cards.set(id, fresh);
    return place !== undefined;
  }

  private wiresInto(target: Card): Wire[] {
    const { item, shape } = target;
    const endsHere = (path: string): boolean =>
      shape.edge !== 'Inputs' && !layoutOf(item).ports.get(path)?.spec.leadsOut === !shape.edge;
    return [...item.links].flatMap(([channel, sources]) =>
      (endsHere(channel) ? sources : []).flatMap((from) => {
        const source = this.cardOf(from.item);
        if (!source) return [];
        const path = source.item.id === from.item ? from.channel : '';
        const color = colorOf(layoutOf(source.item).ports.get(path)?.type);
        const [start, end] = [socketOffset(source, path), socketOffset(target, channel)];
        return { from, to: { item: item.id, channel }, source, target, start, end, color };
      }),
    );
  }

  /** New cards go below all the others. */
  private place(cards: Card[]): void {
    const fresh = new Set(cards);
    const taken = boundsOf([...this.cards.values()].filter((card) => !fresh.has(card)));
    arrange(cards, taken ? { x: taken.x, y: taken.y + taken.height + GAP_BELOW } : { x: 0, y: 0 });
    for (const { id, x, y } of cards) this.places.set(id, [x, y]);
    this.editor.remember({ places: this.places });
  }
}
