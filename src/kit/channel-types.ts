// The types that a channel can have, and how each is held while a scene is evaluated.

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
export type ChannelType = ScalarType | VectorType | ReferenceType | 'matrix' | 'string' | 'file';

interface TypeInfo {
  /** Types of one family look alike in the schematic. */
  readonly family: 'scalar' | 'vector' | 'matrix' | 'text' | 'reference';
  readonly initial: Value | null;
  readonly components?: string;
}

const number: TypeInfo = { family: 'scalar', initial: 0 };
const reference: TypeInfo = { family: 'reference', initial: null };

export const CHANNEL_TYPES: Record<ChannelType, TypeInfo> = {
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

export function isChannelType(name: string): name is ChannelType {
  return Object.hasOwn(CHANNEL_TYPES, name);
}

export function familyOf(type: ChannelType): TypeInfo['family'] {
  return CHANNEL_TYPES[type].family;
}

/** What a `file` channel gives a node. `bytes` is missing when the scene lacks the file. */
export interface Asset {
  readonly path: string;
  readonly bytes?: Uint8Array;
}
