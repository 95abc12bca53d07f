import {
  channel,
  createGeometry,
  defineDeformer,
  defineNode,
  findMap,
  invertMatrix,
  KIND,
  transformPoints,
  vec,
  type Geometry,
  type Vec,
} from 'rigwire/kit';
import { AXES, primitive } from '../geometry/operation.ts';
import { deformer } from './simple.ts';

/** The morph map that takes a cage's points from the origin to where they were made. */
const REST = 'lattice rest';
const counts = Object.fromEntries(
  AXES.map((axis) => [
    `count${axis}`,
    channel.integer(`Points along ${axis}.`, { default: 3, range: [2, 16] }),
  ]),
);

defineNode({
  ...primitive,
  type: 'cage',
  label: 'Cage',
  pairLabel: 'Lattice cage',
  help: 'A box of points for a lattice. Move them by hand, or deform them.',
  keywords: 'lattice ffd',
  inputs: {
    size: channel.vector('Along each axis.', {
      unit: 'distance',
      default: [1, 1, 1],
      range: [1e-6, Infinity],
    }),
    ...counts,
  },
  evaluate(inputs) {
    const sizes = AXES.map((axis) => (inputs as unknown as Record<string, number>)[`count${axis}`]);
    const strides = [1, sizes[0], sizes[0] * sizes[1]];
    const cells = Array.from({ length: strides[2] * sizes[2] }, (_, point) =>
      strides.map((stride, axis) => Math.floor(point / stride) % sizes[axis]),
    );
    const points = Float32Array.from(
      cells.flatMap((cell) =>
        cell.map((place, axis) => inputs.size[axis] * (place / (sizes[axis] - 1) - 0.5)),
      ),
    );
    const corners = cells.flatMap((cell, point) =>
      strides.flatMap((stride, axis) => (cell[axis] ? [point - stride, point] : [])),
    );
    const maps = [{ kind: 'morph', name: REST, domain: 'point', values: points }] as const;
    return {
      geometry: createGeometry({
        points,
        corners: Uint32Array.from(corners),
        starts: 2,
        kinds: KIND.polyline,
        maps,
      }),
    };
  },
});

/** The basis functions. Each fills in the weights of a row of cage points, for a place from 0 to 1 along it. */
const BASES: Record<string, (shares: Float64Array, place: number) => void> = {
  smooth(shares, place) {
    shares[0] = 1;
    for (let degree = 1; degree < shares.length; degree++) {
      shares[degree] = 0;
      for (let at = degree; at >= 0; at--)
        shares[at] = shares[at] * (1 - place) + (at ? shares[at - 1] * place : 0);
    }
  },
  linear(shares, place) {
    for (let at = 0; at < shares.length; at++)
      shares[at] = Math.max(0, 1 - Math.abs(place * (shares.length - 1) - at));
  },
};

function restOf(cage: Geometry): { rest: Float32Array; sizes: number[] } {
  const rest = findMap(cage, 'morph', REST)?.values;
  const sizes = AXES.map((_, axis) => new Set(rest?.filter((_, at) => at % 3 === axis)).size);
  if (!rest || 3 * sizes[0] * sizes[1] * sizes[2] !== rest.length)
    throw new Error('its cage must come from a Cage node, with all its points');
  return { rest, sizes };
}

defineDeformer({
  ...deformer,
  type: 'lattice',
  label: 'Lattice',
  help: "Moves points as the cage around them has been moved. Those outside go with the cage's nearest side.",
  keywords: 'deformer ffd free form cage',
  inputs: {
    cage: channel.surface('The surface of a mesh that shows a cage.'),
    blend: channel.choice(
      '`smooth` is a Bézier volume, and `linear` goes through the points.',
      Object.keys(BASES),
    ),
  },
  place: ({ cage, blend }, within) =>
    [cage?.geometry, cage ? within(cage.matrix) : [], blend] as const,
  displace({ points }, [cage, matrix, blend]) {
    if (!cage) return points;
    const { rest, sizes } = restOf(cage);
    const moves = transformPoints(
      cage.points.map((x, at) => x - rest[at]),
      [...matrix.slice(0, 12), 0, 0, 0, 1],
    );
    if (!moves.some(Boolean)) return points;
    const inside = transformPoints(points, invertMatrix(matrix) as Vec);
    const low = vec.at(rest, 0);
    const high = vec.at(rest, rest.length / 3 - 1);
    const shares = sizes.map((size) => new Float64Array(size));
    const [alongX, alongY, alongZ] = shares;
    const result = new Float32Array(points.length);
    for (let at = 0; at < points.length; at += 3) {
      for (let axis = 0; axis < 3; axis++)
        BASES[blend](
          shares[axis],
          Math.min(Math.max((inside[at + axis] - low[axis]) / (high[axis] - low[axis]), 0), 1),
        );
      let x = points[at],
        y = points[at + 1],
        z = points[at + 2],
        move = 0;
      for (const deep of alongZ) {
        for (const tall of alongY) {
          for (let column = 0; column < alongX.length; column++) {
            const share = deep * tall * alongX[column];
            x += share * moves[move];
            y += share * moves[move + 1];
            z += share * moves[move + 2];
            move += 3;
          }
        }
      }
      result[at] = x;
      result[at + 1] = y;
      result[at + 2] = z;
    }
    return result;
  },
});
