// The types that a channel can have, and how each is held while a scene is evaluated.

import { Registry } from '../core/plugins.ts';
import type { Value } from '../document/types.ts';
import { IDENTITY } from '../kernel/matrix.ts';

export const NUMBER_TYPES = ['float', 'distance', 'angle', 'percent', 'time'] as const;
export type NumberType = (typeof NUMBER_TYPES)[number];
export type ScalarType = NumberType | 'integer' | 'boolean' | 'choice';
export type VectorType = 'vector' | 'vector2' | 'color' | 'quaternion';
export type ReferenceType =
  | 'geometry'
  | 'material'
  | 'texture'
  | 'item'
  | 'surface'
  | 'particles'
  | 'filter'
  | 'shader'
  | 'audio'
  | 'deformer'
  | 'joint';
type BuiltInType = ScalarType | VectorType | ReferenceType | 'matrix' | 'string' | 'file';
/** The name of a type that a plug-in has added. Its values travel by reference. */
export type AddedType = string & { readonly isAdded: true };
export type ChannelType = BuiltInType | AddedType;

export interface TypeInfo {
  /** Types of one family look alike in the schematic. */
  readonly family: 'scalar' | 'vector' | 'matrix' | 'text' | 'reference';
  readonly initial: Value | null;
  /** A letter for each component. */
  readonly components?: string;
  /** Of an added type: the colour of its sockets and wires. */
  readonly color?: string;
  /** Of an added type: the JSON that a program gets when it reads such a channel. */
  describe?(value: unknown): unknown;
}

const number: TypeInfo = { family: 'scalar', initial: 0 };
const reference: TypeInfo = { family: 'reference', initial: null };

const BUILT_IN: Record<BuiltInType, TypeInfo> = {
  float: number,
  integer: number,
  distance: number,
  angle: number,
  percent: number,
  time: number,
  boolean: { family: 'scalar', initial: false },
  choice: { family: 'scalar', initial: '' },
  vector: { family: 'vector', initial: [0, 0, 0], components: 'XYZ' },
  vector2: { family: 'vector', initial: [0, 0], components: 'XY' },
  color: { family: 'vector', initial: [0, 0, 0], components: 'RGB' },
  quaternion: { family: 'vector', initial: [0, 0, 0, 1], components: 'XYZW' },
  matrix: { family: 'matrix', initial: IDENTITY },
  string: { family: 'text', initial: '' },
  file: { family: 'text', initial: '' },
  geometry: reference,
  material: reference,
  texture: reference,
  item: reference,
  surface: reference,
  particles: reference,
  filter: reference,
  shader: reference,
  audio: reference,
  deformer: reference,
  joint: reference,
};

export const channelTypes = new Registry<TypeInfo>('channel type');
for (const [name, info] of Object.entries(BUILT_IN)) channelTypes.add(name, info);

export function isChannelType(name: string): name is ChannelType {
  return channelTypes.entries.has(name);
}

/** A type whose plug-in has been removed is still a reference. */
export function infoOf(type: ChannelType): TypeInfo {
  return channelTypes.entries.get(type) ?? reference;
}

export function familyOf(type: ChannelType): TypeInfo['family'] {
  return infoOf(type).family;
}

/** What a `file` channel gives a node. `bytes` is missing when the scene lacks the file. */
export interface Asset {
  readonly path: string;
  readonly bytes?: Uint8Array;
}
