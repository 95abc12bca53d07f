// What procedural textures share: a point that they are read at, and a blend between two colours.

import { channel, mix, when, type Scalar, type Vector } from 'rigwire/kit';

export const onSurface = channel.vector(
  "Where it is read: a surface's UV or a particle's position, unless set.",
  {
    follows: 'sample:uvw',
  },
);

export const sample = (name: string): ReturnType<typeof channel.vector> =>
  channel.vector(name, { follows: `sample:${name}`, internal: true });

export const readAt = channel.choice(
  'At `rest`, it sticks to a mesh that is skinned, morphed or bent. At `deformed`, the mesh slides through it.',
  ['deformed', 'rest'],
  { fixed: true, tucked: true },
);

export const texture = {
  category: 'Textures',
  preview: 'color',
  outputs: { color: channel.color('From A to B.'), value: channel.float('From 0 to 1.') },
};

/** For a texture that fills space. Its `point` follows the place that its first stage chooses. */
export const solid = {
  ...texture,
  startsWith: { readAt: 'rest' },
  outputs: { ...texture.outputs, place: channel.vector('place', { internal: true }) },
};

export const inSolid = channel.vector(
  "Where it is read: the place in the mesh's own space or a particle's position, unless set.",
  { follows: 'own:place' },
);

export const placing = { readAt, objectPos: sample('objectPos'), restPos: sample('restPos') };

export const placeStage = {
  reads: ['readAt', 'objectPos', 'restPos'],
  gives: ['place'],
  compute: (inputs: { readAt: Scalar; objectPos: Vector; restPos: Vector }) => ({
    place: when(inputs.readAt, inputs.restPos, inputs.objectPos),
  }),
} as const;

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
