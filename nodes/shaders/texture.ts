// What procedural textures share: a point that they are read at, and a blend between two colours.

import { channel, mix, type Scalar, type Vector } from 'rigwire/kit';

export const onSurface = channel.vector(
  "Where it is read: a surface's UV or a particle's position, unless set.",
  {
    follows: 'sample:uvw',
  },
);
export const inSolid = channel.vector(
  "Where it is read: the place in the mesh's own space or a particle's position, unless set.",
  {
    follows: 'sample:objectPos',
  },
);

export const texture = {
  category: 'Textures',
  preview: 'color',
  outputs: { color: channel.color('From A to B.'), value: channel.float('From 0 to 1.') },
};

export const twoColors = {
  colorA: channel.color('Where the value is 0.'),
  colorB: channel.color('Where the value is 1.', { default: [1, 1, 1] }),
};

export function between(
  { colorA, colorB }: Record<'colorA' | 'colorB', Vector>,
  value: Scalar,
): { color: Vector; value: Scalar } {
  return { color: colorA.map((part, at) => mix(part, colorB[at], value)), value };
}
