// A locator's place in the world, and its stack of extra transforms.

import { InputError } from '../../document/errors.ts';
import type { Item } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  composeMatrix,
  decomposeMatrix,
  matrixFromAxes,
  translationOf,
} from '../../kernel/matrix.ts';
import {
  eulerFromQuaternion,
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { requirePort } from '../../kit/registry.ts';
import {
  argument,
  itemArgument,
  locatorsArgument,
  refined,
  requireLocator,
  vectorArgument,
} from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { createItem, openLevel, read, setLinks, setValues } from '../editing.ts';
import { place } from '../placing.ts';
import { inCommandUnits, parseValue } from '../value-text.ts';
import { WORLD_INPUTS } from './baking.ts';

const locator = refined(itemArgument('The locator.'), requireLocator);
const orderOf = (context: CommandContext, { id }: Item): number =>
  (ROTATION_ORDERS as readonly string[]).indexOf(read<string>(context, id, 'rotOrder'));

function moveTo(context: CommandContext, item: Item, world: readonly number[], only: string): void {
  if (!place(context, item.id, world, 'be set', { keys: true, only }))
    throw new InputError('what it lies in is scaled to nothing');
  if (WORLD_INPUTS.some((path) => item.links.has(path)))
    context.warn(`${item.name} is constrained, which acts on top of what is set`);
}

defineCommand({
  name: 'item.worldPosition',
  label: 'Set the world position',
  category: 'Rigging',
  help: "Sets a locator's `pos` so that its origin is at a place in the world. A keyed channel gets a key.",
  example: 'item.worldPosition {1 2 0} item:{ball}',
  args: { position: vectorArgument('Three distances, or ?.', 'distance'), item: locator },
  run({ position, item }, context) {
    const wanted = parseValue(
      position,
      requirePort(item, 'pos'),
      context.store.settings.fps,
    ) as number[];
    moveTo(
      context,
      item,
      known(matrixFromAxes(axesOf(read(context, item.id, 'freeMatrix')), wanted)),
      'pos',
    );
  },
  queries: {
    position: ({ item }, context) => translationOf(read(context, item.id, 'worldMatrix')),
  },
});

defineCommand({
  name: 'item.worldRotation',
  label: 'Set the world rotation',
  category: 'Rigging',
  help: 'Sets a locator so that it has a rotation in the world, and keeps its place and size there.',
  example: 'item.worldRotation {0 90 0} item:{ball}',
  args: {
    rotation: vectorArgument('Degrees about X, Y and Z, in its own rotation order; or ?.', 'angle'),
    item: locator,
  },
  run({ rotation: text, item }, context) {
    const angles = parseValue(
      text,
      requirePort(item, 'rot'),
      context.store.settings.fps,
    ) as number[];
    const rotation = quaternionFromEuler(angles, orderOf(context, item));
    moveTo(
      context,
      item,
      known(composeMatrix({ ...decomposeMatrix(read(context, item.id, 'freeMatrix')), rotation })),
      '',
    );
  },
  queries: {
    rotation({ item }, context) {
      const { rotation } = decomposeMatrix(read(context, item.id, 'worldMatrix'));
      return inCommandUnits(
        requirePort(item, 'rot'),
        eulerFromQuaternion(rotation, orderOf(context, item)),
      );
    },
  },
});

function addTransform(
  context: CommandContext,
  { id, assembly }: Item,
  path: string,
  name: string,
  index: number,
): string {
  const { store, composed } = context;
  const extra = createItem(store, 'matrixFromParts', name, {
    assembly: openLevel(store, assembly),
  });
  const stack = composed().find(id).links.get(path) ?? [];
  setLinks(
    context,
    id,
    path,
    stack.toSpliced(index < 0 ? stack.length : index, 0, { item: extra, channel: 'output' }),
  );
  return extra;
}

defineCommand({
  name: 'transform.add',
  label: 'Add a transform',
  category: 'Rigging',
  menu: [
    { path: 'Rig/Transform', label: 'Add a transform before', values: { where: 'pre' } },
    { path: 'Rig/Transform', label: 'Add a transform after', values: { where: 'post' } },
  ],
  help: "Adds a node with a `pos`, `rot`, `scl` and `shear` of its own to a locator's stack.",
  example: 'transform.add post item:{ball} name:lift',
  args: {
    where: argument.choice("Whether it acts before or after the locator's own transform.", [
      'pre',
      'post',
    ]),
    item: locator,
    name: argument.optional(argument.text('Its name.')),
    position: argument.optional(
      argument.number('Its place on that side, from 0; −1 is last.', 'float'),
    ),
  },
  run({ where, item, name, position = -1 }, context) {
    context.selection.ids = [
      addTransform(context, item, `${where}Transforms`, name || `${item.id} ${where}`, position),
    ];
  },
});

defineCommand({
  name: 'transform.zero',
  label: 'Zero',
  category: 'Rigging',
  menu: [{ path: 'Rig/Transform' }],
  help: 'Brings position and rotation to 0 and scale to 1 without moving anything: they go to the stack and to `orient`.',
  example: 'transform.zero items:{ball} part:rot',
  args: {
    items: locatorsArgument,
    part: argument.optional(argument.choice('Left out, it is all three.', ['pos', 'rot', 'scl'])),
  },
  run({ items, part }, context) {
    for (const item of items) {
      const { id } = item;
      const get = (path: string): number[] => read(context, id, path);
      const isDue = (path: string, ...others: string[]): boolean => {
        if ((part ?? path) !== path || get(path).every((x) => x === Number(path === 'scl')))
          return false;
        const driven = [...item.keys.keys(), ...item.links.keys()].find((other) =>
          [path, ...others].includes(other.split('.')[0]),
        );
        if (driven)
          context.warn(`${item.name}:${driven} is keyed or linked, so ${path} is not zeroed`);
        return !driven;
      };
      if (isDue('pos')) {
        setValues(context, addTransform(context, item, 'postTransforms', `${id} zero`, 0), {
          pos: get('pos'),
        });
        setValues(context, id, { pos: [0, 0, 0] });
      }
      if (isDue('rot', 'orient', 'rotOrder')) {
        const orient = multiplyQuaternions(
          get('orient'),
          quaternionFromEuler(get('rot'), orderOf(context, item)),
        );
        setValues(context, id, { orient, rot: [0, 0, 0] });
      }
      if (isDue('scl', 'pivot')) {
        const scl = get('scl');
        const pos = get('pivot').map((x, axis) => x * (1 - scl[axis]) + 0);
        setValues(context, addTransform(context, item, 'preTransforms', `${id} zero scale`, -1), {
          pos,
          scl,
        });
        setValues(context, id, { scl: [1, 1, 1] });
      }
    }
  },
});
