// What is known of a type of node: what its declaration says of it, and what the engine adds.

import type { Item } from '../document/types.ts';
import type { ComponentShader } from './component-shader.ts';
import type { Draws } from './draws.ts';
import type { Filter } from './filter.ts';
import type { Layout } from './layout.ts';

export interface Description {
  /** The name in files and commands. It never changes once released. */
  readonly type: string;
  /** The name that the editor shows. */
  readonly label: string;
  /** Where the search for nodes and the reference list it. */
  readonly category: string;
  /** A sentence on what it does. */
  readonly help: string;
  /** More words that search finds it by. */
  readonly keywords?: string;
  /** One of the editor's icons, where the category's own does not serve. */
  readonly icon?: string;
  /** The type of item that makes this node's output visible. The editor offers the two together. */
  readonly shownBy?: string;
  /** What the editor calls that pair, where the two labels together do not serve. */
  readonly pairLabel?: string;
  /** @internal Values that the editor gives a new one, where the default must stay for saved scenes. */
  readonly startsWith?: Readonly<Record<string, string>>;
  /** @internal Switches that every command turns on in a new one, even in a macro. They too are off for saved scenes. */
  readonly startsOn?: readonly string[];
  /** The type whose channels and computations this one inherits. */
  readonly extends?: NodeType;
  /** What it puts in the scene, for the viewport, the player, renders and exports. */
  readonly draws?: Draws;
  /**
   * The guide that the editor's viewport shows for it: a `shape` and a `size`. Each names one of its channels, or
   * `shape` is itself the name of a shape.
   */
  readonly outline?: { readonly shape: string; readonly size?: string };
  /** The output that its node in the schematic shows a thumbnail of. */
  readonly preview?: string;
  /** A control that the inspector shows above the channels. */
  readonly control?: 'ramp';
  /** Commands that the inspector offers, by label. Each is run with `item:` set to the item. */
  readonly actions?: Readonly<Record<string, string>>;
  /** Whether it holds other items, which the schematic shows inside it. */
  readonly isContainer?: boolean;
  /** Whether a command of its own makes it, so that the search for nodes leaves it out. */
  readonly isUnlisted?: boolean;
  /** Whether it has nothing to wire, so that the schematic leaves it out. */
  readonly hasNoNode?: boolean;
  /** @internal Whether it only explains the schematic: as a `text`, or as a `color`ed box of a `width` and `height` behind other nodes. */
  readonly sketch?: 'note' | 'backdrop';
  /** @internal Whether the scene's soundtrack plays its `audio` output, unless its `mute` is on. */
  readonly isHeard?: boolean;
  /** Fetches what it needs. It is awaited once, before the first item of this type is used. */
  readonly load?: () => Promise<void>;
  /** @internal Which items need that. Left out, all do. */
  readonly needsLoad?: (item: Pick<Item, 'links'>) => boolean;
  /** Whether a user channel stands for the particle feature of its name. */
  readonly userChannelsAreFeatures?: boolean;
}

/** What `defineNode` and its relatives give. Another type can name it in `extends`. */
export interface NodeType extends Description {
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  readonly filter?: Filter;
  /** @internal */
  readonly shader?: ComponentShader<unknown>;
}
