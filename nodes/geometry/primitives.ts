import { channel, defineNode, geometryFromPatches, type Patch } from 'rigwire/kit';

const primitive = {
  category: 'Geometry',
  shownBy: 'mesh',
  outputs: { geometry: channel.geometry('The shape.') },
};
const size = channel.distance('The length of a side.', { default: 1, range: [0, Infinity] });

/** For each side of a cube: the way that it faces, and the ways right and down as seen from there. */
// prettier-ignore
const SIDES = [
  [[0, 1, 0], [1, 0, 0], [0, 0, 1]],
  [[0, -1, 0], [1, 0, 0], [0, 0, -1]],
  [[1, 0, 0], [0, 0, -1], [0, -1, 0]],
  [[-1, 0, 0], [0, 0, 1], [0, -1, 0]],
  [[0, 0, 1], [1, 0, 0], [0, -1, 0]],
  [[0, 0, -1], [-1, 0, 0], [0, -1, 0]],
];

function squares(sides: number[][][], size: number, lift: number): Patch[] {
  return sides.map(([normal, right, down]) => ({
    columns: 1,
    rows: 1,
    at: (u, v) => ({
      position: normal.map(
        (n, i) => size * (lift * n + (u - 0.5) * right[i] + (v - 0.5) * down[i]),
      ),
      normal,
    }),
  }));
}

defineNode({
  ...primitive,
  type: 'cube',
  label: 'Cube',
  help: 'A cube about the origin.',
  keywords: 'box',
  inputs: { size },
  evaluate: ({ size }) => ({ geometry: geometryFromPatches(squares(SIDES, size, 0.5)) }),
});

defineNode({
  ...primitive,
  type: 'plane',
  label: 'Plane',
  help: 'A square about the origin, facing up.',
  keywords: 'floor ground quad',
  inputs: { size },
  evaluate: ({ size }) => ({ geometry: geometryFromPatches(squares([SIDES[0]], size, 0)) }),
});

defineNode({
  ...primitive,
  type: 'sphere',
  label: 'Sphere',
  help: 'A sphere about the origin, with its poles on Y.',
  keywords: 'ball globe',
  inputs: {
    radius: channel.distance('From the centre to the surface.', {
      default: 0.5,
      range: [0, Infinity],
    }),
    sides: channel.integer('Divisions around the equator.', { default: 48, range: [3, 1024] }),
    rings: channel.integer('Divisions from pole to pole.', { default: 24, range: [2, 512] }),
  },
  evaluate({ radius, sides, rings }) {
    const at = (u: number, v: number): { position: number[]; normal: number[] } => {
      const around = 2 * Math.PI * (u % 1);
      const ring = v % 1 ? Math.sin(Math.PI * v) : 0;
      const normal = [-ring * Math.sin(around), Math.cos(Math.PI * v), -ring * Math.cos(around)];
      return { position: normal.map((n) => radius * n), normal };
    };
    return { geometry: geometryFromPatches([{ columns: sides, rows: rings, at }]) };
  },
});
