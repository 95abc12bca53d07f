// Scenes of nested replicators and of instances in geometry, with their matrices worked out by three.js.

import { Euler, Matrix4, Quaternion, Vector3 } from 'three';
import { channel, createGeometry, defineNode, locator } from '../../src/kit.ts';
import { item } from './particles.js';

/** No turn or mirror maps it onto itself. */
export const CORNERS = [
  [0, 0, 0],
  [0.5, 0, 0],
  [0, 0.25, 0.125],
];
export const triangle = (corners = CORNERS) =>
  createGeometry({
    points: Float32Array.from(corners.flat()),
    corners: Uint32Array.of(0, 1, 2),
    starts: 3,
  });

/** Defines a node that draws what a function of `phase` gives. Gives the function that writes one into a scene. */
export function defineDrawing() {
  const makers = [];
  defineNode({
    type: 'drawing',
    label: 'Drawing',
    category: 'Items',
    help: 'For a test.',
    extends: locator,
    draws: { kind: 'geometry', geometry: 'geometry', material: 'material' },
    inputs: {
      index: channel.integer('Which function.'),
      phase: channel.float('Its argument.'),
      material: channel.material('Its material.'),
    },
    outputs: { geometry: channel.geometry('Its result.') },
    evaluate: ({ index, phase }) => ({ geometry: makers[index](phase) }),
  });
  return (id, make, values) => item('drawing', id, { index: makers.push(make) - 1, ...values });
}

/** A replicator with its copies in a row along an axis, centred on the origin. */
export const row = (id, prototypes, count, axis, spacing, values) =>
  [
    item('pointGrid', `${id}Points`, {
      countX: 1,
      countZ: 1,
      [`count${axis}`]: count,
      spacing: `${spacing} ${spacing} ${spacing}`,
    }),
    item('replicator', id, { particles: `${id}Points:particles`, ...values }),
    ...[prototypes].flat().map((own) => `channel.link add {${own}:item} {${id}:prototypes}`),
  ].join('\n');

export const moved = (x, y, z) => new Matrix4().makeTranslation(x, y, z);
export const scaled = (x, y = x, z = x) => new Matrix4().makeScale(x, y, z);
export const turnedZ = (degrees) => new Matrix4().makeRotationZ((degrees * Math.PI) / 180);
export const quaternionZ = (degrees) =>
  new Quaternion().setFromEuler(new Euler(0, 0, (degrees * Math.PI) / 180)).toArray();

export const placesInRow = (count, axis, spacing) =>
  Array.from({ length: count }, (_, at) =>
    new Matrix4().makeTranslation(
      new Vector3().setComponent('XYZ'.indexOf(axis), spacing * (at - (count - 1) / 2)),
    ),
  );

/** Every product of one matrix from each factor, outermost first. */
export const products = (...factors) =>
  factors.reduce(
    (outer, factor) => outer.flatMap((a) => [factor].flat().map((b) => a.clone().multiply(b))),
    [new Matrix4()],
  );
