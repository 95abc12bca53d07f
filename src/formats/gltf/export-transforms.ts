// An item's transform as glTF nodes, and the tracks that animate them.

import type { Node } from '@gltf-transform/core';
import { TOLERANCE } from './bake.ts';
import { setRest, type Exporter, type NodeTrack } from './exporter.ts';
import type { Motion } from './motion.ts';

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
export function addTransform(exporter: Exporter, motion: Motion, node: Node): Node {
  const helper = (): Node => exporter.gltf.createNode(`${node.getName()} shear`);
  const top = motion.shear.some(Boolean) ? helper() : node;
  const { translation, rotation, scale } = motion;
  const tolerance = TOLERANCE / Math.max(1, motion.parentScale);
  drive(exporter, translation.isTimed, {
    node: top,
    path: 'translation',
    tolerance,
    sample: translation.sample,
    direct: translation.direct,
  });
  drive(exporter, rotation.isTimed, {
    node: top,
    path: 'rotation',
    sample: rotation.sample,
    direct: rotation.direct,
  });
  drive(exporter, scale.isTimed, {
    node,
    path: 'scale',
    sample: scale.sample,
    direct: scale.direct,
  });

  let lowest = top;
  for (const part of [2, 1, 0]) {
    const shear = motion.shear[part];
    if (!shear) continue;
    const outer = helper();
    const inner = helper();
    const pieces = (): number[][] => splitShear(shear.sample()[0], SHEAR_PLANES[part]);
    drive(exporter, shear.isTimed, { node: outer, path: 'rotation', sample: () => pieces()[0] });
    drive(exporter, shear.isTimed, { node: outer, path: 'scale', sample: () => pieces()[1] });
    drive(exporter, shear.isTimed, { node: inner, path: 'rotation', sample: () => pieces()[2] });
    lowest.addChild(outer.addChild(inner));
    lowest = inner;
  }
  if (lowest !== node) lowest.addChild(node);
  return top;
}

/** A child that is scaled to nothing while something is hidden, which every viewer understands. */
export function addVisibility(exporter: Exporter, node: Node, isShown: () => boolean): Node {
  const shown = exporter.gltf.createNode(`${node.getName()} shown`);
  const sample = (): number[] => new Array(3).fill(Number(isShown()));
  drive(exporter, true, { node: shown, path: 'scale', sample });
  node.addChild(shown);
  return shown;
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
  given: Pick<NodeTrack, 'node' | 'path' | 'sample' | 'direct'> & { tolerance?: number },
): void {
  const { node, path, direct, tolerance = TOLERANCE } = given;
  const sample = (): number[] =>
    given.sample().map((value) => {
      if (Math.abs(value) <= LARGEST_FLOAT) return value;
      omissions.add('numbers too large for glTF are cut to the largest that fits', node.getName());
      return Math.sign(value) * LARGEST_FLOAT;
    });
  setRest(given, sample());
  if (timed)
    tracks.push({ node, path, sample, direct, tolerance, isRotation: path === 'rotation' });
}
