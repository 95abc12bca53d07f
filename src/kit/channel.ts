// How a node declares a channel.

import type { Value } from '../document/types.ts';
import {
  infoOf,
  type AddedType,
  type ChannelType,
  type NumberType,
  type ReferenceType,
  type ScalarType,
  type VectorType,
} from './channel-types.ts';

/**
 * What the engine feeds a channel with when nothing else drives it. `sample:pos` is the position of
 * whatever the node is computed for, such as each particle. `own:name` is another channel of the same item.
 * `attribute:name.X` is a part of the attribute whose name the item's fixed input `name` holds.
 */
export type Follows =
  | 'time'
  | 'fps'
  | 'item'
  | 'scene'
  | `${'sample' | 'own' | 'attribute'}:${string}`
  | { readonly parent: string };

/** What a channel can declare after its help text. */
export interface ChannelOptions {
  /** Its value until it is set. Angles are in radians, and 100% is 1. */
  readonly default?: Value;
  /** The name shown in the editor, where spacing out the channel's own name does not serve. */
  readonly label?: string;
  /** Commands refuse a value outside it. Any other is clamped as it enters the node, with a warning. */
  readonly range?: readonly [number, number];
  /** @internal The span to which the node clamps it by itself. A value outside is accepted, with a warning. */
  readonly clampsTo?: readonly [number, number];
  /** @internal For a bound that depends on other channels, which `read` gives: the warning, if it is passed. */
  readonly warning?: (value: number, read: (path: string) => unknown) => string | undefined;
  /** @internal Only its value at one moment counts. This is the warning for when time drives it. */
  readonly readOnce?: string;
  /** @internal It is used only while each of these switches has one of its values. A kernel shows that by itself. */
  readonly usedIf?: Readonly<Record<string, readonly Value[]>>;
  /** @internal Whatever `usedIf` says, it is used unless this other input stays at 0. */
  readonly neededBy?: string;
  /** @internal It is not used while this other input is linked. */
  readonly replacedBy?: string;
  /** @internal An emitter's particles a second. In the middle of a step it holds its mean over the step. */
  readonly isRate?: boolean;
  /** @internal The plan depends on its value, so a change compiles it again. */
  readonly isStructural?: boolean;
  /** The span that the editor's controls cover. */
  readonly softRange?: readonly [number, number];
  /** The type of a vector's components, such as `distance` or `angle`. */
  readonly unit?: NumberType;
  /**
   * What feeds it while nothing else does: `time`, `fps`, `item` (its item's id), `own:name` (another of its channels),
   * or a sample such as `sample:pos`.
   */
  readonly follows?: Follows;
  /** Only the engine feeds it, and the editor does not show it. */
  readonly internal?: boolean;
  /** The schematic shows it only once it is in use. */
  readonly tucked?: boolean;
  /** What is linked to it is shown by this item, and no longer by its own. */
  readonly takesOver?: boolean;
  /** For a geometry or a surface: the node receives its instances as they are. Without it, they arrive as polygons. */
  readonly keepsInstances?: boolean;
  /** It can only be set: no link or key drives it. */
  readonly fixed?: boolean;
  /** Its keys lie along the value of this other input, in the place of time. */
  readonly keyedBy?: string;
  /** For a matrix: a vector that is linked to it counts as a scale, and not as a position. */
  readonly isScale?: boolean;
  /** @internal It is read for each particle or point of a surface, and so may be wired from a sample. */
  readonly mayVary?: boolean;
}

export interface ChannelSpec<Type extends ChannelType = ChannelType> extends ChannelOptions {
  readonly type: Type;
  readonly help: string;
  readonly initial: Value | null;
  readonly options?: readonly string[];
  readonly ordered?: boolean;
  /** An ordered input that takes one link at most. */
  readonly single?: boolean;
  readonly isSource?: boolean;
  readonly isField?: boolean;
  /** A user channel that carries a value out of its assembly. */
  readonly leadsOut?: boolean;
}

/** Declares a channel from its help text and its options. */
export type ChannelDeclarer<Spec> = (help: string, options?: ChannelOptions) => Spec;

/** @internal */
export function declare<Type extends ChannelType>(type: Type): ChannelDeclarer<ChannelSpec<Type>> {
  return (help, options = {}) => ({
    ...options,
    type,
    help,
    initial: options.default ?? infoOf(type).initial,
  });
}

/** Declares a channel of a node, as in `channel.distance('Half the width.', { default: 0.5 })`. */
export const channel = {
  float: declare('float'),
  integer: declare('integer'),
  boolean: declare('boolean'),
  distance: declare('distance'),
  angle: declare('angle'),
  percent: declare('percent'),
  time: declare('time'),
  vector: declare('vector'),
  vector2: declare('vector2'),
  color: declare('color'),
  quaternion: declare('quaternion'),
  matrix: declare('matrix'),
  string: declare('string'),
  file: declare('file'),
  geometry: declare('geometry'),
  material: declare('material'),
  texture: declare('texture'),
  item: declare('item'),
  surface: declare('surface'),
  particles: declare('particles'),
  filter: declare('filter'),
  shader: declare('shader'),
  audio: declare('audio'),
  deformer: declare('deformer'),
  joint: declare('joint'),

  /** The whole scene, for a node whose result depends on the past. */
  scene(): ChannelSpec<'item'> & { follows: 'scene' } {
    return { ...declare('item')('The scene.', { internal: true }), follows: 'scene' };
  },

  /** One of a list of names. A kernel receives the index of the option, and a plain function its name. */
  choice(
    help: string,
    options: readonly string[],
    more: ChannelOptions = {},
  ): ChannelSpec<'choice'> {
    return { ...declare('choice')(help, { default: options[0], ...more }), options };
  },

  /** Makes an input take any number of links. The node receives their values as a list. */
  ordered<
    Spec extends ChannelSpec<
      ReferenceType | AddedType | NumberType | 'integer' | 'matrix' | 'string'
    >,
  >(spec: Spec): Spec & { ordered: true } {
    return { ...spec, initial: null, ordered: true };
  },

  /** A matrix that does nothing until it is linked. The node receives a list of one, or of none. */
  optional(spec: ChannelSpec<'matrix'>): ChannelSpec<'matrix'> & { ordered: true } {
    return { ...spec, initial: null, ordered: true, single: true };
  },

  /** Lets a plain function's input be wired from a point's own samples. The node receives a `Field`. */
  field<Spec extends ChannelSpec<ScalarType | VectorType>>(spec: Spec): Spec & { isField: true } {
    return { ...spec, mayVary: true, isField: true };
  },

  /** Text that a kernel is made from. Editing it is a change of structure, so it cannot be wired. */
  source(help: string, options: ChannelOptions = {}): ChannelSpec<'string'> & { isSource: true } {
    return { ...declare('string')(help, options), isSource: true, fixed: true };
  },
};

/** @internal The input by which a node's computation learns the id of its item. */
export const OWN_ITEM = channel.item('The item itself.', { follows: 'item', internal: true });
