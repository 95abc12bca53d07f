// Adding constraints, and handing an item from one parent to the next.

import { InputError } from '../../core/errors.ts';
import { composeMatrix, IDENTITY, multiplyMatrices, type Matrix } from '../../kernel/matrix.ts';
import { quaternionFromEuler } from '../../kernel/rotation.ts';
import { isA } from '../../kit/registry.ts';
import { argument, itemArgument, locatorsArgument } from '../arguments.ts';
import { defineCommand } from '../define-command.ts';
import { read, targetOf, wrongType } from '../edit/editing.ts';
import { setKey } from '../edit/tracks.ts';
import { rotationOrderOf } from '../rigging/placing.ts';
import { attach, constrain, expectedItems } from '../rigging/constraints.ts';
import { addIK } from '../rigging/ik.ts';
import { AIM_AXES } from '../rigging/aim.ts';
import { OFFSETS, parentOffsets } from '../rigging/offsets.ts';

const CONSTRAINTS = [
  ...(Object.keys(OFFSETS) as (keyof typeof OFFSETS)[]),
  'twoBoneIK',
  'chainIK',
  'path',
  'geometry',
  'uv',
] as const;

const OFFERS: Record<(typeof CONSTRAINTS)[number], [label: string, note: string]> = {
  position: ['Position', 'item, target'],
  rotation: ['Rotation', 'item, target'],
  scale: ['Scale', 'item, target'],
  parent: ['Parent', 'item, parents'],
  aim: ['Aim', 'item, target, (up)'],
  distance: ['Distance', 'item, target'],
  path: ['Path', 'item, curve'],
  geometry: ['Geometry', 'item, mesh'],
  uv: ['UV', 'item, mesh'],
  twoBoneIK: ['Two-bone IK', 'foot, (goal, pole)'],
  chainIK: ['Chain IK', 'first, end, (goal)'],
};

defineCommand({
  name: 'constraint.add',
  label: 'Constrain',
  category: 'Rigging',
  menu: Object.entries(OFFERS).map(([type, [label, note]]) => ({
    path: 'Rig/Constrain, selected in this order',
    label,
    note,
    values: { type, ...(type === 'aim' && { axis: 'nearest' }) },
  })),
  help:
    "Constrains the first item to those after it, on top of its other constraints. `twoBoneIK` takes the limb's end, a goal " +
    'and a pole; `chainIK` takes the first joint, the end and a goal. A goal that is left out is made. `path`, `geometry` and `uv` take a mesh.',
  example: 'constraint.add aim items:{car ball}',
  args: {
    type: argument.choice('The kind.', CONSTRAINTS),
    items: locatorsArgument,
    name: argument.optional(argument.text("The node's name.")),
    keepOffset: argument.optional(
      argument.boolean(
        'With 1, the item stays as it is now. Only `parent` and `distance` do so unasked.',
      ),
    ),
    axis: argument.optional(
      argument.choice(
        'For `aim`: the axis that points at the target. `nearest` takes the one that is nearest to it now. Left out, it is Z. A camera or light takes −Z unless an axis is named.',
        AIM_AXES,
      ),
    ),
  },
  enable: ({ type, items }) =>
    type &&
    type !== 'twoBoneIK' &&
    items?.length === 1 &&
    (type === 'chainIK' ? 'it takes the first joint, and then the end' : expectedItems(type)),
  run({ type, items, name, keepOffset, axis }, context) {
    if (axis && type !== 'aim') throw new InputError('only an aim constraint has an axis');
    if (type === 'twoBoneIK' || type === 'chainIK')
      context.selection.ids = [addIK(context, type, items, name, keepOffset)];
    else if (type === 'path' || type === 'geometry' || type === 'uv')
      context.selection.ids = [attach(context, type, items, name, keepOffset)];
    else context.selection.ids = [constrain(context, type, items, name, keepOffset, axis)];
  },
});

defineCommand({
  name: 'constraint.switch',
  label: 'Switch parent',
  category: 'Rigging',
  help: 'Hands an item to another parent at the current time, with stepped keys, so that it does not jump.',
  example: 'constraint.switch item:{carry} parent:-1',
  args: {
    item: itemArgument('A parent constraint.'),
    parent: argument.optional(
      argument.number('Its number, from 0; −1 is none. Left out, it is the next.'),
    ),
  },
  run({ item, parent: given }, context) {
    if (!isA(item, 'parentConstraint')) throw wrongType(item, 'a parentConstraint');
    const get = <T = number[]>(path: string): T => read<T>(context, item.id, path);
    const parents = get<Matrix[]>('parents');
    const old = get<number>('parent');
    const parent = given ?? (old + 1 < parents.length ? old + 1 : parents.length > 1 ? 0 : -1);
    if (parent !== -1 && !parents[parent])
      throw new InputError(`parent must be a whole number from −1 to ${parents.length - 1}`);
    const order = rotationOrderOf(get<string>('offsetOrder'));
    const offset = composeMatrix({
      translation: get('offsetPos'),
      rotation: quaternionFromEuler(get('offsetRot'), order),
      scale: get('offsetScl'),
      shear: get('offsetShear'),
    });
    const carrier = parents[Math.min(old, parents.length - 1)] ?? IDENTITY;
    const values = {
      parent: [parent],
      ...parentOffsets(parents[parent] ?? IDENTITY, multiplyMatrices(carrier, offset), order),
    };

    const { time } = context.evaluation;
    const { start, fps } = context.store.settings;
    for (const [path, numbers] of Object.entries(values)) {
      targetOf(context, item.id, path).port.leaves.forEach((port, part) => {
        const key = (at: number, value: number): void =>
          setKey(context, { item, port }, at, { value, interpolation: 'stepped' });
        if (!item.keys.has(port.path)) key(Math.min(start, time - 1 / fps), get<number>(port.path));
        key(time, numbers[part]);
      });
    }
  },
});
