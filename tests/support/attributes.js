// Geometry with attributes and instances, given to a scene by a plug-in's node.

import { channel, createGeometry, defineNode } from 'rigwire/kit';
import { nodeTypes } from '../../src/kit/registry.ts';
import { item } from './particles.js';

const shapes = [];

const declaration = {
  type: 'givenGeometry',
  label: 'Given geometry',
  category: 'Geometry',
  help: 'A geometry that a test has made.',
  inputs: { number: channel.integer('Which one.') },
  outputs: { geometry: channel.geometry('The shape.') },
  evaluate: ({ number }) => ({ geometry: shapes[number] }),
};

/** The commands for a node whose `geometry` is this. */
export function given(id, geometry) {
  if (!nodeTypes().some(({ type }) => type === declaration.type)) defineNode(declaration);
  return item(declaration.type, id, { number: shapes.push(geometry) - 1 });
}

/** From −1 to 1, with 8 points and 6 quads. */
export const box = (maps = []) =>
  createGeometry({
    points: Float32Array.from({ length: 24 }, (_, at) => (((at / 3) >> (at % 3)) & 1) * 2 - 1),
    corners: Uint32Array.from('046213750154267302314576', Number),
    starts: 4,
    maps,
  });

/** An odd number that f32 cannot hold. */
export const large = (index) => 2 ** 24 + 1 + 2 * index;
