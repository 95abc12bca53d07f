import {
  add,
  channel,
  choose,
  composeMatrix,
  decomposeMatrix,
  defineNode,
  equal,
  IDENTITY,
  max,
  multiplyMatrices,
  quaternionFromEuler,
  when,
  type Vector,
} from 'rigwire/kit';
import { blendTransforms } from '../items/placing.ts';
import { CONSTRAINT, matrixInput, offsetOrder, tucked, weight } from './constraint.ts';

defineNode({
  ...CONSTRAINT,
  type: 'parentConstraint',
  label: 'Parent constraint',
  help: "Carries an item along as if it were a target's child. Key `parent` to hand it from one to another.",
  keywords: 'dynamic child of space switch',
  actions: { 'Hand to the next': 'constraint.switch' },
  inputs: {
    matrixInput,
    parents: channel.ordered(channel.matrix('The world matrices that can carry it.')),
    parent: channel.integer('Which of them does, from 0. −1 is none.', {
      range: [-1, Infinity],
      warning: (parent, read) =>
        parent >= Math.max((read('parents') as unknown[]).length, 1)
          ? 'there are not that many parents, so the last is used'
          : undefined,
    }),
    weight,
    offsetPos: channel.vector(
      'With the other offsets, a transform between the parent and the input.',
      { ...tucked, unit: 'distance' },
    ),
    offsetRot: channel.vector('Its turns about X, Y and Z.', { ...tucked, unit: 'angle' }),
    offsetOrder,
    offsetScl: channel.vector('The scale of the offset.', { ...tucked, default: [1, 1, 1] }),
    offsetShear: channel.vector('The shear of the offset.', tucked),
  },
  compute({ matrixInput, parents, parent, weight, ...given }) {
    const { offsetPos, offsetRot, offsetOrder, offsetScl, offsetShear } = given;
    const rotation = quaternionFromEuler(offsetRot, offsetOrder);
    const offset = composeMatrix({
      translation: offsetPos,
      rotation,
      scale: offsetScl,
      shear: offsetShear,
    });
    const carrier = choose(max(add(parent, 1), 0), [IDENTITY as Vector, ...parents]);
    const carried = multiplyMatrices(multiplyMatrices(carrier, offset), matrixInput);

    const [a, b] = [matrixInput, carried].map(decomposeMatrix);
    const partial = composeMatrix(blendTransforms(a, b, weight));
    return { matrixOutput: when(equal(weight, 1), carried, partial) };
  },
});
