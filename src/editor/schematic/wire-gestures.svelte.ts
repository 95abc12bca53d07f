// What is done to wires themselves: cutting them with a stroke, and leading them through points.

import { invoke } from '../../commands/syntax/parse.ts';
import { formatAddress, sameAddress } from '../../document/address.ts';
import type { Place } from '../../document/types.ts';
import type { Point, Wire } from '../../commands/layout/card.ts';
import { followDrag } from '../drag.ts';
import type { Editor } from '../editor.svelte.ts';
import { t } from '../locale.svelte.ts';
import type { Board } from './board.svelte.ts';
import { stopsOf, wiresAcross, type WireHit } from './curve.ts';
import type { GestureHost } from './gestures.svelte.ts';
import { unlinkCommand } from './pairing.ts';

const REROUTE_REACH = 9;

/** One of the points that a wire is led through. */
export interface ReroutePoint {
  readonly wire: Wire;
  readonly index: number;
}

export class WireGestures {
  /** Whether the next drag cuts. */
  isCutting = $state(false);
  stroke?: { readonly points: Point[]; readonly crossed: Set<Wire> };

  constructor(
    private readonly editor: Editor,
    private readonly board: Board,
    private readonly host: GestureHost,
  ) {}

  cut(event: PointerEvent): void {
    const { host, board } = this;
    const points = [host.pointOf(event)];
    const crossed = new Set<Wire>();
    this.stroke = { points, crossed };
    followDrag(event, {
      move(current) {
        const point = host.pointOf(current);
        for (const wire of wiresAcross(board.cards.values(), points[points.length - 1], point))
          crossed.add(wire);
        points.push(point);
        host.invalidate();
      },
      end: () => {
        this.endStroke();
        if (crossed.size) void this.editor.perform(t('Cut wires'), [...crossed].map(unlinkCommand));
      },
      cancel: () => this.endStroke(),
    });
  }

  private endStroke(): void {
    this.stroke = undefined;
    this.isCutting = false;
    this.host.invalidate();
  }

  reroutePointAt({ x, y }: Point): ReroutePoint | undefined {
    const isNear = (stop: Point): boolean =>
      Math.hypot(stop.x - x, stop.y - y) < REROUTE_REACH / this.host.zoom;
    for (const card of this.board.cards.values()) {
      for (const wire of card.wires) {
        const index = wire.via.length ? stopsOf(wire).slice(1, -1).findIndex(isNear) : -1;
        if (index >= 0) return { wire, index };
      }
    }
    return undefined;
  }

  addReroutePoint({ wire, span }: WireHit, point: Point): void {
    this.route(wire, wire.via.toSpliced(span, 0, placeIn(wire, point)));
  }

  removeReroutePoint({ wire, index }: ReroutePoint): void {
    this.route(wire, wire.via.toSpliced(index, 1));
  }

  dragReroutePoint(event: PointerEvent, { wire, index }: ReroutePoint): void {
    const start = wire.via;
    const show = (via: readonly Place[]): void => {
      for (const own of [wire, ...wire.target.wires])
        if (sameAddress(own.to, wire.to)) own.via = via;
      this.host.invalidate();
    };
    followDrag(event, {
      move: (current) => show(start.with(index, placeIn(wire, this.host.pointOf(current)))),
      end: (_, moved) => moved && this.route(wire, wire.via),
      cancel: () => show(start),
    });
  }

  route({ to }: Wire, via: readonly Place[]): void {
    const command = invoke('schematic.route', { channel: formatAddress(to), points: via.flat() });
    void this.editor.perform(t('Reroute'), [...this.board.placements(), command]);
  }
}

const placeIn = ({ target }: Wire, { x, y }: Point): Place => [
  Math.round(x - target.x),
  Math.round(y - target.y),
];
