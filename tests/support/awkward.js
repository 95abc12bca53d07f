// Parents that mirror, stretch and shear, for the tests of everything that can lie under one.

import { Matrix4, Quaternion, Vector3 } from 'three';
import { nodeTypes } from '../../src/kit/registry.ts';
import { item } from './particles.js';
import { locator } from './rigs.js';
import { expectClose } from './scenes.js';

const SHAPES = {
  'mirrored in X': { scl: [-1, 1, 1] },
  'mirrored in Y': { scl: [1, -1, 1] },
  stretched: { scl: [2, 1, 0.5] },
  sheared: { shear: [0.7, -0.3, 0.4] },
  'mirrored, stretched and sheared': { scl: [1.5, 0.6, -2], shear: [-0.5, 0.8, 0.2] },
};

/** Each has the values of a locator, and the matrix that they stand for. */
export const PARENTS = Object.entries(SHAPES).map(
  ([kind, { scl = [1, 1, 1], shear = [0, 0, 0] }]) => {
    const [xy, xz, yz] = shear;
    const matrix = new Matrix4()
      .makeTranslation(0.3, -0.2, 0.5)
      .multiply(turnAbout([0, 1, 0], 25))
      .multiply(new Matrix4().set(1, xy, xz, 0, 0, 1, yz, 0, 0, 0, 1, 0, 0, 0, 0, 1))
      .scale(new Vector3(...scl));
    const values = {
      pos: '0.3 -0.2 0.5',
      rot: '0 25 0',
      scl: scl.join(' '),
      shear: shear.join(' '),
    };
    return { kind, values, matrix };
  },
);

export function turnAbout(axis, degrees) {
  const turn = new Quaternion().setFromAxisAngle(
    new Vector3(...axis).normalize(),
    (degrees * Math.PI) / 180,
  );
  return new Matrix4().makeRotationFromQuaternion(turn);
}

export const top = ({ values }) => locator('top', values);

export const setAll = (id, values) =>
  Object.entries(values).map(([path, value]) => `channel.value {${value}} {${id}:${path}}`);

/** A mesh whose shape is the node `<id>Shape`. */
export const meshOf = (id, [type, sizes], parent, values = {}) => [
  item(type, `${id}Shape`, sizes),
  item('mesh', id, { geometry: `${id}Shape:geometry`, ...values }),
  parent ? `item.parent ${id} ${parent}` : [],
];

export const typesIn = (isWanted) =>
  nodeTypes()
    .filter(isWanted)
    .map(({ type }) => type)
    .sort();

export const axisOf = (matrix, axis) => new Vector3().setFromMatrixColumn(matrix, axis);

export const expectAt = (found, expected, tolerance = 1e-9) =>
  expectClose([...found], [...expected], tolerance);

export const expectAlong = (found, expected, tolerance = 1e-9) =>
  expectAt(found.clone().normalize(), expected.clone().normalize(), tolerance);
