// What the rest of the engine asks of an item. Each answer comes from what its type declares, so it holds
// for a plug-in's types too.

import { cached } from '../core/arrays.ts';
import type { Item } from '../document/types.ts';
import type { Draws } from './draws.ts';
import { locator } from './locator.ts';
import type { NodeType } from './node-type.ts';
import { isA, typeOf } from './registry.ts';

/** The kind of thing that an item draws, if it draws. */
export const drawnAs = (item: Item): Draws['kind'] | undefined => typeOf(item)?.draws?.kind;

/** Whether it has the channels of a locator, and so can be moved, parented and hidden. */
export const hasPlace = (item: Item): boolean => isA(item, locator.type);

/** Whether it is a mesh that can be modelled: it draws the geometry of an input, through a stack of deformers. */
export function isEditableMesh(item: Item): boolean {
  const draws = typeOf(item)?.draws;
  return draws?.kind === 'geometry' && draws.undeformed !== undefined;
}

const givesJoint = cached(({ layout }: NodeType): boolean =>
  layout.channels.some((port) => port.role === 'output' && port.type === 'joint'),
);

/** Whether it is a link in a skeleton: a plain locator, or a locator that gives a joint. */
export function isBone(item: Item): boolean {
  const type = typeOf(item);
  return type === locator || (!!type && givesJoint(type) && hasPlace(item));
}

/** Whether the scene's soundtrack plays it. */
export const isHeard = (item: Item): boolean => typeOf(item)?.isHeard === true;
