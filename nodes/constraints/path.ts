import { channel, curvesOf, defineNode, type Surface } from 'rigwire/kit';
import { axesOn, curve, index, pathOf, travel, upward } from '../curves/path.ts';
import { CONSTRAINT, headingTurn, matrixInput, placed, tucked, weight } from './constraint.ts';

function pastEnd(percent: number, read: (path: string) => unknown): string | undefined {
  const surface = read('curve') as Surface | null;
  const path = surface && curvesOf(surface)[read('index') as number];
  if (!path || path.isClosed || read('wrap')) return undefined;
  const share = percent + (read('offset') as number) / path.length;
  return Math.abs(share - 0.5) > 0.5 + 1e-6
    ? 'with the offset it lies past an end of the curve, so the item stops there; turn wrap on to start again'
    : undefined;
}

defineNode({
  ...CONSTRAINT,
  type: 'pathConstraint',
  label: 'Path constraint',
  help: 'Moves an item along a curve, with its Z pointing the way.',
  keywords: 'follow curve track rail motion',
  inputs: {
    matrixInput,
    curve,
    percent: channel.percent('How far along, as a share of the length.', {
      softRange: [0, 1],
      warning: pastEnd,
    }),
    offset: channel.distance('A further distance along it.'),
    weight,
    wrap: channel.boolean(
      'Whether an open curve starts again after its end. A closed one always does.',
      tucked,
    ),
    align: channel.boolean('Whether the item turns with the curve.', { ...tucked, default: true }),
    follows: { ...upward, ...tucked, initial: 'up', usedIf: { align: [true] } },
    roll: channel.angle('A turn about the curve.', { ...tucked, usedIf: { align: [true] } }),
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
        align ? headingTurn(matrixInput, axesOn(point, follows, roll)) : undefined,
      ),
      length,
    };
  },
});
