// Adding inverse kinematics to a chain of joints.

import { InputError, quote } from '../../core/errors.ts';
import type { Item } from '../../document/types.ts';
import { invertMatrix, transformPoint, translationOf } from '../../kernel/matrix.ts';
import { subVectors } from '../../kernel/vector.ts';
import type { CommandContext } from '../define-command.ts';
import { read, setValues, wire } from '../edit/editing.ts';
import { addBeside } from '../edit/mesh-layers.ts';
import { channelOf, transformSoFar } from './constraints.ts';

const MAX_BONES = 32;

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

export function addIK(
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
      wire(context, channelOf(joint, 'localMatrix'), id, isLimb ? ['lower', 'end'][at] : 'joints'),
    );
  wire(context, { item: goal, channel: 'worldMatrix' }, id, 'goal');
  if (keep)
    setValues(context, id, {
      offset: subVectors(tip, translationOf(read(context, goal, 'worldMatrix'))),
    });
  if (pole) {
    wire(context, channelOf(pole, 'worldMatrix'), id, 'pole');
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
