// Morphs and influences, in the order of Modo's deformer stack. An influence is a joint under its
// effector, bound where the setup action has them.

import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { findMap, withMap } from '../../geometry/maps.ts';
import { marksOf } from '../../geometry/marks.ts';
import { known } from '../../kernel/expression.ts';
import { invertMatrix, multiplyMatrices } from '../../kernel/matrix.ts';
import type { ModoItem } from './item.ts';
import { effectorOf } from './items.ts';
import type { Shape } from './meshes.ts';
import type { Node } from './node.ts';
import type { Binding } from './rest-pose.ts';
import type { Translation } from './translation.ts';

export const falloffsOf = (deformer: ModoItem): ModoItem[] =>
  deformer.sources('deformers').filter(({ type }) => type.startsWith('falloff.'));

/** The folder whose weights add up to 100%, if it is in one. */
export const normalizerOf = (deformer: ModoItem): ModoItem | undefined =>
  deformer.ancestors('deformTree').find(({ type }) => type === 'deformGroup');

export const isEnabled = (deformer: ModoItem): boolean =>
  [deformer, ...deformer.ancestors('deformTree')].every((item) => item.number('enable', 1));

/** The last in a folder acts first. */
function inStackOrder(items: readonly ModoItem[]): ModoItem[] {
  const rankOf = ({ outgoing }: ModoItem): number =>
    outgoing.find(({ graph }) => graph === 'deformTree')?.rank ?? 0;
  const ways = items.map((item) => ({
    item,
    way: [item, ...item.ancestors('deformTree')].map(rankOf).reverse(),
  }));
  const compare = (a: number[], b: number[]): number =>
    a.map((rank, at) => (b[at] ?? 0) - rank).find(Boolean) ?? 0;
  return ways.sort((a, b) => compare(a.way, b.way)).map(({ item }) => item);
}

export function addDeformers(
  translation: Translation,
  shapes: ReadonlyMap<ModoItem, Shape>,
): Binding[] {
  const { nodes, report } = translation;
  const bindings = [] as Binding[];
  const skins = new Map<string, Node>();
  const limit = (item: ModoItem, deformer: Node): void => {
    const [first, ...others] = falloffsOf(item);
    const falloff = nodes.get(first);
    const isUsable = falloff?.find('weight')?.role === 'output' && !deformer.links.has('falloff');
    if (isUsable) deformer.link('falloff', falloff.at('weight'));
    if (others.length || (first && !isUsable))
      report.leaveOut(item, 'these deformers lack a falloff');
  };

  for (const item of inStackOrder(
    translation.live('morphDeform', 'genInfluence').map(([own]) => own),
  )) {
    const node = nodes.get(item) as Node;
    if (item.type === 'genInfluence')
      node.entry.parent = nodes.get(effectorOf(item) as ModoItem)?.id;
    else limit(item, node);
    for (const [mesh, container] of meshesOf(item)) {
      const shape = shapes.get(mesh);
      const target = nodes.get(mesh);
      if (!shape || !target) continue;
      const map =
        item.type === 'morphDeform'
          ? findMap(shape.geometry, 'morph', item.text('mapName'))?.name
          : weightsFor(item, container, shape);
      if (map === undefined)
        report.leaveOut(item, 'a deformer is left off a mesh that lacks its map');
      else if (item.type === 'morphDeform') target.link('deformers', node.at('deformer'));
      else if (isEnabled(item)) {
        const group = normalizerOf(item);
        const key = `${(group ?? item).reference} ${target.id}`;
        let skin = skins.get(key);
        if (!skin) {
          skins.set(
            key,
            (skin = translation.helper(target, 'skin', 'skin').set({ normalize: !!group })),
          );
          target.link('deformers', skin.at('deformer'));
          if (!group) limit(item, skin);
          else if (/dq/.test(group.text('interpolation')))
            report.approximate(group, 'dual quaternions are blended linearly');
        }
        if (group && falloffsOf(item).length)
          report.leaveOut(item, 'these deformers lack a falloff');
        const joint = node.values.has('weightMap') ? copyOfJoint(translation, node) : node;
        skin.link('joints', joint.set({ weightMap: map }).at('joint'));
        bindings.push({
          nodes: [joint, target],
          bind: ([own, other]) =>
            joint.set({ bindMatrix: known(multiplyMatrices(invertMatrix(own), other)) }),
        });
      } else report.leaveOut(item, 'disabled influences are left off their meshes');
    }
  }
  return bindings;
}

/** Each mesh needs a joint of its own, since a joint holds how it was bound. */
function copyOfJoint(translation: Translation, first: Node): Node {
  const joint = translation.helper(first, 'joint', 'joint').set({ visibility: 'off' });
  joint.entry.parent = first.entry.parent;
  return joint;
}

/** The meshes that a deformer acts on, each with the weight container between them, if any. */
function meshesOf(deformer: ModoItem): [mesh: ModoItem, container?: ModoItem][] {
  return deformer.targets('deformers').flatMap((item): [ModoItem, ModoItem?][] => {
    if (item.type !== 'weightContainer') return [[item]];
    const meshes = new Set([
      ...item.outgoing.map(({ to }) => to),
      ...item.incoming.map(({ from }) => from),
    ]);
    return [...meshes].map((mesh) => [mesh, item]);
  });
}

/** The name of an influence's weight map. One that goes by the whole mesh, a set or a tag gets such a map. */
function weightsFor(
  influence: ModoItem,
  container: ModoItem | undefined,
  shape: Shape,
): string | undefined {
  const { geometry } = shape;
  const type = influence.text('type');
  const name = influence.text('name');
  if (container) return findMap(geometry, 'weight', `__item_${container.ident}`)?.name;
  if (type === 'mapWeight' || (!type && name)) return findMap(geometry, 'weight', name)?.name;
  const isWhole = !/^(map|ptag)/.test(type);
  if (!isWhole && !hasSelection(geometry, name)) return undefined;
  const values = isWhole
    ? new Float32Array(countOf(geometry, 'point')).fill(1)
    : Float32Array.from(marksOf(geometry, name, 'point'));
  const own = isWhole ? 'whole mesh' : `${name} points`;
  shape.geometry = withMap(geometry, { kind: 'weight', name: own, domain: 'point', values });
  return own;
}

const hasSelection = ({ maps }: Geometry, wanted: string): boolean =>
  !!wanted &&
  maps.some(({ kind, name, labels }) =>
    kind === 'set' ? name === wanted : labels?.includes(wanted),
  );
