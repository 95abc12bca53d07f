import {
  addVectors,
  channel,
  choose,
  defineNode,
  length,
  max,
  min,
  mix,
  scaleVector,
  subVectors,
  translationOf,
} from 'rigwire/kit';
import {
  CONSTRAINT,
  directionOr,
  matrixInput,
  target,
  weight,
  withPosition,
} from './constraint.ts';

defineNode({
  ...CONSTRAINT,
  type: 'distanceConstraint',
  label: 'Distance constraint',
  help: 'Keeps an item at, within or beyond a distance from a target.',
  keywords: 'limit leash rod',
  inputs: {
    matrixInput,
    target,
    weight,
    distance: channel.distance('From the target.', { default: 1, range: [0, Infinity] }),
    mode: channel.choice('Where the item may be.', ['exact', 'within', 'beyond']),
    offset: channel.vector('Moves the point that it is measured from, in the world.', {
      unit: 'distance',
      tucked: true,
    }),
  },
  compute({ matrixInput, target, weight, distance, mode, offset }) {
    const centre = addVectors(translationOf(target), offset);
    const arm = subVectors(translationOf(matrixInput), centre);
    const reach = choose(mode, [distance, min(length(arm), distance), max(length(arm), distance)]);
    const moved = scaleVector(directionOr(arm, [0, 1, 0]), mix(length(arm), reach, weight));
    return { matrixOutput: withPosition(matrixInput, addVectors(centre, moved)) };
  },
});
