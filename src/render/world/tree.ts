// Bounding volume hierarchies (BVH). three-mesh-bvh builds them, and they are packed so that a ray reads both children of a node at once.

import { BVH, SAH } from 'three-mesh-bvh';
import { sequence } from '../../core/arrays.ts';
import { shared } from '../../core/threads.ts';
import { NODE_SIZE, type Bvh } from './world.ts';

export const NOWHERE = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

class BoxTree extends BVH {
  declare init: (options: object) => void;
  readonly primitiveBuffer: Uint32Array;
  readonly primitiveBufferStride = 1;

  constructor(
    private readonly boxes: Float32Array,
    targetLeafSize: number,
  ) {
    super();
    this.primitiveBuffer = sequence(boxes.length / 6);
    this.init({ strategy: SAH, targetLeafSize, verbose: false });
  }

  getRootRanges(): { offset: number; count: number }[] {
    return [{ offset: 0, count: this.primitiveBuffer.length }];
  }

  writePrimitiveBounds(index: number, target: Float32Array, at: number): void {
    for (let part = 0; part < 6; part++)
      target[at + part] = this.boxes[6 * this.primitiveBuffer[index] + part];
  }
}

export function emptyBoxes(count: number): Float32Array {
  return new Float32Array(6 * count).map((_, at) => NOWHERE[at % 6]);
}

export function include(
  boxes: Float32Array,
  index: number,
  axis: number,
  value: number,
  reach = 0,
): void {
  // The margin keeps the box conservative after rounding to f32.
  const margin = reach + 2e-7 * Math.abs(value);
  if (value - margin < boxes[6 * index + axis]) boxes[6 * index + axis] = value - margin;
  if (value + margin > boxes[6 * index + 3 + axis]) boxes[6 * index + 3 + axis] = value + margin;
}

/** A box that is not finite stands at the origin, where no ray can meet what it holds (E7). */
export function treeOf(boxes: Float32Array, leafSize: number): Bvh {
  if (!boxes.length)
    return {
      nodes: Float32Array.of(...NOWHERE, ...NOWHERE, 0, 0, 0, 0),
      order: new Uint32Array(),
      bounds: NOWHERE,
    };
  for (let at = 0; at < boxes.length; at++)
    if (!Number.isFinite(boxes[at])) boxes.fill(0, at - (at % 6), at - (at % 6) + 6);
  const built = new BoxTree(boxes, leafSize);
  let count = 0;
  built.traverse((_, isLeaf) => {
    if (!isLeaf) count++;
  });
  const nodes = new Float32Array(NODE_SIZE * Math.max(count, 1));
  const links = new Int32Array(nodes.buffer);
  nodes.set(NOWHERE, 6);
  /** By depth: the node that is being filled, and how many children it has. */
  const open: { at: number; side: number }[] = [];
  let next = 0;
  let bounds = NOWHERE;
  built.traverse((depth, isLeaf, box, offset, length) => {
    const parent = open[depth - 1] ?? (isLeaf ? { at: 0, side: 0 } : undefined);
    if (!depth) bounds = [...box];
    if (parent) {
      nodes.set(box, parent.at + 6 * parent.side);
      links[parent.at + 12 + parent.side] = isLeaf ? offset : next;
      links[parent.at + 14 + parent.side++] = isLeaf ? length : 0;
    }
    if (isLeaf) return;
    open[depth] = { at: next, side: 0 };
    next += NODE_SIZE;
  });
  return { nodes: shared(nodes), order: built.primitiveBuffer, bounds };
}
