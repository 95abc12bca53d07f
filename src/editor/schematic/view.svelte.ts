// The schematic's parts, put together: it keeps the canvas and the mounted nodes in step with the view.

import type { Component } from 'svelte';
import type { Area } from 'rete-area-plugin';
import type { Editor } from '../editor.svelte.ts';
import { followsPointer, releaseFocus } from '../focus.ts';
import { DeferredEffect } from '../reactivity.svelte.ts';
import { askForNode } from './adding.ts';
import { Board } from './board.svelte.ts';
import {
  boundsOf,
  boxAt,
  grown,
  isSupply,
  overlaps,
  type Box,
  type Point,
  type Wire,
} from '../../commands/layout/card.ts';
import { Gestures } from './gestures.svelte.ts';
import { ReteHost } from './rete.ts';
import { enableNavigation, framing } from './navigation.ts';
import { paint } from './paint.ts';
import type { Question } from './question.ts';
import { WireGestures } from './wire-gestures.svelte.ts';
import { Wiring } from './wiring.svelte.ts';

/** Further out, or with more on screen, cards are drawn as boxes. */
const DETAIL_ZOOM = 0.35;
const DETAIL_COUNT = 250;
/** A view that the editor chooses keeps text readable, even if not everything then fits. */
const READABLE_ZOOM = 0.72;

/** The first node that a command adds is laid out at the origin. */
const CLEAR_OF_TOOLS = { x: 30, y: 56, k: 1 };

export class SchematicView {
  question = $state.raw<Question>();
  /** What is said beside the pointer: a text, or the value on a wire. */
  tip = $state.raw<{ at: Point; text?: string; isRefusal?: boolean; wire?: Wire }>();
  /** The part of the board that was last drawn. */
  drawn = $state.raw<Box>();
  readonly board: Board;
  readonly wiring: Wiring;
  readonly gestures: Gestures;
  readonly wires: WireGestures;
  readonly rete: ReteHost;
  private readonly area: Area;
  private readonly drawing = new DeferredEffect(() => this.draw());
  private readonly resizing = new ResizeObserver(() => this.drawing.run());

  constructor(
    readonly editor: Editor,
    private readonly container: HTMLElement,
    private readonly canvas: HTMLCanvasElement,
    NodeCard: Component<{ host: () => SchematicView; id: string }>,
  ) {
    this.board = new Board(editor);
    this.wiring = new Wiring(editor, this.board, this);
    this.gestures = new Gestures(editor, this.board, this);
    this.wires = new WireGestures(editor, this.board, this);
    this.rete = new ReteHost(container, this.wiring, ({ id }) => ({
      component: NodeCard,
      props: { host: () => this, id },
    }));
    this.area = this.rete.plugin.area;
    enableNavigation(this.area);
    this.rete.plugin.addPipe((signal) => {
      if (signal.type === 'translated' || signal.type === 'zoomed') {
        if (this.isMain) editor.saveView({ schematic: { ...this.area.transform } });
        this.question = this.tip = undefined;
        this.invalidate();
      } else if (signal.type === 'pointermove' && this.wiring.anchor) this.invalidate();
      return signal;
    });
    if (editor.view.schematic && this.isMain) this.setTransform(editor.view.schematic);
    else if (this.board.cards.size) this.present(this.board.cards.keys());
    else this.setTransform(CLEAR_OF_TOOLS);
    this.resizing.observe(container);
  }

  private get isMain(): boolean {
    return this.board.level === undefined && this.board.workspace === undefined;
  }

  get zoom(): number {
    return this.area.transform.k;
  }

  /** The part of the board that is on screen. */
  get view(): Box {
    const { x, y, k } = this.area.transform;
    const { clientWidth, clientHeight } = this.container;
    return { x: -x / k, y: -y / k, width: clientWidth / k, height: clientHeight / k };
  }

  get middle(): Point {
    const { x, y, width, height } = this.view;
    return { x: x + width / 2, y: y + height / 2 };
  }

  /** The top left corner of the view, below its tools. */
  get corner(): Point {
    return { x: this.view.x + 8 / this.zoom, y: this.view.y + 44 / this.zoom };
  }

  pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.container.getBoundingClientRect();
    const { x, y, k } = this.area.transform;
    return { x: (clientX - left - x) / k, y: (clientY - top - y) / k };
  }

  clientPointOf(point: Point): Point {
    const { left, top } = this.container.getBoundingClientRect();
    const { x, y, k } = this.area.transform;
    return { x: left + x + point.x * k, y: top + y + point.y * k };
  }

  pointer(): Point | undefined {
    return overlaps(boxAt(this.area.pointer), this.view) ? this.area.pointer : undefined;
  }

  /** For a key that is pressed while the pointer is over a free part of the board. */
  pointerAtRest(): Point | undefined {
    const point = followsPointer() && this.container.matches(':hover') ? this.pointer() : undefined;
    return point && !this.board.cardAt(point) ? point : undefined;
  }

  ask(question: Question): void {
    this.question = question;
  }

  /** Without a point, the node goes where there is room. */
  offerNodes(at: Point = this.freePoint()): void {
    this.ask(askForNode(this.editor, this.board, at));
  }

  centre({ x, y }: Point, k = this.zoom): void {
    const { clientWidth, clientHeight } = this.container;
    this.setTransform({ k, x: clientWidth / 2 - x * k, y: clientHeight / 2 - y * k });
  }

  /** Where pasted nodes go. */
  dropPoint(): Point {
    const { x, y } = this.pointerAtRest() ?? this.freePoint();
    return { x: Math.round(x), y: Math.round(y) };
  }

  /** Brings cards into view; all of them, if none is named. */
  frame(ids: Iterable<string>): void {
    this.board.update();
    const box = boundsOf(this.board.cardsOf(ids)) ?? boundsOf(this.board.cards.values());
    if (box) this.setTransform(framing(box, this.container));
  }

  /** Frames new cards at a readable zoom. If they do not fit, it leaves out those that only supply a value. */
  present(ids: Iterable<string>): void {
    this.board.update();
    const cards = this.board.cardsOf(ids);
    const all = boundsOf(cards);
    const fits = all && all.height * READABLE_ZOOM < this.container.clientHeight - 50;
    const box = fits ? all : (boundsOf(cards.filter((card) => !isSupply(card))) ?? all);
    if (box) this.setTransform(framing(box, this.container, READABLE_ZOOM));
  }

  /** Pans to a card that is out of sight, or just enough for one that is cut off, unless a button is held down. */
  reveal(id: string): void {
    this.board.update();
    const card = this.board.cards.get(id);
    if (!card || this.question) return;
    const { x, y, width, height } = this.view;
    const k = this.zoom;
    if (overlaps(card, grown(this.view, -20))) {
      const within = (start: number, size: number, low: number, length: number): number => {
        if (low + length > start + size) return Math.min(low + length - size + 12, low);
        return low < start ? low - 12 : start;
      };
      if (!this.container.matches(':active'))
        this.setTransform({
          k,
          x: -k * within(x, width, card.x, card.width),
          y: -k * within(y, height, card.y, card.height),
        });
      return;
    }
    const top = Math.max(20, (height - card.height) / 2);
    this.setTransform({ k, x: ((width - card.width) / 2 - card.x) * k, y: (top - card.y) * k });
  }

  /** For what gestures change, which is not reactive. */
  invalidate(): void {
    this.drawing.schedule();
  }

  dispose(): void {
    this.drawing.dispose();
    this.resizing.disconnect();
    this.rete.dispose();
    this.board.dispose();
  }

  private setTransform({ x, y, k }: Area['transform']): void {
    Object.assign(this.area.transform, { x, y, k });
    void this.area.translate(x, y);
  }

  private freePoint(): Point {
    const { x, y, width, height } = this.view;
    const near = this.board.cardsIn(this.view);
    for (let top = y + 70 / this.zoom; top < y + height - 100; top += 40) {
      for (let left = x + 40; left < x + width - 260; left += 40) {
        const room = { x: left - 20, y: top - 30, width: 500, height: 190 };
        if (!near.some((card) => overlaps(card, room))) return { x: left, y: top };
      }
    }
    return { x: x + width / 3, y: y + height / 3 };
  }

  private draw(): void {
    const { board, rete, editor, view, zoom } = this;
    board.update();
    this.drawn = view;
    const visible = board.cardsIn(grown(view, 12));
    const detailed = zoom >= DETAIL_ZOOM && visible.length <= DETAIL_COUNT ? visible : [];
    // A field commits its text before its card goes out of sight.
    const typedInto = document.activeElement?.closest('article')?.dataset.item;
    if (typedInto !== undefined && !detailed.some(({ id }) => id === typedInto)) releaseFocus();
    if (!rete.show(detailed)) this.invalidate();
    paint(this.canvas, {
      view,
      zoom,
      cards: board.cards.values(),
      backdrops: board.backdrops,
      varies: ({ from, port }) => !!port && editor.varies(from.item, port),
      stroke: this.wires.stroke,
      boxes: visible.filter(({ id }) => !rete.mounted.has(id)),
      selection: editor.selection,
      faulty: editor.diagnostics,
      visible,
      trace: editor.insight.trace,
      costs: editor.insight.costs,
      pickedWire: this.gestures.insertionTarget ?? this.tip?.wire ?? this.gestures.pickedWire,
      draggedWire: this.wiring.draggedWire(),
      marquee: this.gestures.marquee,
    });
  }
}
