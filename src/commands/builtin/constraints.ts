// Adding a constraint: the node, its wires, and the offset that keeps the item where it is.

import { InputError, quote } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { closestOn } from '../../geometry/curve-search.ts';
import { curvesOf } from '../../geometry/curve.ts';
import { closestSite, hitAt } from '../../geometry/queries.ts';
import type { Surface } from '../../geometry/surface.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  composeMatrix,
  decomposeMatrix,
  determinant,
  IDENTITY,
  invertMatrix,
  multiplyMatrices,
  transformPoint,
  translationOf,
  type Matrix,
} from '../../kernel/matrix.ts';
import {
  conjugate,
  eulerFromQuaternion,
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { distance, subVectors } from '../../kernel/vector.ts';
import { isA } from '../../kit/registry.ts';
import { argument, itemArgument, locatorsArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { read, setValues, targetOf, wire, wrongType } from '../editing.ts';
import { addBeside, requireMesh } from '../layers.ts';
import { setKey } from '../tracks.ts';
import { rotationOrderOf } from '../placing.ts';

const ZXY = ROTATION_ORDERS.indexOf('ZXY');
const MAX_BONES = 32;
const AXES = ['X', 'Y', 'Z', '-X', '-Y', '-Z'] as const;
const AIM_AXES = [...AXES, 'nearest'] as const;
type AimAxis = (typeof AIM_AXES)[number];

const from = ({ id }: Item, channel: string): Address => ({ item: id, channel });
const transformSoFar = (item: Item): Address =>
  item.links.get('constraint')?.[0] ?? from(item, 'freeMatrix');

function turnBetween(a: Matrix, b: Matrix): number[] {
  const [first, second] = [a, b].map((matrix) => decomposeMatrix(matrix).rotation);
  return known(eulerFromQuaternion(multiplyQuaternions(conjugate(first), second), ZXY));
}

function parentOffsets(parent: Matrix, wanted: Matrix, order = ZXY): Record<string, number[]> {
  if (!determinant(parent))
    throw new InputError('the parent is scaled to nothing, so the item cannot stay in place');
  const { translation, rotation, scale, shear } = decomposeMatrix(
    multiplyMatrices(invertMatrix(parent), wanted),
  );
  const tidy = (numbers: Matrix): number[] =>
    known(numbers).map((x) => (Math.abs(x - Math.round(x)) < 1e-14 ? Math.round(x) : x) + 0);
  return {
    offsetPos: tidy(translation),
    offsetRot: tidy(eulerFromQuaternion(rotation, order)),
    offsetScl: tidy(scale),
    offsetShear: tidy(shear),
  };
}

/** From the item's matrix, the target's, and what the constraint gives with no offset. */
const OFFSETS = {
  position: (own, target) => ({
    offset: known(subVectors(translationOf(own), translationOf(target))),
  }),
  rotation: (own, target) => ({ offset: turnBetween(target, own) }),
  scale(own, target) {
    const [a, b] = [own, target].map((matrix) => known(decomposeMatrix(matrix).scale));
    return { offset: a.map((x, axis) => (b[axis] ? x / b[axis] : 1)) };
  },
  parent: (_, target) => parentOffsets(target, IDENTITY),
  aim: (own, _, result) => ({ offset: turnBetween(result, own) }),
  distance: (own, target) => ({ distance: distance(translationOf(own), translationOf(target)) }),
} satisfies Record<
  string,
  (own: Matrix, target: Matrix, result: Matrix) => Record<string, unknown>
>;

const CONSTRAINTS = [
  ...(Object.keys(OFFSETS) as (keyof typeof OFFSETS)[]),
  'twoBoneIK',
  'chainIK',
  'path',
  'geometry',
  'uv',
] as const;

/** With `keep`, it starts at the place of the curve or the UVs that is nearest to the item. */
function attach(
  context: CommandContext,
  kind: 'path' | 'geometry' | 'uv',
  [item, target, extra]: Item[],
  name?: string,
  keep?: boolean,
): string {
  if (!target || extra)
    throw new InputError(
      `it takes the item, and then a mesh${kind === 'path' ? ' that shows a curve' : ''}`,
    );
  const id = addBeside(context, `${kind}Constraint`, name || `${item.id} ${kind}`, item);
  wire(context, transformSoFar(item), id, 'matrixInput');
  wire(context, from(requireMesh(target), 'surface'), id, kind === 'path' ? 'curve' : 'surface');
  const surface = keep ? read<Surface | null>(context, target.id, 'surface') : null;
  const place = read(context, id, 'matrixInput').slice(12, 15);
  const curve = surface && kind === 'path' && curvesOf(surface).at(0);
  if (curve) setValues(context, id, { percent: curve.fractionAt(closestOn(curve, place)) });
  const site = surface && kind === 'uv' && closestSite(surface, place);
  if (site) setValues(context, id, { uv: hitAt(surface, site).uv });
  wire(context, { item: id, channel: 'matrixOutput' }, item.id, 'constraint');
  return id;
}

/** Of some axes of a matrix, the one that points most nearly along a direction; the first, if they tie. */
function nearestAxis(matrix: Vec, direction: Vec, among: readonly string[]): string {
  const axes = axesOf(matrix).map((axis) => vec.unit(known(axis)));
  const along = (name: string): number =>
    vec.dot(axes['XYZ'.indexOf(name.slice(-1))], direction) * (name.length > 1 ? -1 : 1);
  return among.reduce((best, name) => (along(name) > along(best) + 1e-9 ? name : best));
}

/** The settings of an aim constraint with which its item turns least. */
function nearestAim(context: CommandContext, id: string): Record<string, unknown> {
  const own = read(context, id, 'matrixInput');
  const toward = (matrix: Vec): Vec => vec.unit(vec.sub(matrix.slice(12, 15), own.slice(12, 15)));
  const forward = toward(read(context, id, 'target'));
  const axis = nearestAxis(own, forward, ['Z', ...AXES]);
  // The item would spin round whenever its target passed through `up`, so that keeps away from it.
  const up = Math.abs(forward[1]) > Math.SQRT1_2 ? [0, 0, 1] : [0, 1, 0];
  const [upTarget] = read<Vec[]>(context, id, 'upTarget');
  const others = ['Y', ...AXES].filter((name) => name.at(-1) !== axis.at(-1));
  const upAxis = nearestAxis(own, vec.across(forward, upTarget ? toward(upTarget) : up), others);
  return upTarget ? { axis, upAxis } : { axis, upAxis, up };
}

function aim(context: CommandContext, id: string, item: Item, axis?: AimAxis): void {
  const looksAlongMinusZ = ['camera', 'spotLight', 'directionalLight'].some((type) =>
    isA(item, type),
  );
  setValues(context, id, { offsetFrom: 'real' });
  if (axis && axis !== 'nearest') setValues(context, id, { axis });
  else if (looksAlongMinusZ) setValues(context, id, { axis: '-Z' });
  else if (axis) setValues(context, id, nearestAim(context, id));
}

function constrain(
  context: CommandContext,
  kind: keyof typeof OFFSETS,
  [item, ...targets]: Item[],
  name?: string,
  keep?: boolean,
  axis?: AimAxis,
): string {
  const most = { parent: Infinity, aim: 2 }[kind as string] ?? 1;
  if (targets.length > most)
    throw new InputError(`${takes(kind)}; found ${1 + targets.length} in all`);
  const id = addBeside(context, `${kind}Constraint`, name || `${item.id} ${kind}`, item);
  wire(context, transformSoFar(item), id, 'matrixInput');
  targets.forEach((target, at) =>
    wire(
      context,
      from(target, 'worldMatrix'),
      id,
      kind === 'parent' ? 'parents' : at ? 'upTarget' : 'target',
    ),
  );
  if (kind === 'aim') aim(context, id, item, axis);
  if (keep ?? (kind === 'parent' || kind === 'distance')) {
    const [own, result] = ['matrixInput', 'matrixOutput'].map((path) => read(context, id, path));
    setValues(context, id, OFFSETS[kind](own, read(context, targets[0].id, 'worldMatrix'), result));
  }
  wire(context, { item: id, channel: 'matrixOutput' }, item.id, 'constraint');
  return id;
}

/** From the first joint down to the end. */
function jointsOf(
  { composed }: CommandContext,
  end: Item,
  isFirst: (joint: Item, bones: number) => boolean,
  lack: string,
): Item[] {
  const joints = [end];
  while (joints.length < 2 || !isFirst(joints[0], joints.length - 1)) {
    const parent = composed().items.get(joints[0].parent ?? '');
    if (!parent) throw new InputError(lack);
    if (joints.length > MAX_BONES) throw new InputError(`a chain has at most ${MAX_BONES} bones`);
    joints.unshift(parent);
  }
  const taken = joints.slice(1, -1).find((joint) => joint.links.has('constraint'));
  if (taken) throw new InputError(`${quote(taken.name)} is already constrained`);
  return joints;
}

function addIK(
  context: CommandContext,
  type: 'twoBoneIK' | 'chainIK',
  items: Item[],
  name?: string,
  keep?: boolean,
): string {
  const isLimb = type === 'twoBoneIK';
  const [end, given, pole, extra] = isLimb ? items : items.slice(1);
  if (!end || (isLimb ? extra : pole)) {
    const wanted = isLimb
      ? "the limb's end, and if you like a goal and a pole"
      : 'the first joint, the end, and if you like a goal';
    throw new InputError(`it takes ${wanted}; found ${items.length} in all`);
  }
  const joints = isLimb
    ? jointsOf(
        context,
        end,
        (_, bones) => bones === 2,
        `${quote(end.name)} needs a parent and a grandparent to be the end of a limb`,
      )
    : jointsOf(
        context,
        end,
        (joint) => joint.id === items[0].id,
        `${quote(end.name)} is not under ${quote(items[0].name)}`,
      );
  const tip = translationOf(read(context, end.id, 'worldMatrix'));
  const goal = given?.id ?? addBeside(context, 'locator', `${end.id} goal`, end);
  if (!given) setValues(context, goal, { pos: tip });

  const id = addBeside(context, type, name || `${end.id} IK`, end);
  wire(context, transformSoFar(joints[0]), id, isLimb ? 'upper' : 'root');
  joints
    .slice(1)
    .forEach((joint, at) =>
      wire(context, from(joint, 'localMatrix'), id, isLimb ? ['lower', 'end'][at] : 'joints'),
    );
  wire(context, { item: goal, channel: 'worldMatrix' }, id, 'goal');
  if (keep)
    setValues(context, id, {
      offset: subVectors(tip, translationOf(read(context, goal, 'worldMatrix'))),
    });
  if (pole) {
    wire(context, from(pole, 'worldMatrix'), id, 'pole');
    setValues(context, id, {
      bend: transformPoint(
        invertMatrix(read(context, id, 'upper')),
        translationOf(read(context, pole.id, 'worldMatrix')),
      ),
    });
  }
  joints.slice(0, -1).forEach((joint, at) => {
    wire(
      context,
      { item: id, channel: isLimb ? ['upperOutput', 'lowerOutput'][at] : `output${at + 1}` },
      joint.id,
      'constraint',
    );
  });
  return given ? id : goal;
}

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

function takes(type: string): string {
  const more = { parent: 'its parents', aim: 'its target, and if you like what up is toward' }[
    type
  ];
  return `it takes the item, and then ${more ?? 'its target'}`;
}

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
    (type === 'chainIK' ? 'it takes the first joint, and then the end' : takes(type)),
  run({ type, items, name, keepOffset, axis }, context) {
    if (axis && type !== 'aim') throw new InputError('only an aim constraint has an axis');
    const isIK = type === 'twoBoneIK' || type === 'chainIK';
    context.selection.ids = [
      isIK
        ? addIK(context, type, items, name, keepOffset)
        : type === 'path' || type === 'geometry' || type === 'uv'
          ? attach(context, type, items, name, keepOffset)
          : constrain(context, type, items, name, keepOffset, axis),
    ];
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
