// What an item with a place has beside its transforms: the space that it lies in, the parts of its
// world matrix, and the shape that is drawn.

import type { ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

const SHAPES: Readonly<Record<string, string | undefined>> = {
  ...{ circle: 'ring', sphere: 'sphere', cylinder: 'cylinder', plane: 'plane' },
  ...{ pyramid: 'pyramid', cone: 'cone', box: 'box', rhombus: 'diamond' },
};

const DARKEST = 0.05;

/** A group locator, or a type made from it. */
const isFolder = (item: ModoItem): boolean =>
  item.type === 'groupLocator' || item.value('space') !== undefined;

export function dressLocator(translation: Translation, item: ModoItem, node: Node): void {
  if (item.outgoing.some(({ fromChannel }) => /^w(pos|rot|scl)Matrix$/.test(fromChannel)))
    node.addPackage('worldParts');
  if (node.entry.type !== 'locator' || addShape(translation, item, node)) return;
  // What Modo draws nothing for is hidden. Where a rig shows and hides it, it has a shape of no size.
  if (item.isLive('visible')) {
    node.addPackage('control');
    node.set({ controlSize: 0 });
  } else if (!/^(allOff|3)$/.test(item.text('visible'))) {
    for (const layer of item.layers) layer.delete('visible');
    node.set({ visibility: 'off' });
  }
}

/**
 * What an item does not inherit in Modo does not act on its position either, as it does here. So it
 * lies in the space of a helper that has those switches, and no transform of its own.
 */
export function narrowSpace(translation: Translation, item: ModoItem, node: Node): void {
  const switches = ['inheritPos', 'inheritRot', 'inheritScl'];
  if (switches.every((name) => item.number(name, 1) && !item.isLive(name))) return;
  const space = translation.helper(node, 'locator', 'space').set({ visibility: 'off' });
  space.entry.parent = node.entry.parent;
  node.link('parentMatrix', space.at('worldMatrix'));
  for (const name of [...switches, 'parentMatrix'])
    translation.bind(item, name, space, { to: name });
}

/** Says whether Modo draws anything for it. */
function addShape(translation: Translation, item: ModoItem, node: Node): boolean {
  const given = item.text('isShape', item.text('isStyle') || item.text('isSize.X') ? 'box' : '');
  const shape =
    item.text('drawShape') === 'custom' && Object.hasOwn(SHAPES, given) && SHAPES[given];
  if (!shape) return item.number('size', 1) > 0 && !isFolder(item);
  const axis = /^[xy]$/.exec(item.text('isAxis'))?.[0].toUpperCase() ?? 'Z';
  const isRound = shape === 'ring' || shape === 'sphere';
  // A circle that faces the viewer looks like a ball.
  const isBall = shape === 'ring' && item.number('isAlign') > 0;
  node.addPackage('control');
  node.set({ controlShape: isBall ? 'sphere' : shape, controlSize: 0.5, controlAxis: axis });
  if (isRound) translation.bind(item, 'isRadius', node, { to: 'controlSize' });
  // A cone or a cylinder has its size along its axis, and its radius across.
  const across = /cone|cylinder/.test(shape) ? [...'XYZ'].filter((part) => part !== axis) : [];
  for (const part of 'XYZ') {
    translation.bind(item, `isOffset.${part}`, node, { to: `controlOffset.${part}` });
    if (!isRound && !across.includes(part))
      translation.bind(item, `isSize.${part}`, node, { to: `controlScale.${part}` });
  }
  if (across.length) {
    const [first, second] = across.map((part) => `controlScale.${part}`);
    translation.bind(item, 'isRadius', node, { to: first, scale: () => 2 });
    node.link(second, node.at(first));
  }
  if (item.text('wireOptions') === 'user') {
    translation.cover(item, 'wireOptions');
    const parts = [...'RGB'].map((part) => `wireColor.${part}`);
    const isBlack = parts.every((name) => !item.isLive(name) && item.number(name, 1) < DARKEST);
    if (isBlack)
      translation.report.approximate(item, 'a black shape is grey, to show on our dark ground');
    for (const name of parts) {
      if (isBlack) translation.cover(item, name);
      else translation.bind(item, name, node, { to: name.replace('wire', 'control') });
    }
  }
  return true;
}
