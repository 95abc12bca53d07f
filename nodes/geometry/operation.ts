// What the nodes that make and change geometry share.

import { channel, type Vec } from 'rigwire/kit';
import { placementMatrix } from '../../src/api/internal.ts';

export const tucked = { tucked: true };
export const positive = { range: [0, Infinity] } as const;

export const primitive = {
  category: 'Geometry',
  shownBy: 'mesh',
  outputs: { geometry: channel.geometry('The shape.') },
};

export const operation = {
  category: 'Modeling',
  outputs: { geometry: channel.geometry('The result.') },
};
export const source = channel.geometry('The shape to start from.');
/** For a node that moves or copies instances as they are. Any other receives them realized. */
export const keeping = { keepsInstances: true };
export const selection = channel.string('A selection set or a tag. Empty, it is all of the shape.');

/** For a node that could tear a selection from the rest. It is off in scenes that were saved without it. */
export const stitching = { ...operation, startsOn: ['stitch'] };
export const stitch = channel.boolean(
  'Keeps a selection joined to the faces around it. Off, it comes loose.',
  tucked,
);

export const AXES = ['X', 'Y', 'Z'];

export const placing = {
  offset: channel.vector('A move.', { unit: 'distance' }),
  turn: channel.vector('Turns about Z, X and Y, in that order.', { unit: 'angle' }),
  stretch: channel.vector('A size along each axis.', { default: [1, 1, 1] }),
};

export function matrixOf({ offset, turn, stretch }: Record<keyof typeof placing, Vec>): Vec {
  return placementMatrix({ translation: offset, angles: turn, scale: stretch });
}
