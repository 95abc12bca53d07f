// What all constraints share. Each takes a world transform and gives it back changed, so they chain:
// from an item's `freeMatrix`, through any number of them, to its `constraint`.

import {
  axesOf,
  blendRotations,
  channel,
  combine,
  cross,
  decomposeMatrix,
  dot,
  equal,
  length,
  less,
} from 'rigwire/kit';
import {
  matrixFromAxes,
  normalize,
  axesOfQuaternion,
  quaternionFromAxes,
  ROTATION_ORDERS,
  scaleVector,
  translationOf,
  when,
  abs,
} from 'rigwire/kit';
import { vec, type Scalar, type Vec, type Vector } from 'rigwire/kit';

export const tucked = { tucked: true };
export const matrixInput = channel.matrix(
  "The transform so far: the item's `freeMatrix`, or another constraint's output.",
  { label: 'Input' },
);
export const target = channel.matrix('The world matrix that it goes by.');
export const weight = channel.percent('How much it acts.', { default: 1, range: [0, 1] });

export const offsetOrder = channel.choice(
  "The offset's axes, in the order that they turn.",
  ROTATION_ORDERS,
  { ...tucked, default: 'ZXY' },
);

export const CONSTRAINT = {
  category: 'Constraints',
  outputs: {
    matrixOutput: channel.matrix("Link it to the item's `constraint`.", { label: 'Output' }),
  },
};

export const withPosition = (matrix: Vector, position: Vector): Vector =>
  matrixFromAxes(axesOf(matrix), position);

/** Some unit vector at right angles to a unit vector. */
export const across = (unit: Vector): Vector =>
  normalize(cross(unit, when(less(abs(unit[2]), 0.9), [0, 0, 1], [1, 0, 0])));

/** The unit vector along `vector`, or `otherwise` if that is too short to have a direction. */
export const directionOr = (vector: Vector, otherwise: Vector, least: Scalar = 1e-12): Vector =>
  when(less(least, length(vector)), normalize(vector), otherwise);

/** The unit axes of a matrix's rotation. A mirroring belongs to the scale along X. */
export function basisOf(matrix: Vector): Vector[] {
  const [a, b, c] = axesOf(matrix);
  const normal = cross(a, b);
  const volume = dot(normal, c);
  const side = when(less(volume, 0), -1, 1);
  const [x, z] = [normalize(a), normalize(normal)].map((axis) => scaleVector(axis, side));
  const flat = axesOfQuaternion(decomposeMatrix(matrix).rotation).flat();
  return triples(when(equal(volume, 0), flat, [...x, ...cross(z, x), ...z]));
}

/**
 * An orthonormal basis (by Gram-Schmidt) from two directions in a matrix's own space, with its shear and
 * mirroring applied: along the first, as near to the second as that allows, and at right angles to both.
 */
export function basisOn(matrix: Vector, first: Vector, second: Vector): Vector[] {
  const axes = axesOf(matrix);
  const own = basisOf(matrix);
  const along = directionOr(combine(axes, first), combine(own, first), 0);
  const unslanted = directionOr(cross(along, combine(own, second)), across(along));
  const side = directionOr(normalize(cross(along, combine(axes, second))), unslanted);
  return [along, cross(side, along), side];
}

export const [X, Y, Z] = [0, 1, 2].map((axis): Vec => [0, 0, 0].with(axis, 1));

export const triples = (numbers: Vector): Vector[] =>
  [0, 3, 6].map((at) => numbers.slice(at, at + 3));

/** A matrix, turned about its position by the rotation that takes one basis to another. */
export function turned(matrix: Vector, from: readonly Vector[], to: readonly Vector[]): Vector {
  const axes = axesOf(matrix).map((axis) =>
    combine(
      to,
      from.map((unit) => dot(unit, axis)),
    ),
  );
  return matrixFromAxes(axes, translationOf(matrix));
}

/** The turn that lays a matrix's Z along a basis's, with its Y as near to the basis's as that allows. */
export function headingTurn(
  matrix: Vector,
  [, y, z]: readonly Vector[],
): Record<'from' | 'to', Vector[]> {
  return { from: basisOn(matrix, Z, Y), to: [z, y, cross(z, y)] };
}

/** Part of the way from one basis to another. */
export function blendBases(
  from: readonly Vector[],
  to: readonly Vector[],
  share: Scalar,
): Vector[] {
  const between = blendRotations(quaternionFromAxes(from), quaternionFromAxes(to), share);
  return triples(when(equal(share, 1), to.flat(), axesOfQuaternion(between).flat()));
}

/** Part of the way to a position, and through the turn from one basis to another if there is one. The scale stays. */
export function placed(
  matrix: Vec,
  share: number,
  position: Vec,
  turn?: Record<'from' | 'to', readonly Vector[]>,
): { matrixOutput: Vec } {
  const from = translationOf(matrix) as Vec;
  const facing = turn ? turned(matrix, turn.from, blendBases(turn.from, turn.to, share)) : matrix;
  return {
    matrixOutput: withPosition(facing, vec.add(from, vec.sub(position, from), share)) as Vec,
  };
}
