// The colours and icons of channel types and node categories.

import { Activity, Aperture, AudioLines, Box, Brackets, CircleHelp } from '@lucide/svelte';
import { Clapperboard, Droplet, FileSymlink, Grid2x2, Group, Hammer } from '@lucide/svelte';
import { History, Image, Lightbulb, Link2, Move3d, MoveUpRight, Palette } from '@lucide/svelte';
import { Puzzle, Rotate3d, Ruler, Shapes, Shield, Sigma, Sparkles, Spline } from '@lucide/svelte';
import { SprayCan, SquareDashed, StickyNote, Type, Video, Waves, Wind } from '@lucide/svelte';
import type { NodeType } from '../kit/node-type.ts';
import { familyOf, infoOf, type ChannelType } from '../kit/channel-types.ts';
import { theme } from './theme.svelte.ts';

export interface NodeStyle {
  readonly color: string;
  readonly icon: typeof Box;
}

/** In the order that the search lists them. */
export const CATEGORIES: ReadonlyMap<string, NodeStyle> = new Map([
  ['Geometry', { color: '#4fd1a5', icon: Shapes }],
  ['Modeling', { color: '#4fd1a5', icon: Hammer }],
  ['Curves', { color: '#5ed0c0', icon: Spline }],
  ['Deformers', { color: '#7fd98a', icon: Waves }],
  ['Items', { color: '#f0a35e', icon: Move3d }],
  ['Motion', { color: '#c89bff', icon: Activity }],
  ['Constraints', { color: '#ff9d7a', icon: Link2 }],
  ['Time', { color: '#c89bff', icon: History }],
  ['Math', { color: '#6db8ff', icon: Sigma }],
  ['Vectors', { color: '#a99bff', icon: MoveUpRight }],
  ['Rotations', { color: '#a99bff', icon: Rotate3d }],
  ['Matrices', { color: '#f0a35e', icon: Brackets }],
  ['Color', { color: '#f2d65b', icon: Droplet }],
  ['Text', { color: '#c9d07a', icon: Type }],
  ['Measure', { color: '#62d4e3', icon: Ruler }],
  ['Particles', { color: '#8fdc6a', icon: Sparkles }],
  ['Emitters', { color: '#c3e05c', icon: SprayCan }],
  ['Forces', { color: '#8ea2ff', icon: Wind }],
  ['Colliders', { color: '#ff9478', icon: Shield }],
  ['Textures', { color: '#ffb59b', icon: Grid2x2 }],
  ['Shading', { color: '#ff8fb3', icon: Palette }],
  ['Lights', { color: '#f2d65b', icon: Lightbulb }],
  ['Sound', { color: '#5fd4c8', icon: AudioLines }],
  ['Scene', { color: '#b8c0cc', icon: Group }],
]);

const ICONS = new Map([
  ['solid', Box],
  ['camera', Video],
  ['picture', Image],
  ['render', Aperture],
  ['action', Clapperboard],
  ['reference', FileSymlink],
  ['note', StickyNote],
  ['backdrop', SquareDashed],
  ['unknown', CircleHelp],
]);

/** No type means a placeholder. */
export function styleOf(type: NodeType | undefined): NodeStyle {
  if (!type) return { color: '#8b93a1', icon: CircleHelp };
  const { color, icon } = CATEGORIES.get(type.category) ?? { color: '#b8c0cc', icon: Puzzle };
  return { color: theme.ink(color), icon: ICONS.get(type.icon ?? '') ?? icon };
}

const FAMILY_COLORS = {
  scalar: '#7cc4f7',
  vector: '#a99bff',
  matrix: '#f0a35e',
  text: '#c9d07a',
  reference: '#d5d9e0',
};

const TYPE_COLORS: Partial<Record<ChannelType, string>> = {
  boolean: '#e59be0',
  color: '#f2d65b',
  geometry: '#4fd1a5',
  surface: '#62d4e3',
  particles: '#8fdc6a',
  filter: '#e0d98a',
  material: '#ff8fb3',
  shader: '#d98fff',
  texture: '#ffb59b',
  audio: '#5fd4c8',
  deformer: '#7fd98a',
  joint: '#ffc48a',
};

/** No type means a channel of a placeholder. */
export function colorOf(type: ChannelType | undefined): string {
  if (!type) return styleOf(undefined).color;
  return theme.ink(TYPE_COLORS[type] ?? infoOf(type).color ?? FAMILY_COLORS[familyOf(type)]);
}
