// Shapes that are turned about Y.

import {
  channel,
  createGeometry,
  defineNode,
  geometryFromPatches,
  mergeGeometry,
  sequence,
  vec,
  welded,
} from 'rigwire/kit';
import type { Geometry, Vec } from 'rigwire/kit';
import { positive, primitive } from './operation.ts';

const radius = channel.distance('From the axis to the surface.', { ...positive, default: 0.5 });
const sides = channel.integer('Divisions around the axis.', {
  default: 32,
  range: [3, 4096],
  softRange: [3, 128],
});

/** So far from the axis and so high, a share of the way round. The seam is at the back. */
function around(share: number, out: number, up: number): Vec {
  const angle = 2 * Math.PI * (share % 1);
  return [-out * Math.sin(angle), up, -out * Math.cos(angle)];
}

/** `outline` gives the position and the normal, each as out and up, from top to bottom. */
function lathe(columns: number, rows: number, outline: (v: number) => Vec): Geometry {
  const at = (u: number, v: number): { position: Vec; normal: Vec } => {
    const [out, up, normalOut, normalUp] = outline(v);
    return { position: around(u, out, up), normal: around(u, normalOut, normalUp) };
  };
  return geometryFromPatches([{ columns, rows, at }]);
}

function disc(count: number, size: number, height: number, facing: 1 | -1): Geometry {
  const ring = Array.from(
    { length: count },
    (_, side) => (facing > 0 ? side : count - 1 - side) / count,
  );
  const column = (valuesAt: (share: number) => Vec): Float32Array =>
    Float32Array.from(ring.flatMap(valuesAt));
  const uvs = column((share) => [
    0.5 + around(share, 0.5, 0)[0],
    0.5 + facing * around(share, 0.5, 0)[2],
  ]);
  return createGeometry({
    points: column((share) => around(share, size, height)),
    corners: sequence(count),
    starts: count,
    maps: [
      { kind: 'normal', name: 'normal', domain: 'point', values: column(() => [0, facing, 0]) },
      { kind: 'uv', name: 'uv', domain: 'point', values: uvs },
    ],
  });
}

const upright = {
  radius,
  height: channel.distance('From bottom to top.', { ...positive, default: 1 }),
  sides,
  segments: channel.integer('Divisions along the axis.', {
    default: 1,
    range: [1, 4096],
    softRange: [1, 64],
  }),
  caps: channel.boolean('Whether its ends are closed.', { default: true }),
};

function tube(
  top: number,
  own: Record<'radius' | 'height' | 'sides' | 'segments', number> & { caps: boolean },
): { geometry: Geometry } {
  const { radius: bottom, height, sides, segments, caps } = own;
  const [out, up] = vec.unit([height, bottom - top, 0], [1, 0, 0]);
  const wall = lathe(sides, segments, (v) => [
    top * (1 - v) + bottom * v,
    height * (0.5 - v),
    out,
    up,
  ]);
  if (!caps) return { geometry: wall };
  return {
    geometry: welded(
      mergeGeometry([wall, disc(sides, top, height / 2, 1), disc(sides, bottom, -height / 2, -1)]),
      0,
    ),
  };
}

defineNode({
  ...primitive,
  type: 'cylinder',
  label: 'Cylinder',
  help: 'A cylinder about the origin, along Y.',
  keywords: 'tube pipe rod',
  inputs: upright,
  evaluate: (inputs) => tube(inputs.radius, inputs),
});

defineNode({
  ...primitive,
  type: 'cone',
  label: 'Cone',
  help: 'A cone about the origin, pointing up.',
  keywords: 'spike pyramid frustum',
  inputs: { ...upright, topRadius: channel.distance('Above 0, its tip is cut off.', positive) },
  evaluate: (inputs) => tube(inputs.topRadius, inputs),
});

defineNode({
  ...primitive,
  type: 'sphere',
  label: 'Sphere',
  help: 'A sphere about the origin, with its poles on Y.',
  keywords: 'ball globe',
  inputs: {
    radius: channel.distance('From the centre to the surface.', { ...positive, default: 0.5 }),
    sides: channel.integer('Divisions around the equator.', { default: 48, range: [3, 1024] }),
    rings: channel.integer('Divisions from pole to pole.', { default: 24, range: [2, 512] }),
  },
  evaluate: ({ radius, sides, rings }) => ({
    geometry: lathe(sides, rings, (v) => {
      const out = v % 1 ? Math.sin(Math.PI * v) : 0;
      const up = Math.cos(Math.PI * v);
      return [radius * out, radius * up, out, up];
    }),
  }),
});

defineNode({
  ...primitive,
  type: 'torus',
  label: 'Torus',
  help: 'A ring about Y.',
  keywords: 'donut doughnut ring',
  inputs: {
    radius: channel.distance('From the axis to the middle of the tube.', {
      ...positive,
      default: 0.5,
    }),
    tubeRadius: channel.distance('From there to the surface.', { ...positive, default: 0.15 }),
    sides: { ...sides, initial: 48 },
    rings: channel.integer('Divisions around the tube.', {
      default: 16,
      range: [3, 4096],
      softRange: [3, 64],
    }),
  },
  evaluate: ({ radius, tubeRadius, sides, rings }) => ({
    geometry: lathe(sides, rings, (v) => {
      const out = -Math.cos(2 * Math.PI * (v % 1));
      const up = Math.sin(2 * Math.PI * (v % 1));
      return [radius + tubeRadius * out, tubeRadius * up, out, up];
    }),
  }),
});
