// What items with a place have beside their transforms: visibility, and the shape that is drawn.

import type { ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

/** Modo's values of `visible`, by number. */
const VISIBILITIES = ['default', 'on', 'off', 'allOff'];
const [OFF, ALL_OFF] = [2, 3];
const SHAPES: Readonly<Record<string, string | undefined>> = {
  ...{ circle: 'ring', sphere: 'sphere', cylinder: 'cylinder', plane: 'plane' },
  ...{ pyramid: 'arrow', cone: 'arrow', box: 'box', rhombus: 'box' },
};

export function dressLocator(translation: Translation, item: ModoItem, node: Node): void {
  if (item.outgoing.some(({ fromChannel }) => /^w(pos|rot|scl)Matrix$/.test(fromChannel)))
    node.addPackage('worldParts');
  const isDrawn = node.entry.type !== 'locator' || addShape(translation, item, node);
  if (!isDrawn) node.set({ selfVisible: false });
  if (item.isLive('visible')) return followVisibility(translation, item, node);
  const named = VISIBILITIES.indexOf(item.text('visible'));
  const number = named < 0 ? item.number('visible') : named;
  if (number === OFF) node.set({ selfVisible: false });
  if (number === ALL_OFF) node.set({ visible: false });
}

/** The number goes to a comparison for each of our two switches. */
function followVisibility(translation: Translation, item: ModoItem, node: Node): void {
  const below = (limit: number, role: string): Node =>
    translation.helper(node, 'logic', role).set({ operation: 'lessThan', input2: limit });
  const own = below(OFF, 'shown');
  translation.bind(item, 'visible', own, { to: 'input1', names: VISIBILITIES });
  if (node.get(node.port('selfVisible'))) node.link('selfVisible', own.at('result'));
  if (!item.sources('parent').length) return;
  node.link(
    'visible',
    below(ALL_OFF, 'children shown').link('input1', own.at('input1')).at('result'),
  );
}

/** Says whether Modo draws anything for it. */
function addShape(translation: Translation, item: ModoItem, node: Node): boolean {
  const given = item.text('isShape', item.text('isStyle') ? 'box' : '');
  const shape =
    item.text('drawShape') === 'custom' && Object.hasOwn(SHAPES, given) && SHAPES[given];
  if (!shape) return item.number('size', 1) > 0;
  const axis = /^[xy]$/.exec(item.text('isAxis'))?.[0].toUpperCase() ?? 'Z';
  const isRound = shape === 'ring' || shape === 'sphere';
  // A circle that faces the viewer looks like a ball.
  const isBall = shape === 'ring' && item.number('isAlign') > 0;
  node.addPackage('control');
  node.set({ controlShape: isBall ? 'sphere' : shape, controlSize: 0.5, controlAxis: axis });
  if (isRound) translation.bind(item, 'isRadius', node, { to: 'controlSize' });
  for (const part of 'XYZ') {
    translation.bind(item, `isOffset.${part}`, node, { to: `controlOffset.${part}` });
    if (!isRound) translation.bind(item, `isSize.${part}`, node, { to: `controlScale.${part}` });
  }
  return true;
}
