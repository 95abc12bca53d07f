// The scene as plain, immutable data. Whatever is keyed by a user's name is a Map, so that no name
// can collide with a property of Object.

import type { Value } from './key.ts';
import type { Keyframes } from './keyframes.ts';

export * from './key.ts';

/** Keys: by component for vectors, by whole channel for everything else. */
export type Curves = ReadonlyMap<string, Keyframes>;

/** A channel, or one component of it (`pos.X`), on the item with this id. */
export interface Address {
  readonly item: string;
  readonly channel: string;
}

/** The tag of an imported item that has no counterpart here. Its text is the type that it had. */
export const STANDS_FOR = 'stands for';

export interface UserChannel {
  readonly name: string;
  readonly type: string;
  readonly options?: readonly string[];
  /** The type of a vector's components. */
  readonly unit?: string;
  /** What the editor calls it. */
  readonly label?: string;
  /** Where the editor's controls stop. Commands, keys and links may go beyond. */
  readonly min?: number;
  readonly max?: number;
  /** On an assembly: whether it carries a value out. Any other channel carries one in. */
  readonly output?: boolean;
}

/** How an exported page offers a channel. The ends are in the channel's own units. */
export interface Control {
  readonly label?: string;
  readonly min?: number;
  readonly max?: number;
}

export type Place = readonly [x: number, y: number];

export interface Item {
  readonly id: string;
  readonly type: string;
  readonly name: string;
  /** Sorts items in the file and among their siblings. */
  readonly order: number;
  readonly parent?: string;
  /** Where the item's node stands in the schematic. */
  readonly position?: Place;
  /** Where it stands in each workspace that shows it, by the workspace's name. */
  readonly workspaces?: ReadonlyMap<string, Place>;
  /** By linked channel: the points that its wires pass through, measured from the node. */
  readonly routes?: ReadonlyMap<string, readonly Place[]>;
  /** Whether what reads its outputs gets what is linked to its inputs. */
  readonly bypassed?: boolean;
  readonly userChannels: readonly UserChannel[];
  /** Constants that differ from the default, by whole channel. */
  readonly values: ReadonlyMap<string, unknown>;
  /** The scene's own animation. Here and in `links`, an empty list hides what would be inherited. */
  readonly keys: Curves;
  /** What drives each linked channel or component. Only an ordered input has several sources. */
  readonly links: ReadonlyMap<string, readonly Address[]>;
  readonly packages?: readonly string[];
  readonly tags?: ReadonlyMap<string, string>;
  /** By channel or component. */
  readonly controls?: ReadonlyMap<string, Control>;
  /** The assembly or reference that it is a member of. */
  readonly assembly?: string;
  /** The item that it is an instance of, and takes its unset channels from. */
  readonly source?: string;
  /** The setup layer: constants under `values`. */
  readonly setup?: ReadonlyMap<string, unknown>;
  /** Its keys in each named action, by the action's id. */
  readonly actions?: ReadonlyMap<string, Curves>;
  /** The edit layer: values over all keys, by the path that keys have. */
  readonly edits?: ReadonlyMap<string, Value>;
  /** Its id in the scene that it is referenced from. */
  readonly origin?: string;
  /** The item as that scene has it. It is read with the file, and not saved. */
  readonly base?: Item;
  /** Of a reference: the assets that were read for it. Not saved. */
  readonly files?: readonly string[];
  /** Of a composed item that has edits: the keys that they cover. */
  readonly unedited?: Curves;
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

/** How deep assemblies, instances of instances, and references may go. */
export const MAX_DEPTH = 32;

export const NO_ENTRIES: ReadonlyMap<string, never> = new Map<string, never>();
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

/** The keys of an item, without the edit layer. */
export function curvesOf(item: Item): Curves {
  return item.unedited ?? item.keys;
}

/** `pos` of `pos.X`. */
export function wholeOf(path: string): string {
  return path.split('.', 1)[0];
}
