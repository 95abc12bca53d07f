// The locator. It is in the kit, and not among the other nodes, so that a plug-in can extend it.

import { choose, type Scalar } from '../kernel/expression.ts';
import { axesOf, composeMatrix, decomposeMatrix, matrixFromAxes } from '../kernel/matrix.ts';
import { multiplyMatrices, transformPoint, translationOf } from '../kernel/matrix.ts';
import { multiplyQuaternions, quaternionFromEuler, ROTATION_ORDERS } from '../kernel/rotation.ts';
import { less, mul, when } from '../kernel/scalar.ts';
import { combine, type Vector } from '../kernel/vector.ts';
import { channel } from './channel.ts';
import { defineNode } from './define-node.ts';

const tucked = { tucked: true };
const on = { default: true, tucked: true };

/** The type of every item that has a place. A type that `extends` it can be moved, parented, constrained and hidden. */
export const locator = defineNode({
  type: 'locator',
  label: 'Locator',
  category: 'Items',
  help: 'A point in space with its own axes. Every item that has a place is one.',
  keywords: 'null empty group transform',
  draws: { kind: 'locator' },
  inputs: {
    pos: channel.vector("Its place in its parent's space.", {
      label: 'Position',
      unit: 'distance',
    }),
    rot: channel.vector('Turns about X, Y and Z.', { label: 'Rotation', unit: 'angle' }),
    scl: channel.vector('Its size along each axis.', { label: 'Scale', default: [1, 1, 1] }),
    rotOrder: channel.choice('The axes in the order that they turn.', ROTATION_ORDERS, {
      label: 'Rotation order',
      default: 'ZXY',
      tucked: true,
    }),
    orient: channel.quaternion('A further rotation, applied after those turns.', { tucked: true }),
    pivot: channel.vector('The point that it turns and scales about.', {
      unit: 'distance',
      tucked: true,
    }),
    shear: channel.vector('Slants X by Y, X by Z, and Y by Z.', { tucked: true }),
    visible: channel.boolean('Off hides it and its children.', { default: true, tucked: true }),
    visibility: channel.choice(
      '`on` shows it under a hidden parent, and `off` hides it. Neither reaches its children, as `allOff` does.',
      ['inherit', 'on', 'off', 'allOff'],
      tucked,
    ),
    preTransforms: channel.ordered(
      channel.matrix('Extra transforms that act before its own, the first one first.', {
        ...tucked,
        label: 'Before',
      }),
    ),
    postTransforms: channel.ordered(
      channel.matrix('Extra transforms that act after its own, the first one first.', {
        ...tucked,
        label: 'After',
      }),
    ),
    inheritPos: channel.boolean('Whether its parent carries it. If not, `pos` is in the world.', {
      ...on,
      label: 'Inherit position',
    }),
    inheritRot: channel.boolean('Whether it turns with its parent.', {
      ...on,
      label: 'Inherit rotation',
    }),
    inheritScl: channel.boolean('Whether it scales with its parent.', {
      ...on,
      label: 'Inherit scale',
    }),
    constraint: channel.optional(
      channel.matrix('Takes the place of its whole world transform.', tucked),
    ),
    wposMatrix: channel.optional(
      channel.matrix('Overrides its position in the world.', {
        ...tucked,
        label: 'World position',
      }),
    ),
    wrotMatrix: channel.optional(
      channel.matrix('Overrides its rotation in the world.', {
        ...tucked,
        label: 'World rotation',
      }),
    ),
    wsclMatrix: channel.optional(
      channel.matrix('Overrides its scale in the world.', {
        ...tucked,
        label: 'World scale',
        isScale: true,
      }),
    ),
    parentMatrix: channel.matrix("The space that it lies in: its parent's, unless set.", {
      follows: { parent: 'worldMatrix' },
      tucked: true,
    }),
    parentVisible: channel.boolean('Whether the parent is shown.', {
      default: true,
      follows: { parent: 'branchVisible' },
      internal: true,
    }),
  },
  outputs: {
    localMatrix: channel.matrix(
      "From its own space to its parent's, before any constraint.",
      tucked,
    ),
    freeMatrix: channel.matrix('Its world matrix without its constraint and overrides.', tucked),
    worldMatrix: channel.matrix('From its own space to the world.'),
    worldVisible: channel.boolean('Whether it and all its parents are visible.', { tucked: true }),
    branchVisible: channel.boolean('Whether its children can be shown.', { internal: true }),
    item: channel.item('The item itself.', { follows: 'item', tucked: true }),
  },
  stages: [
    {
      reads: [
        'pos',
        'rot',
        'scl',
        'rotOrder',
        'orient',
        'pivot',
        'shear',
        'preTransforms',
        'postTransforms',
      ],
      gives: ['localMatrix'],
      compute({ pos, rot, scl, rotOrder, orient, pivot, shear, preTransforms, postTransforms }) {
        const rotation = multiplyQuaternions(orient, quaternionFromEuler(rot, rotOrder));
        const own = composeMatrix({ translation: pos, rotation, shear, scale: scl }, pivot);
        const stack = [...preTransforms, own, ...postTransforms];
        return { localMatrix: stack.reduce((earlier, next) => multiplyMatrices(next, earlier)) };
      },
    },
    {
      reads: ['parentMatrix', 'localMatrix', 'inheritPos', 'inheritRot', 'inheritScl'],
      gives: ['freeMatrix'],
      compute: ({ parentMatrix, localMatrix, inheritPos, inheritRot, inheritScl }) => ({
        freeMatrix: inherited(parentMatrix, localMatrix, inheritPos, inheritRot, inheritScl),
      }),
    },
    {
      reads: ['freeMatrix', 'constraint', 'wposMatrix', 'wrotMatrix', 'wsclMatrix'],
      gives: ['worldMatrix'],
      compute: ({ freeMatrix, constraint, wposMatrix, wrotMatrix, wsclMatrix }) => ({
        worldMatrix: overridden(
          constraint[0] ?? freeMatrix,
          wposMatrix[0],
          wrotMatrix[0],
          wsclMatrix[0],
        ),
      }),
    },
    {
      reads: ['visible', 'visibility', 'parentVisible'],
      gives: ['worldVisible', 'branchVisible'],
      compute({ visible, visibility, parentVisible }) {
        const branchVisible = mul(visible, parentVisible, less(visibility, 3));
        return { branchVisible, worldVisible: choose(visibility, [branchVisible, visible, 0]) };
      },
    },
  ],
});

/**
 * A local matrix in the world. Each switch acts on its own part: a child that does not turn with its
 * parent is still carried round by it. Shear goes with scale.
 */
function inherited(
  parent: Vector,
  local: Vector,
  position: Scalar,
  rotation: Scalar,
  scale: Scalar,
): Vector {
  const parts = decomposeMatrix(parent);
  const partial = composeMatrix({
    translation: [0, 0, 0],
    rotation: when(rotation, parts.rotation, [0, 0, 0, 1]),
    shear: when(scale, parts.shear, [0, 0, 0]),
    scale: when(scale, parts.scale, [1, 1, 1]),
  });
  const numbers = when(mul(rotation, scale), axesOf(parent).flat(), axesOf(partial).flat());
  const space = [0, 3, 6].map((at) => numbers.slice(at, at + 3));
  return matrixFromAxes(
    axesOf(local).map((axis) => combine(space, axis)),
    when(position, transformPoint(parent, translationOf(local)), translationOf(local)),
  );
}

/** A matrix with the position, rotation or scale of others, where those are given. */
function overridden(matrix: Vector, position?: Vector, rotation?: Vector, scale?: Vector): Vector {
  const moved = position ? [...matrix.slice(0, 12), ...position.slice(12, 15), 1] : matrix;
  if (!rotation && !scale) return moved;
  return composeMatrix({
    ...decomposeMatrix(scale ?? moved),
    rotation: decomposeMatrix(rotation ?? moved).rotation,
    translation: moved.slice(12, 15),
  });
}
