import { InputError, quote } from '../../document/errors.ts';
import type { Store } from '../../document/store.ts';
import type { Item } from '../../document/types.ts';
import { known } from '../../kernel/expression.ts';
import { decomposeMatrix, determinant, IDENTITY, invertMatrix } from '../../kernel/matrix.ts';
import { multiplyMatrices, transformPoint } from '../../kernel/matrix.ts';
import { conjugate, eulerFromQuaternion, multiplyQuaternions } from '../../kernel/rotation.ts';
import { ROTATION_ORDERS } from '../../kernel/rotation.ts';
import { subVectors } from '../../kernel/vector.ts';
import { followsParent } from '../../kit/layout.ts';
import { isA, layoutOf, requirePort } from '../../kit/registry.ts';
import { argument, itemArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { refuseLoop } from './links.ts';
import { setConstant } from './values.ts';

defineCommand({
  name: 'item.parent',
  help: 'Makes an item the child of another, or of none.',
  example: 'item.parent {wheel} {car} inPlace:1',
  args: {
    item: itemArgument('The child.'),
    parent: argument.optional(argument.text('The parent, or ?. Left out or {}, there is none.')),
    position: argument.optional(
      argument.number('Its place among the children, from 0; −1 is last.'),
    ),
    inPlace: argument.optional(argument.boolean('With 1, it stays where it is in the world.')),
  },
  run({ item, parent: reference, position, inPlace }, context) {
    const parent = reference ? context.store.find(reference) : undefined;
    for (const party of parent ? [item, parent] : []) {
      if (followsParent(layoutOf(party))) continue;
      throw new InputError(`${quote(party.name)} is a ${party.type}, which has no place in space`);
    }
    reparent(context, item, parent, inPlace ? 'in place' : undefined);
    if (position !== undefined) moveAmongSiblings(context.store, item.id, position);
  },
  queries: { parent: ({ item }) => item.parent ?? null },
});

export function reparent(
  context: CommandContext,
  child: Item,
  parent: Item | undefined,
  keep?: 'in place' | 'if possible',
): void {
  const { store } = context;
  if (child.parent === parent?.id) return;
  if (keep && isA(child, 'locator')) keepInPlace(context, child, parent, keep === 'in place');
  store.edit(child.id, (draft) => (draft.parent = parent?.id));
  const moved = store.find(child.id);
  for (const port of layoutOf(moved).followers) {
    if (typeof port.spec.follows === 'object') refuseLoop(store, moved, port);
  }
}

/** Rewrites the child's transform for its new parent, shear included, at the current time. */
function keepInPlace(
  { store, evaluation, warn }: CommandContext,
  child: Item,
  parent: Item | undefined,
  insist: boolean,
): void {
  const read = <T = number[]>(item: Item, path: string): T =>
    evaluation.peek(item, requirePort(item, path)) as T;
  const space = parent && isA(parent, 'locator') ? read(parent, 'worldMatrix') : IDENTITY;
  if (determinant(space) === 0) {
    if (!insist) return;
    throw new InputError('the parent is scaled to nothing, so the child cannot stay in place');
  }

  const local = multiplyMatrices(invertMatrix(space), read(child, 'worldMatrix'));
  const { rotation, shear, scale } = decomposeMatrix(local);
  const [pivot, orient] = [read(child, 'pivot'), read(child, 'orient')];
  const order = (ROTATION_ORDERS as readonly string[]).indexOf(read<string>(child, 'rotOrder'));
  const turn = orient.some(Boolean) ? multiplyQuaternions(conjugate(orient), rotation) : rotation;
  const wanted = {
    pos: subVectors(transformPoint(local, pivot), pivot),
    rot: eulerFromQuaternion(turn, order),
    shear,
    scl: scale,
  };

  const changes = Object.entries(wanted).map(([path, exact]) => {
    const now = read(child, path);
    // What differs only by rounding is left alone, so that a 1 stays a 1.
    const value = known(exact).map((x, i) => (Math.abs(x - now[i]) < 1e-14 ? now[i] : x + 0));
    return { port: requirePort(child, path), now, value };
  });
  for (const { port, now, value } of changes) {
    port.leaves.forEach((leaf, part) => {
      if (value[part] === now[part]) return;
      const isDriven = [leaf, port].some(
        ({ path }) => child.links.has(path) || child.keys.has(path),
      );
      if (isDriven)
        warn(`${child.name}:${leaf.path} is keyed or linked, so it cannot stay in place`);
      else setConstant(store, child.id, leaf, value[part]);
    });
  }
}

/** The siblings trade their order numbers, so the rest of the file stays as it is. */
function moveAmongSiblings(store: Store, id: string, position: number): void {
  if (!Number.isInteger(position)) throw new InputError('position must be a whole number');
  const item = store.find(id);
  const siblings = store.childrenOf(item.parent);
  const sequence = siblings.filter((sibling) => sibling !== item);
  sequence.splice(position < 0 ? sequence.length : position, 0, item);
  sequence.forEach((sibling, index) => {
    if (sibling === siblings[index]) return;
    store.edit(sibling.id, (draft) => (draft.order = siblings[index].order));
  });
}
