// From a place in the world back to a locator's own channels.

import { formatAddress } from '../../document/address.ts';
import { known } from '../../kernel/expression.ts';
import {
  axesOf,
  composeMatrix,
  decomposeMatrix,
  determinant,
  IDENTITY,
  invertMatrix,
  matrixFromAxes,
  multiplyMatrices,
  transformPoint,
  translationOf,
  type Matrix,
} from '../../kernel/matrix.ts';
import {
  conjugate,
  eulerFromQuaternion,
  multiplyQuaternions,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { subVectors } from '../../kernel/vector.ts';
import { keyPorts } from '../../kit/ports.ts';
import type { CommandContext } from '../define-command.ts';
import { read, setConstant, targetOf } from '../edit/editing.ts';
import { setKey } from '../edit/tracks.ts';

export type Pose = Record<'pos' | 'rot' | 'shear' | 'scl', number[]>;
/** Reads the channels of one item. */
export type Reader = <T = number[]>(path: string) => T;

export const rotationOrderOf = (name: string): number =>
  ROTATION_ORDERS.findIndex((order) => order === name);

/** The local matrix that gives a free matrix, through the parts of its parent that a locator inherits. */
function localFor(get: Reader, world: Matrix): Matrix | undefined {
  const [moves, turns, scales] = ['inheritPos', 'inheritRot', 'inheritScl'].map((path) =>
    get<boolean>(path),
  );
  const parent = get('parentMatrix');
  if (moves && turns && scales)
    return determinant(parent) ? multiplyMatrices(invertMatrix(parent), world) : undefined;
  const [own, none] = [parent, IDENTITY].map(decomposeMatrix);
  const turning =
    turns && scales
      ? parent
      : composeMatrix({ ...(scales ? own : none), rotation: (turns ? own : none).rotation });
  const spaces = [turning, moves ? parent : IDENTITY];
  if (!spaces.every(determinant)) return undefined;
  const [axes, position] = spaces.map((space) => multiplyMatrices(invertMatrix(space), world));
  return matrixFromAxes(axesOf(axes), translationOf(position));
}

/** The channels that give a locator this free matrix. Nothing, if what it lies in is scaled to nothing. */
export function poseFor(get: Reader, world: Matrix): Pose | undefined {
  const inverseOf = (path: string): Matrix | undefined => {
    const matrices = get<Matrix[]>(path);
    if (!matrices.length) return IDENTITY;
    const stack = matrices.reduce((earlier, next) => multiplyMatrices(next, earlier));
    return determinant(stack) ? invertMatrix(stack) : undefined;
  };
  const outer = inverseOf('postTransforms');
  const inner = inverseOf('preTransforms');
  let local = localFor(get, world);
  if (!local || !outer || !inner) return undefined;
  if (outer !== IDENTITY) local = multiplyMatrices(outer, local);
  if (inner !== IDENTITY) local = multiplyMatrices(local, inner);
  const { rotation, shear, scale } = decomposeMatrix(local);
  const pivot = get('pivot');
  const orient = get('orient');
  const order = rotationOrderOf(get<string>('rotOrder'));
  const turn = orient.some(Boolean) ? multiplyQuaternions(conjugate(orient), rotation) : rotation;
  return {
    pos: known(subVectors(transformPoint(local, pivot), pivot)),
    rot: known(eulerFromQuaternion(turn, order)),
    shear: known(shear),
    scl: known(scale),
  };
}

/** An Euler filter: the same rotation in the angles that are nearest to those before, so that keys do not spin. */
export function unwound(angles: number[], before: readonly number[], order: string): number[] {
  const flipped = angles.map((angle, axis) =>
    'XYZ'[axis] === order[1] ? Math.PI - angle : angle + Math.PI,
  );
  const [a, b] = [angles, flipped].map((list) =>
    list.map((x, axis) => x + 2 * Math.PI * Math.round((before[axis] - x) / (2 * Math.PI))),
  );
  const gap = (list: number[]): number => Math.hypot(...list.map((x, axis) => x - before[axis]));
  return gap(a) <= gap(b) ? a : b;
}

/**
 * Sets a locator's channels for a place in the world at the current time, and says whether there are
 * such. `purpose` ends the warning about a channel that is driven; with `keys`, a keyed one gets a key.
 * With `held`, the driven channels are added to that list in place of the warning.
 */
export function place(
  context: CommandContext,
  id: string,
  world: Matrix,
  purpose: string,
  { keys = false, only = '', held }: { keys?: boolean; only?: string; held?: string[] } = {},
): boolean {
  const get: Reader = (path) => read(context, id, path);
  const pose = poseFor(get, world);
  const changes = Object.entries(pose ?? {}).flatMap(([path, exact]) =>
    only && path !== only ? [] : { path, exact, now: get(path) },
  );
  for (const { path, exact, now } of changes) {
    const { item, port } = targetOf(context, id, path);
    port.leaves.forEach((leaf, part) => {
      // What differs only by rounding is left alone, so that a 1 stays a 1.
      if (Math.abs(exact[part] - now[part]) < 1e-14) return;
      const isLinked = item.links.has(leaf.path) || item.links.has(path);
      const isKeyed = keyPorts(leaf).some((keyed) => item.keys.has(keyed.path));
      const address = formatAddress({ item: id, channel: leaf.path });
      const isHeld = isLinked || (isKeyed && !keys);
      if (isHeld && held) held.push(address);
      else if (isHeld) context.warn(`${address} is keyed or linked, so it cannot ${purpose}`);
      else if (isKeyed)
        setKey(context, targetOf(context, id, leaf.path), context.evaluation.time, {
          value: exact[part] + 0,
        });
      else setConstant(context, id, leaf, exact[part] + 0);
    });
  }
  return pose !== undefined;
}
