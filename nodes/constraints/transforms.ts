// Constraints that copy one part of another transform.

import {
  add,
  axesOfQuaternion,
  channel,
  combine,
  composeMatrix,
  decomposeMatrix,
  defineNode,
  mix,
  mul,
} from 'rigwire/kit';
import { quaternionFromEuler, translationOf } from 'rigwire/kit';
import {
  blendBases,
  CONSTRAINT,
  basisOf,
  matrixInput,
  offsetOrder,
  target,
  tucked,
  turned,
  weight,
  withPosition,
} from './constraint.ts';

const axes = channel.vector('How much it acts along each axis.', {
  ...tucked,
  unit: 'percent',
  default: [1, 1, 1],
});

defineNode({
  ...CONSTRAINT,
  type: 'positionConstraint',
  label: 'Position constraint',
  help: 'Moves an item to a target.',
  keywords: 'point copy location',
  inputs: {
    matrixInput,
    target,
    weight,
    offset: channel.vector('From the target, in the world.', { unit: 'distance' }),
    axes,
  },
  compute({ matrixInput, target, weight, offset, axes }) {
    const position = translationOf(matrixInput).map((x, axis) =>
      mix(x, add(translationOf(target)[axis], offset[axis]), mul(weight, axes[axis])),
    );
    return { matrixOutput: withPosition(matrixInput, position) };
  },
});

defineNode({
  ...CONSTRAINT,
  type: 'rotationConstraint',
  label: 'Rotation constraint',
  help: 'Turns an item as a target is turned.',
  keywords: 'orient copy',
  inputs: {
    matrixInput,
    target,
    weight,
    offset: channel.vector("Turns about the target's X, Y and Z.", { unit: 'angle' }),
    offsetOrder,
  },
  compute({ matrixInput, target, weight, offset, offsetOrder }) {
    const [own, other] = [matrixInput, target].map(basisOf);
    const wanted = axesOfQuaternion(quaternionFromEuler(offset, offsetOrder)).map((axis) =>
      combine(other, axis),
    );
    return { matrixOutput: turned(matrixInput, own, blendBases(own, wanted, weight)) };
  },
});

defineNode({
  ...CONSTRAINT,
  type: 'scaleConstraint',
  label: 'Scale constraint',
  help: "Gives an item a target's scale.",
  keywords: 'size copy',
  inputs: {
    matrixInput,
    target,
    weight,
    offset: channel.vector("Multiplies the target's scale.", { default: [1, 1, 1] }),
    axes,
  },
  compute({ matrixInput, target, weight, offset, axes }) {
    const [own, other] = [matrixInput, target].map(decomposeMatrix);
    const scale = own.scale.map((x, axis) =>
      mix(x, mul(other.scale[axis], offset[axis]), mul(weight, axes[axis])),
    );
    return { matrixOutput: composeMatrix({ ...own, scale }) };
  },
});
