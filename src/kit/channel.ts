// How a node declares a channel: `channel.distance('Half the width.', { default: 0.5 })`.

import type { Value } from '../document/types.ts';
import { CHANNEL_TYPES, type ChannelType, type NumberType } from './channel-types.ts';

/** What the engine feeds a channel with when nothing else drives it. */
export type Follows = 'time' | 'fps' | 'item' | { readonly parent: string };

export interface ChannelOptions {
  readonly default?: Value;
  /** The name shown in the editor, where spacing out the channel's own name does not serve. */
  readonly label?: string;
  /** Constants and keys outside it are refused. A wired value is clamped as it enters the node. */
  readonly range?: readonly [number, number];
  /** The span that the editor's controls cover. */
  readonly softRange?: readonly [number, number];
  /** The type of a vector's components. */
  readonly unit?: NumberType;
  readonly follows?: Follows;
  /** Only the engine feeds it, and the editor does not show it. */
  readonly internal?: boolean;
  /** The schematic shows it only once it is in use. */
  readonly tucked?: boolean;
}

export interface ChannelSpec<Type extends ChannelType = ChannelType> extends ChannelOptions {
  readonly type: Type;
  readonly help: string;
  readonly initial: Value | null;
  readonly options?: readonly string[];
  readonly ordered?: boolean;
}

function declare<Type extends ChannelType>(type: Type) {
  return (help: string, options: ChannelOptions = {}): ChannelSpec<Type> => ({
    ...options,
    type,
    help,
    initial: options.default ?? CHANNEL_TYPES[type].initial,
  });
}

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

  /** A kernel receives the index of the option, and a function receives its name. */
  choice(
    help: string,
    options: readonly string[],
    more: ChannelOptions = {},
  ): ChannelSpec<'choice'> {
    return { ...declare('choice')(help, { default: options[0], ...more }), options };
  },

  /** Makes an input take any number of links. The node receives their values as a list. */
  ordered<Spec extends ChannelSpec<'geometry' | 'material' | 'texture' | 'item'>>(
    spec: Spec,
  ): Spec & { ordered: true } {
    return { ...spec, ordered: true };
  },
};
