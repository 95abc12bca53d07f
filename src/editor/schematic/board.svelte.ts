// The schematic's picture of one level or one workspace of the document: a card for each item there, and the wires
// between them. An edit reshapes only the cards that it touches. No card covers another: one that would is shown
// further down, and goes back when there is room again.

import { invoke, type Invocation } from '../../commands/syntax/parse.ts';
import type { Change, Store } from '../../document/store.ts';
import { inOrder, type Item } from '../../document/types.ts';
import { typeOf } from '../../kit/registry.ts';
import { arrange } from '../../commands/layout/arrange.ts';
import {
  boundsOf,
  boxAt,
  CARD_WIDTH,
  createCard,
  edgeId,
  EDGES,
  grown,
  overlaps,
  placeOf,
  shapeOf,
  wiresInto,
  withStubs,
  type Box,
  type Card,
  type Edge,
  type Point,
  type Stub,
} from '../../commands/layout/card.ts';
import {
  crossingsAt,
  levelOf,
  stubsOf,
  wireOf,
  type Crossing,
} from '../../commands/layout/crossings.ts';
import { pushesApart, shiftToRoom } from '../../commands/layout/room.ts';
import type { Editor } from '../editor.svelte.ts';
import { Observed } from '../reactivity.svelte.ts';

const GAP_BELOW = 60;
const GAP_BESIDE = 80;

export class Board {
  private readonly byId = new Map<string, Card>();
  private readonly observed = new Observed<ReadonlyMap<string, Card>>(this.byId);
  /** Those of the cards that lie behind the others. */
  readonly backdrops = new Set<Card>();
  readonly dispose: () => void;
  /** The assembly that it shows the inside of. */
  readonly level: string | undefined;
  readonly workspace: string | undefined;
  /** Items that were added while a workspace was shown. They join it with the next placements. */
  private readonly addedItems = new Set<string>();
  private readonly store: Store;
  private readonly stale: Set<string>;
  private readonly places: Map<string, readonly [number, number]>;
  /** The links that cross an assembly's border, by the card that they end at. A workspace has none. */
  private crossings = new Map<string, Crossing[]>();
  private stubs = new Map<string, Stub[]>();
  private areCrossingsStale = true;
  /** How far below their places cards are shown. */
  private readonly pushes = new Map<string, number>();
  private haveBoxesChanged = true;

  constructor(private readonly editor: Editor) {
    this.store = editor.composed;
    this.level = editor.location.level;
    this.workspace = editor.location.workspace;
    this.stale = new Set(
      this.level === undefined
        ? this.store.items.keys()
        : [this.level, ...this.store.memberIds(this.level)],
    );
    this.places = (this.workspace === undefined && editor.view.places) || new Map();
    this.dispose = this.store.observe((change) => this.note(change));
    this.update();
  }

  /** Its readers run again when cards have changed their shapes or wires. */
  get cards(): ReadonlyMap<string, Card> {
    return this.observed.current;
  }

  /** Catches up with the document. */
  update(): void {
    // This comes first, since it composes the pending edits and so marks cards as stale.
    const { items } = this.editor.composed;
    if (!this.stale.size) return;
    if (this.areCrossingsStale && this.workspace === undefined) this.findCrossings();
    const rewired = new Set(this.crossings.keys());
    const unplaced: Item[] = [];
    for (const id of this.stale) {
      const item = items.get(id);
      this.backdrops.delete(this.byId.get(id) as Card);
      if (item && this.shows(item)) {
        if (!this.reshape(item)) unplaced.push(item);
      } else if (this.byId.delete(id)) this.haveBoxesChanged = true;
      rewired.add(id);
      for (const reader of this.store.readerIds(id)) rewired.add(reader);
    }
    this.stale.clear();
    this.rewire(rewired);
    if (unplaced.length) this.place(this.cardsOf(inOrder(unplaced).map(({ id }) => id)));
    if (this.shapeEdges()) this.rewire(this.byId.keys());
    if (this.haveBoxesChanged) this.pushApart();
    this.observed.notify();
  }

  /** Shows or hides a vector's components, or `EVERY_CHANNEL`. */
  toggle(card: Card, path: string): void {
    const unfolded = new Set(card.shape.unfolded);
    if (!unfolded.delete(path)) unfolded.add(path);
    card.shape = { ...card.shape, unfolded };
    this.stale.add(card.item.id);
    this.update();
  }

  /** Puts an assembly's Inputs and Outputs back on either side of its members. */
  resetEdges(): void {
    if (this.level === undefined) return;
    this.update();
    for (const edge of EDGES) {
      const id = edgeId(edge, this.level);
      this.places.delete(id);
      this.pushes.delete(id);
      Object.assign(this.byId.get(id) ?? {}, this.besideMembers(edge));
    }
    this.pushApart();
    this.observed.notify();
  }

  /** Without the backdrops. */
  cardsIn(box: Box): Card[] {
    const found: Card[] = [];
    for (const card of this.byId.values())
      if (overlaps(card, box) && card.shape.sketch !== 'backdrop') found.push(card);
    return found;
  }

  /** Selected cards lie on top. */
  cardAt(point: Point, margin = 0): Card | undefined {
    const found = this.cardsIn(grown(boxAt(point), margin));
    return found.findLast(({ id }) => this.editor.selection.has(id)) ?? found.at(-1);
  }

  cardsOf(ids: Iterable<string>): Card[] {
    return [...ids].flatMap((id) => this.byId.get(id) ?? []);
  }

  /** How far some cards must move together to cover none of the others. */
  shiftToRoom(cards: readonly Card[]): Point {
    const moved = new Set(cards);
    const nodes = this.nodes();
    return shiftToRoom(
      nodes.filter((card) => moved.has(card)),
      nodes.filter((card) => !moved.has(card)),
    );
  }

  /**
   * The commands that write every card's place into the document. That includes the cards that were
   * laid out automatically, so that a saved file looks as its author saw it. `held` are those that the user has moved.
   */
  placements(held?: ReadonlySet<Card>): Invocation[] {
    const commands: Invocation[] = [];
    this.pushes.clear();
    this.pushApart();
    this.pushes.clear();
    const { workspace } = this;
    for (const card of this.byId.values()) {
      const { id, x, y, item } = card;
      if (id !== item.id) this.places.set(id, [x, y]);
      const place = placeOf(item, workspace);
      if (id !== item.id || (place?.[0] === x && place[1] === y)) continue;
      const incidental = held?.has(card) ? undefined : true;
      commands.push(invoke('schematic.move', { item: id, x, y, workspace, incidental }));
    }
    return commands;
  }

  private note({ kind, key, before, after }: Change): void {
    if (kind !== 'item') return;
    this.stale.add(key);
    if (this.workspace !== undefined && !before && after?.assembly === undefined)
      this.addedItems.add(key);
    if (after?.workspaces?.has(this.workspace ?? '')) this.addedItems.delete(key);
    if (before?.assembly !== after?.assembly)
      for (const reader of this.store.readerIds(key)) this.stale.add(reader);
    else if (before?.links === after?.links && before?.userChannels === after?.userChannels) return;
    this.areCrossingsStale = true;
    for (const sources of [...(before?.links.values() ?? []), ...(after?.links.values() ?? [])]) {
      for (const { item } of sources) this.stale.add(item);
    }
  }

  private shows(item: Item): boolean {
    const type = typeOf(item);
    const isWired = (): boolean =>
      item.links.size > 0 || [...this.store.readerIds(item.id)].length > 0;
    if (type?.hasNoNode && !isWired()) return false;
    if (this.workspace !== undefined)
      return this.addedItems.has(item.id) || !!placeOf(item, this.workspace);
    // What was sketched for a workspace means nothing outside it.
    if (type?.sketch && item.workspaces?.size && !item.position && !isWired()) return false;
    return levelOf(this.store, item.id) === this.level;
  }

  private nodes(): Card[] {
    return [...this.byId.values()].filter((card) => !this.backdrops.has(card));
  }

  /** Finds the links that cross an assembly's border. Cards that had or now have one become stale. */
  private findCrossings(): void {
    const markStale = (): void => {
      for (const id of [...this.crossings.keys(), ...this.stubs.keys()])
        if (this.store.items.has(id)) this.stale.add(id);
    };
    markStale();
    const found = crossingsAt(this.store, this.level);
    this.stubs = stubsOf(found);
    this.crossings = new Map(found.map(({ target }) => [target.card, []]));
    for (const crossing of found) this.crossings.get(crossing.target.card)?.push(crossing);
    this.areCrossingsStale = false;
    markStale();
  }

  private rewire(ids: Iterable<string>): void {
    for (const card of this.cardsOf(ids)) {
      const crossings = this.crossings.get(card.id) ?? [];
      card.wires = [
        ...wiresInto(card, (id) => this.cardOf(id), this.workspace === undefined),
        ...crossings.flatMap((crossing) => wireOf(this.store, crossing, this.byId) ?? []),
      ];
    }
  }

  private pushApart(): void {
    const nodes = this.nodes();
    for (const card of nodes) card.y -= this.pushes.get(card.id) ?? 0;
    this.pushes.clear();
    for (const [card, push] of pushesApart(nodes)) {
      card.y += push;
      this.pushes.set(card.id, push);
    }
    this.haveBoxesChanged = false;
  }

  /** Shapes an assembly's Inputs and Outputs cards. Says whether an assembly is shown. */
  private shapeEdges(): boolean {
    const item = this.store.items.get(this.level ?? '');
    if (!item) return false;
    for (const edge of EDGES) {
      const id = edgeId(edge, this.level);
      const old = this.byId.get(id);
      const shape = withStubs(
        shapeOf(this.store, item, old?.shape.unfolded, edge),
        this.stubs.get(id),
      );
      this.haveBoxesChanged ||= old?.height !== shape.height;
      if (old) Object.assign(old, { item, shape, height: shape.height });
      else {
        const { x, y } = this.besideMembers(edge);
        this.byId.set(id, createCard(this.places.get(id) ?? [x, y], item, shape, id));
      }
    }
    return true;
  }

  /** Level with the top of the members, as they lie before they are pushed apart. */
  private besideMembers(edge: Edge): Point {
    const members = [...this.byId.values()]
      .filter(({ shape }) => !shape.edge)
      .map((card) => ({ ...card, y: card.y - (this.pushes.get(card.id) ?? 0) }));
    const { x, y, width } = boundsOf(members) ?? { x: 0, y: 0, width: CARD_WIDTH };
    return { x: edge === 'Inputs' ? x - CARD_WIDTH - GAP_BESIDE : x + width + GAP_BESIDE, y };
  }

  /** The card that a wire starts from. In a workspace, an assembly stands for its members that are not there. */
  private cardOf(id: string | undefined): Card | undefined {
    if (id === undefined) return undefined;
    const own = this.byId.get(id === this.level ? edgeId('Inputs', id) : id);
    return this.workspace === undefined ? own : (own ?? this.cardOf(levelOf(this.store, id)));
  }

  /** Says whether the card has a place. */
  private reshape(item: Item): boolean {
    const { id } = item;
    const old = this.byId.get(id);
    const shape = withStubs(shapeOf(this.store, item, old?.shape.unfolded), this.stubs.get(id));
    const place = placeOf(item, this.workspace) ?? this.places.get(id);
    const fresh = createCard(place ?? [0, 0], item, shape);
    if (!old || !place) this.pushes.delete(id);
    fresh.y += this.pushes.get(id) ?? 0;
    this.haveBoxesChanged ||=
      old?.x !== fresh.x || old.y !== fresh.y || old.height !== fresh.height;
    const card = old ? Object.assign(old, fresh) : fresh;
    this.byId.set(id, card);
    if (shape.sketch === 'backdrop') this.backdrops.add(card);
    return place !== undefined;
  }

  /** New cards go below all the others. */
  private place(cards: Card[]): void {
    const fresh = new Set(cards);
    const taken = boundsOf([...this.byId.values()].filter((card) => !fresh.has(card)));
    arrange(cards, taken ? { x: taken.x, y: taken.y + taken.height + GAP_BELOW } : { x: 0, y: 0 });
    for (const { id, x, y } of cards) this.places.set(id, [x, y]);
    if (this.workspace === undefined) this.editor.saveView({ places: this.places });
  }
}
