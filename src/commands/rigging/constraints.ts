// Adding a constraint's node, and wiring it into an item's chain of constraints.

import { InputError } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { closestOn } from '../../geometry/curve-search.ts';
import { curvesOf } from '../../geometry/curve.ts';
import { closestSite, hitAt } from '../../geometry/queries.ts';
import type { Surface } from '../../geometry/surface.ts';
import type { CommandContext } from '../define-command.ts';
import { read, setValues, wire } from '../edit/editing.ts';
import { addBeside, requireMesh } from '../edit/mesh-layers.ts';
import { setAim, type AimAxis } from './aim.ts';
import { OFFSETS } from './offsets.ts';
import { realized } from '../../geometry/realize.ts';

export const channelOf = ({ id }: Item, channel: string): Address => ({ item: id, channel });

/** The output of an item's last constraint, or else its unconstrained matrix. */
export const transformSoFar = (item: Item): Address =>
  item.links.get('constraint')?.[0] ?? channelOf(item, 'freeMatrix');

/** What a kind of constraint must be given, as a refusal says it. */
export function expectedItems(type: string): string {
  const more = type === 'aim' ? ', and if you like what up is toward' : '';
  return `it takes the item, and then ${type === 'parent' ? 'its parents' : 'its target'}${more}`;
}

/** Constrains an item to a curve or a mesh. With `keep`, it starts at the place of the curve or the UVs that is nearest to the item. */
export function attach(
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
  wire(
    context,
    channelOf(requireMesh(target), 'surface'),
    id,
    kind === 'path' ? 'curve' : 'surface',
  );
  const shown = keep ? read<Surface | null>(context, target.id, 'surface') : null;
  const surface = shown && { ...shown, geometry: realized(shown.geometry) };
  const place = read(context, id, 'matrixInput').slice(12, 15);
  const curve = surface && kind === 'path' && curvesOf(surface).at(0);
  if (curve) setValues(context, id, { percent: curve.fractionAt(closestOn(curve, place)) });
  const site = surface && kind === 'uv' && closestSite(surface, place);
  if (site) setValues(context, id, { uv: hitAt(surface, site).uv });
  wire(context, { item: id, channel: 'matrixOutput' }, item.id, 'constraint');
  return id;
}

/** Constrains an item to other locators. */
export function constrain(
  context: CommandContext,
  kind: keyof typeof OFFSETS,
  [item, ...targets]: Item[],
  name?: string,
  keep?: boolean,
  axis?: AimAxis,
): string {
  const most = { parent: Infinity, aim: 2 }[kind as string] ?? 1;
  if (targets.length > most)
    throw new InputError(`${expectedItems(kind)}; found ${1 + targets.length} in all`);
  const id = addBeside(context, `${kind}Constraint`, name || `${item.id} ${kind}`, item);
  wire(context, transformSoFar(item), id, 'matrixInput');
  targets.forEach((target, at) =>
    wire(
      context,
      channelOf(target, 'worldMatrix'),
      id,
      kind === 'parent' ? 'parents' : at ? 'upTarget' : 'target',
    ),
  );
  if (kind === 'aim') setAim(context, id, item, axis);
  if (keep ?? (kind === 'parent' || kind === 'distance')) {
    const [own, result] = ['matrixInput', 'matrixOutput'].map((path) => read(context, id, path));
    setValues(context, id, OFFSETS[kind](own, read(context, targets[0].id, 'worldMatrix'), result));
  }
  wire(context, { item: id, channel: 'matrixOutput' }, item.id, 'constraint');
  return id;
}
