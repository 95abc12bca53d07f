import { channel, defineNode, geometryFromPatches, type Patch } from 'rigwire/kit';
import { positive, primitive } from './operation.ts';

const size = channel.distance('The length of a side.', { ...positive, default: 1 });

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

const divisions = (axis: string): ReturnType<typeof channel.integer> =>
  channel.integer(`Divisions along ${axis}.`, {
    default: 10,
    range: [1, 100_000],
    softRange: [1, 200],
  });

defineNode({
  ...primitive,
  type: 'grid',
  label: 'Grid',
  help: 'A rectangle of quads about the origin, facing up.',
  keywords: 'terrain sheet plane',
  inputs: {
    width: channel.distance('Along X.', { ...positive, default: 2 }),
    depth: channel.distance('Along Z.', { ...positive, default: 2 }),
    columns: divisions('X'),
    rows: divisions('Z'),
  },
  evaluate: ({ width, depth, columns, rows }) => ({
    geometry: geometryFromPatches([
      {
        columns,
        rows,
        at: (u, v) => ({ position: [width * (u - 0.5), 0, depth * (v - 0.5)], normal: [0, 1, 0] }),
      },
    ]),
  }),
});
