// Influences that move items as if they were points. Each carries the item's free place along with its
// effector, and the item goes to the weighted mean of those places.

import { known } from '../../kernel/expression.ts';
import { decomposeMatrix, invertMatrix } from '../../kernel/matrix.ts';
import { eulerFromQuaternion, ROTATION_ORDERS } from '../../kernel/rotation.ts';
import { falloffsOf, isEnabled, normalizerOf } from './deformers.ts';
import type { ModoItem } from './item.ts';
import { effectorOf } from './items.ts';
import type { Node } from './node.ts';
import type { Binding } from './rest-pose.ts';
import type { Translation } from './translation.ts';

/** For position, rotation and scale: Modo's switch, its default, and our override channel. */
const PARTS = [
  ['posEnable', 1, 'wposMatrix'],
  ['rotEnable', 1, 'wrotMatrix'],
  ['sclEnable', 1, 'wsclMatrix'],
] as const;

/** They are connected only once all is bound, since an effector may itself be moved by one. */
export function addItemInfluences(
  translation: Translation,
): [bindings: Binding[], connect: () => void] {
  const bindings = [] as Binding[];
  const overrides = [] as [Node, string, string][];
  const { nodes, report } = translation;
  const isUsable = (item: ModoItem): boolean =>
    item.type === 'itemInfluence' && isEnabled(item) && nodes.has(effectorOf(item) as ModoItem);
  const all = translation.file.items.filter(({ type }) => type === 'itemInfluence');
  for (const item of all) {
    if (isUsable(item)) report.approximate(item, 'item influences are blended linearly');
    else report.lose(item, 'item influences that are disabled or have no effector are left out');
  }
  for (const item of new Set(all.filter(isUsable).flatMap((own) => own.targets('deformers')))) {
    const node = nodes.get(item);
    const influences = item.sources('deformers').filter(isUsable);
    if (!node?.find('freeMatrix')) continue;
    const mean = translation.helper(node, 'matrixAverage', 'influences');
    const weights = influences.map((influence) => {
      const effector = nodes.get(effectorOf(influence) as ModoItem) as Node;
      const carrier = translation.helper(node, 'parentConstraint', `by ${effector.name}`);
      carrier
        .link('matrixInput', node.at('freeMatrix'))
        .link('parents', effector.at('worldMatrix'));
      mean.link('inputs', carrier.at('matrixOutput'));
      bindings.push(bindingOf(carrier, effector));
      return weightOf(translation, influence, node);
    });
    mean.link('weights', ...weights);
    if (!influences.every(normalizerOf)) {
      // What the weights lack of 100% stays where it is.
      const whole = translation.helper(node, 'constant', 'whole').set({ input: 1 });
      const left = translation.helper(node, 'mathMulti', 'left').set({ operation: 'sub' });
      mean.link('inputs', node.at('freeMatrix'));
      mean.link('weights', left.link('inputs', whole.at('output'), ...weights).at('output'));
    }
    for (const [name, usual, override] of PARTS) {
      const acts = influences.some((influence) => influence.number(name, usual));
      if (acts && !node.links.has(override)) overrides.push([node, override, mean.at('output')]);
    }
  }
  return [bindings, () => overrides.forEach(([node, path, source]) => node.link(path, source))];
}

/** The offset undoes the effector's rest pose. */
function bindingOf(carrier: Node, effector: Node): Binding {
  const bind = ([world]: number[][]): void => {
    const { translation, rotation, scale, shear } = decomposeMatrix(invertMatrix(world));
    carrier.set({
      offsetPos: known(translation),
      offsetRot: known(eulerFromQuaternion(rotation, ROTATION_ORDERS.indexOf('ZXY'))),
      offsetScl: known(scale),
      offsetShear: known(shear),
    });
  };
  return { nodes: [effector], bind };
}

/** A falloff node answers for one point, so each item has a child of the falloff to ask. */
function weightOf(translation: Translation, influence: ModoItem, node: Node): string {
  const [first, ...others] = falloffsOf(influence);
  const falloff = translation.placeholders.has(first) ? undefined : translation.nodes.get(first);
  if (others.length || (first && !falloff))
    translation.report.leaveOut(influence, 'these deformers lack a falloff');
  if (!falloff)
    return translation.helper(node, 'constant', 'weight').set({ input: 1 }).at('output');
  const probe = translation.helper(node, falloff.entry.type, `in ${falloff.name}`);
  probe.entry.parent = falloff.id;
  for (const path of ['length', 'radius', 'core', 'decay', 'invert'])
    if (probe.find(path)) probe.link(path, falloff.at(path));
  return probe.set({ visibility: 'off' }).link('point', node.at('freeMatrix')).at('weight');
}
