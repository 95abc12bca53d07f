import { channel, defineNode } from 'rigwire/kit';
import { axesOn, curve, index, pathOf, travel, upward } from '../curves/path.ts';
import { CONSTRAINT, matrixInput, placed, tucked, weight } from './constraint.ts';

defineNode({
  ...CONSTRAINT,
  type: 'pathConstraint',
  label: 'Path constraint',
  help: 'Moves an item along a curve, with its Z pointing the way.',
  keywords: 'follow curve track rail motion',
  inputs: {
    matrixInput,
    curve,
    percent: channel.percent('How far along, as a share of the length.', { softRange: [0, 1] }),
    offset: channel.distance('A further distance along it.'),
    weight,
    wrap: channel.boolean(
      'Whether an open curve starts again after its end. A closed one always does.',
      tucked,
    ),
    align: channel.boolean('Whether the item turns with the curve.', { ...tucked, default: true }),
    follows: { ...upward, ...tucked, initial: 'up' },
    roll: channel.angle('A turn about the curve.', tucked),
    index,
  },
  outputs: { ...CONSTRAINT.outputs, length: channel.distance("The curve's length.", tucked) },
  evaluate({ matrixInput, curve, percent, offset, weight, wrap, align, follows, roll, index }) {
    if (!curve) return { matrixOutput: matrixInput, length: 0 };
    const path = pathOf(curve, index);
    const { length } = path;
    const wanted = percent * length + offset;
    const within =
      wrap || path.isClosed
        ? wanted - length * Math.floor(wanted / length)
        : Math.min(Math.max(wanted, 0), length);
    const point = travel(path, within || 0);
    return {
      ...placed(
        matrixInput,
        weight,
        point.position,
        align ? axesOn(point, follows, roll) : undefined,
      ),
      length,
    };
  },
});
