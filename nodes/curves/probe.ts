import {
  channel,
  closestOn,
  defineNode,
  IDENTITY,
  matrixFromAxes,
  vec,
  type Vec,
} from 'rigwire/kit';
import { tucked } from '../geometry/operation.ts';
import { axesOn, curve, index, pathOf } from './path.ts';

const place = { unit: 'distance' } as const;

defineNode({
  type: 'curveProbe',
  label: 'Curve probe',
  category: 'Curves',
  help: 'Measures a curve at one place, in the world.',
  keywords: 'sample evaluate length tangent curvature closest nearest',
  inputs: {
    curve,
    by: channel.choice(
      'How the place is given: as a share of the length, as a parameter with an equal share for each span, or as the nearest to `point`.',
      ['fraction', 'parameter', 'closest'],
    ),
    amount: channel.percent('From the start to the end.', {
      range: [0, 1],
      usedIf: { by: ['fraction', 'parameter'] },
    }),
    point: channel.vector('For `closest`.', { ...place, ...tucked }),
    index,
  },
  outputs: {
    position: channel.vector('The place.', place),
    tangent: channel.vector('The way that the curve goes.'),
    normal: channel.vector(
      'At right angles to that. It twists as little as it can, and never flips.',
      tucked,
    ),
    curvature: channel.float('One over the radius of the bend.'),
    length: channel.distance('Of the whole curve.'),
    fraction: channel.percent('The share of the length before the place.', tucked),
    parameter: channel.percent('Its parameter.', tucked),
    distance: channel.distance('From `point` to the place.', tucked),
    matrixOutput: channel.matrix('At the place, with Z along the curve and Y along the normal.', {
      ...tucked,
      label: 'Matrix',
    }),
  },
  evaluate({ curve, by, amount, point, index }) {
    if (!curve) {
      const nothing = { curvature: 0, length: 0, fraction: 0, parameter: 0, distance: 0 };
      return {
        ...nothing,
        position: [0, 0, 0],
        tangent: [0, 0, 1],
        normal: [0, 1, 0],
        matrixOutput: IDENTITY,
      };
    }
    const path = pathOf(curve, index);
    const parameter =
      by === 'closest'
        ? closestOn(path, point)
        : by === 'fraction'
          ? path.parameterAt(amount)
          : amount;
    const found = path.at(parameter);
    return {
      ...found,
      parameter,
      length: path.length,
      fraction: path.fractionAt(parameter),
      distance: vec.length(vec.sub(found.position, point)),
      matrixOutput: matrixFromAxes(axesOn(found, 'normal'), found.position) as Vec,
    };
  },
});
