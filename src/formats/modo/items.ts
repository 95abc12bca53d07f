// A node for each item: the one that the table gives, or else a placeholder.

import { STANDS_FOR } from '../../document/types.ts';
import { isAssembly } from './assemblies.ts';
import { WIRES, type ModoItem } from './item.ts';
import { dressLocator, narrowSpace } from './locators.ts';
import type { Mapping } from './mapping.ts';
import type { Node } from './node.ts';
import { placed, TABLE, VARIANTS } from './table.ts';
import { patternOf, rulesOf, type Translation } from './translation.ts';

/** Types that become part of other things. One needs a node only if it has wires. */
const STRUCTURE = new Set([
  ...['scene', 'schmNode', 'group', 'actionclip', 'mask', 'shaderFolder', 'lightMaterial'],
  ...['envMaterial', 'deformFolder', 'deformGroup', 'itemInfluence', 'weightContainer'],
]);
export const TRANSFORMS = new Set(['translation', 'rotation', 'scale', 'shear', 'quaternion']);
/** The tags that say what kind of group an item is. */
const OWN_TAGS = /^(GTYP|SGID)$/;
const UNKNOWN_LOCATOR = placed('locator');
const UNKNOWN: Mapping = { type: 'placeholder' };

const isWired = ({ incoming, outgoing }: ModoItem): boolean =>
  [...incoming, ...outgoing].some(({ graph }) => graph === WIRES);

export const isModifier = ({ type }: ModoItem): boolean => /^(c[me][A-Z]|Expression)/.test(type);

function mappingOf(item: ModoItem): Mapping | undefined {
  const { type } = item;
  const name = Object.hasOwn(VARIANTS, type) ? `${type}:${VARIANTS[type](item)}` : type;
  return Object.hasOwn(TABLE, name) && !TABLE[name].isNameOnly ? TABLE[name] : undefined;
}

/** The item that moves an influence's points, if it only moves and turns them. */
export const effectorOf = (influence: ModoItem): ModoItem | undefined =>
  influence
    .sources('deformers')
    .find((item) => hasPlace(item) && !/^(falloff|deform)\./.test(item.type));

/** Whether an item has a transform. One of an unknown type does if the file uses it as a locator. */
function hasPlace(item: ModoItem): boolean {
  const mapping = mappingOf(item);
  if (mapping) return rulesOf(mapping).byChannel.has('wposMatrix');
  return (
    item.sources('xfrmCore').length > 0 ||
    [...item.channels].some((name) =>
      /^(inheritPos|size|drawShape|w(pos|rot|scl|orld)Matrix)$/.test(name),
    ) ||
    [...item.sources('parent'), ...item.targets('parent')].some(({ type }) =>
      /^((group)?locator|mesh)$/i.test(type),
    )
  );
}

function isPartOfAnother(item: ModoItem): boolean {
  if (isAssembly(item)) return false;
  if (item.type === 'videoStill') return item.sources('shadeLoc').length > 0 && !isWired(item);
  if (item.type === 'lightMaterial') return item.targets('parent').some(mappingOf);
  return STRUCTURE.has(item.type) && !isWired(item);
}

export function addItems(translation: Translation): void {
  const { file, report } = translation;
  // A stable sort by rank puts all siblings in their order.
  const rankOf = ({ outgoing }: ModoItem): number =>
    outgoing.find(({ graph }) => graph === 'parent')?.rank ?? 0;
  const ranked = file.items.map((item) => [rankOf(item), item] as const);
  for (const [, item] of ranked.sort((a, b) => a[0] - b[0])) {
    if (item.referenced !== undefined)
      report.leaveOut(item, 'a referenced item has only what this file says of it');
    // A preset holds the root of the shader tree, but none of its settings.
    if (item.type === 'polyRender' && file.kind !== 'LXOB') continue;
    if (TRANSFORMS.has(item.type) || isPartOfAnother(item)) continue;
    const isUsable =
      item.type === 'group' ? isAssembly(item) : item.type !== 'genInfluence' || effectorOf(item);
    const mapping = isUsable ? mappingOf(item) : undefined;
    if (mapping) addMapped(translation, item, mapping);
    else addPlaceholder(translation, item);
  }
  for (const [item, node] of translation.nodes) {
    const parent = translation.nodes.get(item.targets('parent')[0]);
    if (!node.find('parentMatrix')) continue;
    if (parent?.find('worldMatrix')) node.entry.parent = parent.id;
    narrowSpace(translation, item, node);
  }
}

export function addPlaceholder(translation: Translation, item: ModoItem): void {
  const isPlaced = !STRUCTURE.has(item.type) && !TRANSFORMS.has(item.type) && hasPlace(item);
  translation.placeholders.add(item);
  const node = addMapped(translation, item, isPlaced ? UNKNOWN_LOCATOR : UNKNOWN);
  node.tags.set(STANDS_FOR, item.type);
  translation.report.lose(item, `${item.type} is a placeholder${isPlaced ? ' with a place' : ''}`);
}

export function addMapped(translation: Translation, item: ModoItem, mapping: Mapping): Node {
  const node = translation.add(item, mapping.type);
  node.set({ ...mapping.values, ...mapping.derive?.(item) });
  for (const [name, text] of item.tags) if (text && !OWN_TAGS.test(name)) node.tags.set(name, text);
  if (mapping.approximate && !mapping.isExact?.(item))
    translation.report.approximate(item, mapping.approximate);
  if (rulesOf(mapping).byChannel.has('wposMatrix')) dressLocator(translation, item, node);
  const helpers = addHelpers(translation, item, mapping, node);
  translation.bindAll(item, mapping, (name) => (name ? helpers.get(name) : node));
  if (mapping.targets) weighTargets(translation, item, mapping.targets, node);
  const isOff = !item.number('enable', 1) || !item.number('enabled', 1);
  if (isOff && isModifier(item) && mapping !== UNKNOWN) {
    node.entry.bypassed = true;
    translation.report.approximate(item, 'a disabled modifier is bypassed');
  }
  return node;
}

function addHelpers(
  translation: Translation,
  item: ModoItem,
  mapping: Mapping,
  node: Node,
): Map<string, Node> {
  const made = new Map<string, Node>();
  for (const [name, { type, drives, takes, fold }] of Object.entries(mapping.helpers ?? {})) {
    const isOwn = (channel: string): boolean =>
      !!rulesOf(mapping).byChannel.get(patternOf(channel))?.to.startsWith(`${name}:`);
    if (fold && drives && ![...item.channels].some((own) => isOwn(own) && item.isLive(own))) {
      node.set({ [drives]: fold(item) });
      continue;
    }
    const helper = translation.helper(node, type, name);
    if (drives) node.link(drives, helper.at('output'));
    if (takes) helper.link('inputs', ...takes.map((path) => node.at(path)));
    made.set(name, helper);
  }
  return made;
}

/** Weights are shares of their sum, so that of a single target does nothing. */
function weighTargets(translation: Translation, item: ModoItem, channel: string, node: Node): void {
  const wires = item.wiresInto(channel);
  const weights = item.declared
    .map(({ name }) => name)
    .filter((name) => name.startsWith('weight.'));
  for (const name of weights) translation.cover(item, name);
  if (wires.length < 2) return;
  const mean = translation.helper(node, 'matrixAverage', 'targets');
  node.link('target', mean.at('output'));
  translation.bind(item, channel, mean, { to: 'inputs' });
  wires.forEach(({ from }, at) => {
    const named = item.incoming.find((link) => link.graph === 'weightLinks' && link.from === from);
    const name = named?.toChannel ?? weights[at];
    const initial = item.declared.find((own) => own.name === name)?.initial ?? 1;
    const weight = translation.helper(node, 'constant', `weight ${at + 1}`).set({ input: initial });
    mean.link('weights', weight.at('output'));
    if (name !== undefined) translation.bind(item, name, weight, { to: 'input' });
  });
}
