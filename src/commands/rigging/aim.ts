// Choosing the axes of a new aim constraint.

import type { Item } from '../../document/types.ts';
import { vec, type Vec } from '../../core/vec.ts';
import { known } from '../../kernel/expression.ts';
import { axesOf } from '../../kernel/matrix.ts';
import { typeOf } from '../../kit/registry.ts';
import type { CommandContext } from '../define-command.ts';
import { read, setValues } from '../edit/editing.ts';

const AXES = ['X', 'Y', 'Z', '-X', '-Y', '-Z'] as const;

export const AIM_AXES = [...AXES, 'nearest'] as const;

export type AimAxis = (typeof AIM_AXES)[number];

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

export function setAim(context: CommandContext, id: string, item: Item, axis?: AimAxis): void {
  const draws = typeOf(item)?.draws;
  const looksAlongMinusZ =
    draws?.kind === 'camera' || (draws?.kind === 'light' && draws.shape !== 'point');
  setValues(context, id, { offsetFrom: 'real' });
  if (axis && axis !== 'nearest') setValues(context, id, { axis });
  else if (looksAlongMinusZ) setValues(context, id, { axis: '-Z' });
  else if (axis) setValues(context, id, nearestAim(context, id));
}
