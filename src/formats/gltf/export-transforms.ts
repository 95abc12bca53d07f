// An item's transform as glTF nodes, and the tracks that animate them.

import type { Node, vec3, vec4 } from '@gltf-transform/core';
import { known } from '../../kernel/expression.ts';
import { axesOf } from '../../kernel/matrix.ts';
import { multiplyQuaternions, quaternionFromEuler } from '../../kernel/rotation.ts';
import { ROTATION_ORDERS } from '../../kernel/rotation.ts';
import { length, normalize } from '../../kernel/vector.ts';
import type { Actor } from '../../scene/stage.ts';
import { TOLERANCE } from './bake.ts';
import type { Exporter, NodeTrack } from './exporter.ts';

const LARGEST_FLOAT = 3.4e38;

/** The axis that each component of `shear` moves, and the axis that it depends on. */
const SHEAR_PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
];

/**
 * Gives `node` the item's local matrix, and returns the top of what it takes to do so: glTF has no
 * shear, so a sheared item hangs under helper nodes.
 */
export function addTransform(exporter: Exporter, actor: Actor, node: Node): Node {
  const sheared = SHEAR_PLANES.flatMap((_, part) => {
    const path = `shear.${'XYZ'[part]}`;
    return actor.isTimed(path) || actor.read(path) ? [{ part, path }] : [];
  });
  const helper = (): Node => exporter.gltf.createNode(`${node.getName()} shear`);
  const top = sheared.length ? helper() : node;

  const hasPivot = actor.isTimed('pivot') || actor.read<number[]>('pivot').some(Boolean);
  const parentScale = known(axesOf(actor.read<number[]>('parentMatrix')).map(length));
  drive(exporter, actor.isTimed(hasPivot ? 'localMatrix' : 'pos'), {
    node: top,
    path: 'translation',
    tolerance: TOLERANCE / Math.max(1, ...parentScale),
    sample: () => actor.read<number[]>('localMatrix').slice(12, 15),
  });
  drive(exporter, actor.isTimed('rot', 'rotOrder', 'orient'), {
    node: top,
    path: 'rotation',
    sample: () => sampleRotation(actor),
  });
  drive(exporter, actor.isTimed('scl'), { node, path: 'scale', sample: () => actor.read('scl') });

  let lowest = top;
  for (const { part, path } of sheared.reverse()) {
    const [outer, inner] = [helper(), helper()];
    const pieces = (): number[][] => splitShear(actor.read(path), SHEAR_PLANES[part]);
    const timed = actor.isTimed(path);
    drive(exporter, timed, { node: outer, path: 'rotation', sample: () => pieces()[0] });
    drive(exporter, timed, { node: outer, path: 'scale', sample: () => pieces()[1] });
    drive(exporter, timed, { node: inner, path: 'rotation', sample: () => pieces()[2] });
    lowest.addChild(outer.addChild(inner));
    lowest = inner;
  }
  if (lowest !== node) lowest.addChild(node);
  return top;
}

/** A child that is scaled to nothing while the item is hidden, which every viewer understands. */
export function addVisibility(exporter: Exporter, actor: Actor, node: Node): Node {
  const shown = exporter.gltf.createNode(`${node.getName()} shown`);
  const sample = (): number[] => new Array(3).fill(Number(actor.read('worldVisible')));
  drive(exporter, true, { node: shown, path: 'scale', sample });
  node.addChild(shown);
  return shown;
}

/** The quaternion, then the Euler angles, which show the whole turns that it cannot. */
function sampleRotation(actor: Actor): number[] {
  const [angles, orient] = [actor.read<number[]>('rot'), actor.read<number[]>('orient')];
  const order = (ROTATION_ORDERS as readonly string[]).indexOf(actor.read<string>('rotOrder'));
  const rotation = known(
    normalize(multiplyQuaternions(orient, quaternionFromEuler(angles, order))),
  );
  return [...(rotation.some(Boolean) ? rotation : [0, 0, 0, 1]), ...angles];
}

/** One shear as a turn, a scale and a turn: its singular value decomposition, in closed form. */
function splitShear(slant: number, [moved, by]: number[]): number[][] {
  const stretch = Math.exp(Math.asinh(slant / 2));
  const axis = 3 - moved - by;
  const turn = (angle: number): number[] =>
    [0, 0, 0, Math.cos(angle / 2)].with(axis, Math.sin(axis === 1 ? -angle / 2 : angle / 2));
  const scale = [1, 1, 1].with(moved, stretch).with(by, 1 / stretch);
  return [turn(Math.atan(1 / stretch)), scale, turn(-Math.atan(stretch))];
}

function drive(
  { tracks, omissions }: Exporter,
  timed: boolean,
  given: Pick<NodeTrack, 'node' | 'path' | 'sample'> & { tolerance?: number },
): void {
  const { node, path, tolerance = TOLERANCE } = given;
  const sample = (): number[] =>
    given.sample().map((value) => {
      if (Math.abs(value) <= LARGEST_FLOAT) return value;
      omissions.add('numbers too large for glTF are cut to the largest that fits', node.getName());
      return Math.sign(value) * LARGEST_FLOAT;
    });
  const rest = sample();
  if (path === 'translation') node.setTranslation(rest as vec3);
  else if (path === 'scale') node.setScale(rest as vec3);
  else node.setRotation(rest.slice(0, 4) as vec4);
  if (timed) tracks.push({ node, path, sample, tolerance, isRotation: path === 'rotation' });
}
