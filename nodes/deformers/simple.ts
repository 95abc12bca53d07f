// Deformers that are kernels.

import {
  add,
  addVectors,
  channel,
  clamp,
  combine,
  composeMatrix,
  cos,
  defineDeformer,
  div,
  equal,
  mix,
  mul,
  quaternionFromEuler,
  ROTATION_ORDERS,
  sin,
  sub,
  transformPoint,
  when,
} from 'rigwire/kit';
import { placing } from '../geometry/operation.ts';
import { locator } from 'rigwire/kit';

export const deformer = { category: 'Deformers' };
const placed = { ...deformer, extends: locator };
const along = {
  ...placed,
  outline: { shape: 'arrow', size: 'length' },
};
const length = channel.distance('How far along Y it acts.', {
  default: 1,
  range: [1e-6, Infinity],
});

defineDeformer({
  ...placed,
  type: 'transformDeformer',
  label: 'Transform deformer',
  help: 'Scales, turns and moves points about its own origin.',
  keywords: 'move soft cluster magnet',
  inputs: placing,
  move({ offset, turn, stretch }, { pos, weight }) {
    // The weight scales the angles, so a point that is half turned keeps its distance.
    const rotation = quaternionFromEuler(
      turn.map((angle) => mul(angle, weight)),
      ROTATION_ORDERS.indexOf('ZXY'),
    );
    const translation = offset.map((x) => mul(x, weight));
    const scale = stretch.map((x) => mix(1, x, weight));
    return transformPoint(composeMatrix({ translation, rotation, shear: [0, 0, 0], scale }), pos);
  },
});

defineDeformer({
  ...along,
  type: 'twist',
  label: 'Twist',
  help: 'Turns points about its Y axis, the more the higher they are.',
  keywords: 'deformer wring screw',
  inputs: {
    angle: channel.angle('The turn at the end of its length.', { default: Math.PI / 2 }),
    length,
    limit: channel.boolean('Off, it goes on twisting past both ends.', {
      default: true,
      tucked: true,
    }),
  },
  move({ angle, length, limit }, { pos: [x, y, z], weight }) {
    const turn = mul(div(angle, length), when(limit, clamp(y, 0, length), y), weight);
    return [
      add(mul(x, cos(turn)), mul(z, sin(turn))),
      y,
      sub(mul(z, cos(turn)), mul(x, sin(turn))),
    ];
  },
});

defineDeformer({
  ...along,
  type: 'bend',
  label: 'Bend',
  help: 'Curls its Y axis into an arc towards X. What lies past the end goes straight on.',
  keywords: 'deformer curl arc',
  inputs: { angle: channel.angle('How far the end turns.', { default: Math.PI / 2 }), length },
  move({ angle, length }, { pos: [x, y, z], weight }) {
    const run = clamp(y, 0, length);
    const half = mul(div(angle, length), run, weight, 0.5);
    // By the chord of the arc, which stays exact as the angle nears 0.
    const chord = mul(run, when(equal(half, 0), 1, div(sin(half), half)));
    const sine = mul(sin(half), cos(half), 2);
    const cosine = sub(1, mul(sin(half), sin(half), 2));
    const axes = [
      [sin(half), cos(half), 0],
      [cosine, sub(0, sine), 0],
      [sine, cosine, 0],
    ];
    return addVectors(combine(axes, [chord, x, sub(y, run)]), [0, 0, z]);
  },
});

defineDeformer({
  ...deformer,
  type: 'push',
  label: 'Push',
  help: 'Moves points along their normals. Wire a texture to the distance to displace them.',
  keywords: 'deformer inflate displace peak',
  usesNormal: true,
  inputs: { distance: channel.distance('How far out.', { default: 0.1, softRange: [-1, 1] }) },
  move: ({ distance }, { pos, normal, weight }) =>
    combine([pos, normal], [1, mul(distance, weight)]),
});
