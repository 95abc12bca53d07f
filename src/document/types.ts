// The scene as plain, immutable data. Whatever is keyed by a user's name is a Map, so that no name
// can collide with a property of Object.

export type Value = number | boolean | string | readonly number[];

export const INTERPOLATIONS = ['curve', 'linear', 'stepped'] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

export interface Key {
  readonly time: number;
  readonly value: Value;
  /** How the value travels from this key to the next. Left out, it is `curve`. */
  readonly interpolation?: Interpolation;
  /** Slopes per second on either side of the key. Left out, they are found from the neighbours. */
  readonly in?: number | readonly number[];
  readonly out?: number | readonly number[];
}

/** A channel, or one component of it (`pos.X`), on the item with this id. */
export interface Address {
  readonly item: string;
  readonly channel: string;
}

export interface UserChannel {
  readonly name: string;
  readonly type: string;
  readonly options?: readonly string[];
}

export interface Item {
  readonly id: string;
  readonly type: string;
  readonly name: string;
  /** Sorts items in the file and among their siblings. */
  readonly order: number;
  readonly parent?: string;
  /** Where the item's node stands in the schematic. */
  readonly position?: readonly [number, number];
  readonly userChannels: readonly UserChannel[];
  /** Constants that differ from the default, by whole channel. */
  readonly values: ReadonlyMap<string, unknown>;
  /** Keys in time order: by component for vectors, by whole channel for everything else. */
  readonly keys: ReadonlyMap<string, readonly Key[]>;
  /** What drives each linked channel or component. Only an ordered input has several sources. */
  readonly links: ReadonlyMap<string, readonly Address[]>;
}

export interface Settings {
  readonly start: number;
  readonly end: number;
  readonly fps: number;
}

export interface SceneDocument {
  readonly settings: Settings;
  readonly items: ReadonlyMap<string, Item>;
  /** The bytes of the files that the scene uses, by relative path. */
  readonly assets: ReadonlyMap<string, Uint8Array>;
}

export const DEFAULT_SETTINGS: Settings = { start: 0, end: 5, fps: 24 };

const NO_ENTRIES = new Map<string, never>();
const NO_CHANNELS: readonly UserChannel[] = [];

export function emptyItem(id: string, type: string, name: string, order: number): Item {
  return {
    id,
    type,
    name,
    order,
    parent: undefined,
    position: undefined,
    userChannels: NO_CHANNELS,
    values: NO_ENTRIES,
    keys: NO_ENTRIES,
    links: NO_ENTRIES,
  };
}

export function emptyDocument(): SceneDocument {
  return { settings: DEFAULT_SETTINGS, items: NO_ENTRIES, assets: NO_ENTRIES };
}

export function inOrder(items: Iterable<Item>): Item[] {
  return [...items].sort((a, b) => a.order - b.order);
}
