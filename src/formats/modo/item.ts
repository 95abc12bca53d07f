// A Modo scene as its file holds it: items, their channels in each action layer, and the graphs between them.

import type { Key } from '../../document/types.ts';
import type { Cursor } from './cursor.ts';

/** A text may stand for a whole number, as `on` or `zxy` do. */
export type Plain = number | string;

export interface Setting {
  readonly value?: Plain;
  readonly keys?: readonly Key[];
  /** Whether the file only repeats the channel's default. */
  readonly isUnset?: boolean;
}

export type Layer = Map<string, Setting>;

export interface Action {
  readonly name: string;
  isActive: boolean;
}

export interface DeclaredChannel {
  readonly name: string;
  readonly type: string;
  /** The suffixes of its components, if it has any. */
  readonly parts: string;
  readonly initial: number;
  /** The names of whole numbers, and hints that start with `%` or `#`. */
  readonly hints: ReadonlyMap<string, number>;
}

export interface Link {
  readonly graph: string;
  readonly from: ModoItem;
  readonly to: ModoItem;
  /** Its place among the links that end where it does. */
  readonly rank: number;
  /** Empty, where that end is the item itself. */
  readonly fromChannel: string;
  readonly toChannel: string;
}

export interface MeshLayer {
  readonly name: string;
  readonly reference: number;
  readonly levels: number;
  /** Its points, polygons, maps and tags, still unread. */
  readonly chunks: Cursor[];
}

export interface ModoFile {
  /** LXOB for a scene, LXPR for a preset, LXPM for a mesh. */
  readonly kind: string;
  readonly items: ModoItem[];
  readonly wires: Link[];
  /** Wires that Modo makes by itself, which the file does not list. */
  readonly impliedWires: Link[];
  readonly actions: Action[];
  readonly layers: MeshLayer[];
  readonly polygonTags: string[];
  /** Links whose other end is not in the file. */
  readonly strays: Pick<Link, 'graph' | 'from' | 'fromChannel'>[];
  /** The kinds of chunk that were not understood. */
  readonly unread: Set<string>;
}

export const WIRES = 'chanLinks';
const TRUTHS: Readonly<Record<string, number>> = {
  on: 1,
  true: 1,
  yes: 1,
  off: 0,
  false: 0,
  no: 0,
};

/** A value as a number, or undefined for a text that stands for none. */
export function numberOf(value: Plain | undefined): number | undefined {
  if (typeof value === 'string' && Object.hasOwn(TRUTHS, value)) return TRUTHS[value];
  return value !== '' && Number.isFinite(Number(value)) ? Number(value) : undefined;
}

/** `pos` of `pos.X`. */
export const stemOf = (channel: string): string =>
  channel.at(-2) === '.' && 'XYZRGBAUVW'.includes(channel.slice(-1))
    ? channel.slice(0, -2)
    : channel;

export class ModoItem {
  /** What Modo shows for an item that has no name of its own. */
  shownName = '';
  ident = '';
  /** The scene that it is referenced from. */
  referenced?: string;
  readonly setup: Layer = new Map();
  scene?: Layer;
  edit?: Layer;
  actions?: Map<Action, Layer>;
  readonly declared: DeclaredChannel[] = [];
  readonly tags = new Map<string, string>();
  /** Its links in every graph. The incoming ones are sorted by rank. */
  readonly outgoing: Link[] = [];
  readonly incoming: Link[] = [];

  constructor(
    readonly type: string,
    readonly name: string,
    readonly reference: number,
  ) {}

  get label(): string {
    return this.name || (/^\s*(\(\d+\))?$/.test(this.shownName) ? '' : this.shownName) || this.type;
  }

  get layers(): Layer[] {
    const all = [this.setup, this.scene, this.edit, ...(this.actions?.values() ?? [])];
    return all.filter((layer) => layer !== undefined);
  }

  /** The channels that have a value, keys or a wire. */
  get channels(): Set<string> {
    const all = new Set<string>();
    for (const layer of this.layers) for (const channel of layer.keys()) all.add(channel);
    for (const { graph, toChannel } of this.incoming) if (graph === WIRES) all.add(toChannel);
    for (const { graph, fromChannel } of this.outgoing) if (graph === WIRES) all.add(fromChannel);
    return all;
  }

  value(channel: string): Plain | undefined {
    return (this.edit?.get(channel) ?? this.scene?.get(channel) ?? this.setup.get(channel))?.value;
  }

  number(channel: string, otherwise = 0): number {
    return numberOf(this.value(channel)) ?? otherwise;
  }

  text(channel: string, otherwise = ''): string {
    return String(this.value(channel) ?? otherwise);
  }

  vector(channel: string, parts: string, otherwise = 0): number[] {
    return [...parts].map((part) => this.number(`${channel}.${part}`, otherwise));
  }

  wiresInto(channel: string): Link[] {
    return this.incoming.filter(({ graph, toChannel }) => graph === WIRES && toChannel === channel);
  }

  wiresFrom(channel: string): Link[] {
    return this.outgoing.filter((link) => link.graph === WIRES && link.fromChannel === channel);
  }

  /** Whether it is keyed, or differs between the layers. */
  isAnimated(channel: string): boolean {
    const rest = this.setup.get(channel)?.value;
    return this.layers.some((layer) => {
      const { keys, value = rest } = layer.get(channel) ?? {};
      return keys !== undefined || value !== rest;
    });
  }

  /** Whether a channel needs more than one constant. */
  isLive(channel: string): boolean {
    return (
      this.wiresInto(channel).length + this.wiresFrom(channel).length > 0 ||
      this.isAnimated(channel)
    );
  }

  targets(graph: string): ModoItem[] {
    return this.outgoing.filter((link) => link.graph === graph).map(({ to }) => to);
  }

  sources(graph: string): ModoItem[] {
    return this.incoming.filter((link) => link.graph === graph).map(({ from }) => from);
  }

  /** Its ancestors in a graph, nearest first. It stops at a loop, which a damaged file may have. */
  ancestors(graph = 'parent'): ModoItem[] {
    const found = new Set<ModoItem>(this.targets(graph).slice(0, 1));
    for (const above of found) for (const next of above.targets(graph).slice(0, 1)) found.add(next);
    return [...found];
  }
}
