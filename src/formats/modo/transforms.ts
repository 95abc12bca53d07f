// A locator's stack of transform items. One run of scale, rotation and translation becomes its own
// channels, and the others become nodes before, within and after that.

import { known } from '../../kernel/expression.ts';
import {
  multiplyQuaternions,
  quaternionFromEuler,
  ROTATION_ORDERS,
} from '../../kernel/rotation.ts';
import { WIRES, type ModoItem } from './item.ts';
import { addMapped, addPlaceholder, TRANSFORMS } from './items.ts';
import type { Mapping } from './mapping.ts';
import type { Node } from './node.ts';
import { TABLE } from './table.ts';
import type { Translation } from './translation.ts';

const OWN_CHANNELS: Readonly<Record<string, readonly string[] | undefined>> = {
  scale: ['scl'],
  rotation: ['rot', 'rotOrder'],
  translation: ['pos'],
};
/** A transform item whose matrix is driven by a wire passes that matrix through. */
const DRIVEN: Mapping = {
  type: 'matrixCompose',
  channels: { matrix: { to: 'inputs', read: 'output' } },
  covers: 'type order pos.* rot.* scl.*',
};
const INVERSE: Mapping = { ...DRIVEN, type: 'matrixInvert', channels: { matrix: 'output' } };

const kindOf = (item: ModoItem): string => `${item.text('type')} ${item.label.split('(')[0]}`;
const isPivot = (item: ModoItem): boolean => !isCore(item) && /piv/i.test(kindOf(item));
const isCompensation = (item: ModoItem): boolean => isPivot(item) && /comp|_c /i.test(kindOf(item));
const isCore = (item: ModoItem): boolean => item.text('type') === 'core';
const isDriven = (item: ModoItem): boolean => item.wiresInto('matrix').length > 0;
const isPlain = (item: ModoItem): boolean =>
  OWN_CHANNELS[item.type] !== undefined && !isDriven(item) && !isPivot(item);
const isStill = (item: ModoItem): boolean =>
  isPlain(item) && ![...item.channels].some((channel) => item.isLive(channel));

function isIdle(item: ModoItem): boolean {
  const [channel] = OWN_CHANNELS[item.type] ?? [];
  const usual = Number(channel === 'scl');
  return isStill(item) && item.vector(channel, 'XYZ', usual).every((x) => x === usual);
}

export function addTransforms(translation: Translation): void {
  const transforms = translation.file.items.filter(({ type }) => TRANSFORMS.has(type));
  for (const item of transforms) inheritValues(item);
  const left = new Set(transforms);
  for (const [item, node] of [...translation.nodes]) {
    const stack = item.sources('xfrmCore').filter((entry) => left.delete(entry));
    if (stack.length && node.find('preTransforms')) addStack(translation, node, stack);
    else for (const entry of stack) left.add(entry);
  }
  for (const item of left) {
    const isWired = [...item.incoming, ...item.outgoing].some(({ graph }) => graph === WIRES);
    if (isWired) addPlaceholder(translation, item);
    else if (!isIdle(item))
      translation.report.lose(item, 'transforms of what has no place are left out');
  }
}

/** An instance's transform holds only what differs from its source's. */
function inheritValues(item: ModoItem): void {
  for (const source of item.ancestors('source')) {
    for (const [channel, setting] of [...source.setup, ...(source.scene ?? [])].reverse()) {
      const own = item.setup.get(channel);
      if (!own || own.isUnset) item.setup.set(channel, setting);
    }
  }
}

/** Scales change places freely among themselves, and so do translations. */
function addStack(translation: Translation, node: Node, stack: ModoItem[]): void {
  const first = Math.max(
    stack.findIndex((item) => isCore(item) && isPlain(item)),
    0,
  );
  let before = stack.slice(0, first);
  let left = stack.slice(first);
  const run = (type: string): ModoItem[] => {
    const end = left.findIndex((item) => item.type !== type);
    return left.splice(0, end < 0 ? left.length : end);
  };
  const ownOf = (items: ModoItem[]): ModoItem | undefined =>
    items.find((item) => isPlain(item) && isCore(item)) ?? items.find(isPlain);
  let scales = run('scale');
  let turns = run('rotation');
  const turn = ownOf(turns);
  const early = turn ? turns.indexOf(turn) : 0;
  if (early && !turns.slice(0, early).every(isIdle)) {
    before = [...before, ...scales, ...turns.slice(0, early)];
    scales = [];
  }
  turns = turns.slice(turn ? early + 1 : 0);
  const moves = run('translation');
  const size = ownOf(scales);
  const move = ownOf(moves);
  for (const own of [size, turn, move]) if (own) fold(translation, own, node);
  left = [...moves.filter((item) => item !== move), ...left];
  before = [...before, ...scales.filter((item) => item !== size)];

  const outputsOf = (items: ModoItem[]): string[] =>
    items.flatMap((item) =>
      isIdle(item) ? [] : nodeOf(translation, item, node, stack).at('output'),
    );
  for (const [path, items] of [
    ['preTransforms', before],
    ['postTransforms', left],
  ] as const) {
    const outputs = outputsOf(items);
    if (outputs.length) node.link(path, ...outputs);
  }
  if (turns.every(isStill)) {
    if (!turns.every(isIdle)) node.set({ orient: productOf(turns) });
    return;
  }
  const outputs = outputsOf(turns);
  const joined = (): Node =>
    translation.helper(node, 'matrixCompose', 'turns').link('inputs', ...outputs);
  node.link('orient', outputs.length > 1 ? joined().at('output') : outputs[0]);
}

function fold(translation: Translation, item: ModoItem, node: Node): void {
  const { channels: { matrix, ...channels } = {}, ...rest } = TABLE[item.type];
  const mapping = FOLDED.get(item.type) ?? { ...rest, channels };
  FOLDED.set(item.type, mapping);
  translation.nodes.set(item, node);
  translation.folded.add(item);
  translation.bindAll(item, mapping, () => node);
  if (!item.wiresFrom('matrix').length) return;
  const helper = translation.helper(node, rest.type, item.type);
  for (const path of OWN_CHANNELS[item.type] ?? []) helper.link(path, node.at(path));
  translation.bind(item, 'matrix', helper, { to: matrix as string });
}

const FOLDED = new Map<string, Mapping>();

function nodeOf(translation: Translation, item: ModoItem, owner: Node, stack: ModoItem[]): Node {
  const known = translation.nodes.get(item);
  if (known) return known;
  const pivot =
    isCompensation(item) &&
    stack.find((other) => other.type === item.type && isPivot(other) && !isCompensation(other));
  const node = addMapped(
    translation,
    item,
    isDriven(item) ? DRIVEN : pivot ? INVERSE : TABLE[item.type],
  );
  if (pivot && !isDriven(item))
    node.link('input', nodeOf(translation, pivot, owner, stack).at('output'));
  return Object.assign(node, { owner });
}

function productOf(turns: readonly ModoItem[]): number[] {
  const quaternions = turns.map((item) => {
    const named = (ROTATION_ORDERS as readonly string[]).indexOf(
      item.text('order', 'zxy').toUpperCase(),
    );
    return quaternionFromEuler(item.vector('rot', 'XYZ'), named < 0 ? item.number('order') : named);
  });
  return known(quaternions.reduce((earlier, next) => multiplyQuaternions(next, earlier)));
}
