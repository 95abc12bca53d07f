// Affine transforms as sixteen numbers, column by column, as in glTF.

import type { Scalar } from './expression.ts';
import { axesOfQuaternion, quaternionFromAxes } from './rotation.ts';
import { abs, div, less, when } from './scalar.ts';
import { addVectors, combine, cross, dot, length, normalize } from './vector.ts';
import { scaleVector, subVectors, type Vector } from './vector.ts';

export type Matrix = readonly Scalar[];

/** The transform that changes nothing, as sixteen numbers, column by column. */
export const IDENTITY: readonly number[] = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** A transform's X, Y and Z axes, with their scale. */
export const axesOf = (m: Matrix): Vector[] => [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
/** Where a transform puts the origin. */
export const translationOf = (m: Matrix): Vector => m.slice(12, 15);

/** The transform with these X, Y and Z axes and this origin. */
export function matrixFromAxes([x, y, z]: readonly Vector[], translation: Vector): Matrix {
  return [...x, 0, ...y, 0, ...z, 0, ...translation, 1];
}

/** Where a transform puts a point. */
export function transformPoint(m: Matrix, point: Vector): Vector {
  return addVectors(combine(axesOf(m), point), translationOf(m));
}

/** The unit normal of a surface that the matrix has moved. Under a mirror it still points outwards. */
export function transformNormal(m: Matrix, normal: Vector): Vector {
  const [x, y, z] = axesOf(m);
  const turned = combine([cross(y, z), cross(z, x), cross(x, y)], normal);
  return scaleVector(normalize(turned), when(less(determinant(m), 0), -1, 1));
}

/** The transform `b`, followed by `a`. */
export function multiplyMatrices(a: Matrix, b: Matrix): Matrix {
  const axes = axesOf(b).map((axis) => combine(axesOf(a), axis));
  return matrixFromAxes(axes, transformPoint(a, translationOf(b)));
}

/** The factor by which a transform changes volumes. It is negative for a mirror. */
export function determinant(m: Matrix): Scalar {
  const [x, y, z] = axesOf(m);
  return dot(x, cross(y, z));
}

/** The transform that undoes this one. A matrix that has no inverse gives zero axes. */
export function invertMatrix(m: Matrix): Matrix {
  const [x, y, z] = axesOf(m);
  const rows = [cross(y, z), cross(z, x), cross(x, y)];
  const volume = determinant(m);
  const axes = [0, 1, 2].map((column) => rows.map((row) => div(row[column], volume)));
  return matrixFromAxes(axes, scaleVector(combine(axes, translationOf(m)), -1));
}

export interface Transform {
  translation: Vector;
  rotation: Vector;
  /** How far X moves for each unit of Y, X for each unit of Z, and Y for each unit of Z. */
  shear: Vector;
  scale: Vector;
}

/** The matrix that scales, shears and rotates about the pivot, in that order, and then translates. */
export function composeMatrix(transform: Transform, pivot: Vector = [0, 0, 0]): Matrix {
  const turned = axesOfQuaternion(transform.rotation);
  const [xy, xz, yz] = transform.shear;
  const sheared = [turned[0], combine(turned, [xy, 1]), combine(turned, [xz, yz, 1])];
  const axes = sheared.map((axis, index) => scaleVector(axis, transform.scale[index]));
  const shift = subVectors(pivot, combine(axes, pivot));
  return matrixFromAxes(axes, addVectors(transform.translation, shift));
}

/**
 * The translation, rotation, shear and scale that `composeMatrix` would make it from. A mirroring shows as
 * a negative scale in X.
 */
export function decomposeMatrix(m: Matrix): Transform {
  const [a, b, c] = axesOf(m);
  const mirrored = scaleVector(a, when(less(determinant(m), 0), -1, 1));
  // An axis that is scaled to nothing has no direction, and takes one from the others.
  const across = (v: Vector): Vector => cross(v, when(less(abs(v[2]), 0.9), [0, 0, 1], [0, 1, 0]));
  const remaining = direction(b, direction(c, [0, 1, 0]));
  const x = direction(mirrored, direction(cross(b, c), normalize(across(remaining))));
  const y = direction(cross(cross(x, b), x), direction(cross(c, x), normalize(across(x))));
  const z = cross(x, y);
  const scale = [dot(x, a), dot(y, b), dot(z, c)];
  return {
    translation: translationOf(m),
    rotation: quaternionFromAxes([x, y, z]),
    shear: [div(dot(x, b), scale[1]), div(dot(x, c), scale[2]), div(dot(y, c), scale[2])],
    scale,
  };
}

function direction(vector: Vector, otherwise: Vector): Vector {
  return when(less(0, length(vector)), normalize(vector), otherwise);
}
