// The schematic's picture of one level or one workspace of the document: a card for each item there, and the wires
// between them. An edit reshapes only the cards that it touches.

import { invoke, type Invocation } from '../../commands/parse.ts';
import type { Change, Store } from '../../document/store.ts';
import { inOrder, type Item } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { arrange } from '../../layout/arrange.ts';
import {
  boundsOf,
  boxAt,
  CARD_WIDTH,
  createCard,
  EDGES,
  grown,
  overlaps,
} from '../../layout/card.ts';
import {
  placeOf,
  shapeOf,
  wiresInto,
  type Box,
  type Card,
  type Edge,
  type Point,
} from '../../layout/card.ts';
import type { Editor } from '../editor.svelte.ts';

const [GAP_BELOW, GAP_BESIDE] = [60, 80];

export class Board {
  readonly cards = new Map<string, Card>();
  /** Those of the cards that lie behind the others. */
  readonly backdrops = new Set<Card>();
  /** Rises when cards have changed their shapes or wires. */
  version = $state(0);
  readonly dispose: () => void;
  /** The assembly that it shows the inside of. */
  readonly level: string | undefined;
  readonly workspace: string | undefined;
  /** Items that were added while a workspace was shown. They join it with the next placements. */
  private readonly guests = new Set<string>();
  private readonly store: Store;
  private readonly stale: Set<string>;
  private readonly places: Map<string, readonly [number, number]>;

  constructor(private readonly editor: Editor) {
    this.store = editor.scene.composed;
    this.level = editor.level;
    this.workspace = editor.workspace;
    this.stale = new Set(
      this.level === undefined
        ? this.store.items.keys()
        : [this.level, ...this.store.memberIds(this.level)],
    );
    this.places = (this.workspace === undefined && editor.view.places) || new Map();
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
      this.backdrops.delete(this.cards.get(id) as Card);
      if (!item || !this.shows(item)) this.cards.delete(id);
      else if (!this.reshape(item)) unplaced.push(item);
      rewired.add(id);
      for (const reader of this.store.readerIds(id)) rewired.add(reader);
    }
    this.stale.clear();
    const rewire = (ids: Iterable<string>): void => {
      for (const card of this.cardsOf(ids))
        card.wires = wiresInto(card, (id) => this.cardOf(id), this.workspace === undefined);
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

  /** Without the backdrops. */
  cardsIn(box: Box): Card[] {
    const found: Card[] = [];
    for (const card of this.cards.values())
      if (overlaps(card, box) && card.shape.sketch !== 'backdrop') found.push(card);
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
      const place = placeOf(item, this.workspace);
      if (id !== item.id || (place?.[0] === x && place[1] === y)) continue;
      commands.push(invoke('schematic.move', { item: id, x, y, workspace: this.workspace }));
    }
    return commands;
  }

  private note({ kind, key, before, after }: Change): void {
    if (kind !== 'item') return;
    this.stale.add(key);
    if (this.workspace !== undefined && !before && after?.assembly === undefined)
      this.guests.add(key);
    if (after?.workspaces?.has(this.workspace ?? '')) this.guests.delete(key);
    if (before?.links === after?.links) return;
    for (const sources of [...(before?.links.values() ?? []), ...(after?.links.values() ?? [])]) {
      for (const { item } of sources) this.stale.add(item);
    }
  }

  /** A member of an assembly that a damaged file lacks shows at the top. */
  private shows(item: Item): boolean {
    if (typeOf(item)?.hasNoNode) return false;
    if (this.workspace !== undefined)
      return this.guests.has(item.id) || !!placeOf(item, this.workspace);
    // What was sketched for a workspace means nothing outside it.
    if (typeOf(item)?.sketch && item.workspaces?.size && !item.position) return false;
    const level = this.store.items.has(item.assembly ?? '') ? item.assembly : undefined;
    return level === this.level;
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
      if (old) Object.assign(old, { item, shape, height: shape.height });
      else this.cards.set(id, createCard([x, y], item, shape, id));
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
    const place = placeOf(item, this.workspace) ?? this.places.get(id);
    const fresh = createCard(place ?? [0, 0], item, shape);
    const card = old ? Object.assign(old, fresh) : fresh;
    this.cards.set(id, card);
    if (shape.sketch === 'backdrop') this.backdrops.add(card);
    return place !== undefined;
  }

  /** New cards go below all the others. */
  private place(cards: Card[]): void {
    const fresh = new Set(cards);
    const taken = boundsOf([...this.cards.values()].filter((card) => !fresh.has(card)));
    arrange(cards, taken ? { x: taken.x, y: taken.y + taken.height + GAP_BELOW } : { x: 0, y: 0 });
    for (const { id, x, y } of cards) this.places.set(id, [x, y]);
    if (this.workspace === undefined) this.editor.remember({ places: this.places });
  }
}
