// Casts rays through a search tree. It finds what three-mesh-bvh does, but allocates nothing, and any thread can run it.

import { portable } from '../core/portable.ts';
import type { FlatTree } from './search-tree.ts';

export const rayWalk = portable(() => {
  const origin = new Float64Array(3);
  const direction = new Float64Array(3);
  /** Only hits from the first of these distances to the second count. */
  const reach = new Float64Array([0, Infinity]);
  /** A point and its distance for each level of the tree. The first is the result. */
  const hit = new Float64Array(4 * 64);
  const inverse = new Float64Array(3);
  /** For each axis, which of a box's six numbers the ray comes to first. */
  const nearSides = new Uint8Array(3);
  // The ray's longest axis is `kz`, and this shear lays the ray on it.
  const shear = new Float64Array(3);
  let kx = 0;
  let ky = 0;
  let kz = 0;

  function aim(): void {
    for (let axis = 0; axis < 3; axis++) {
      inverse[axis] = 1 / direction[axis];
      nearSides[axis] = axis + 3 * +(inverse[axis] < 0);
    }
    const x = Math.abs(direction[0]);
    const y = Math.abs(direction[1]);
    const z = Math.abs(direction[2]);
    kz = x >= y && x >= z ? 0 : y >= z ? 1 : 2;
    kx = (kz + (direction[kz] >= 0 ? 1 : 2)) % 3;
    ky = 3 - kz - kx;
    shear[0] = direction[kx] / direction[kz];
    shear[1] = direction[ky] / direction[kz];
    shear[2] = inverse[kz];
  }

  /** The slab test, without a branch. A ray in the plane of a side gives NaN for it, which limits nothing. */
  function meetsBox(boxes: Float32Array, node: number): boolean {
    const nearX = (boxes[node + nearSides[0]] - origin[0]) * inverse[0];
    const nearY = (boxes[node + nearSides[1]] - origin[1]) * inverse[1];
    const nearZ = (boxes[node + nearSides[2]] - origin[2]) * inverse[2];
    const farX = (boxes[node + 3 - nearSides[0]] - origin[0]) * inverse[0];
    const farY = (boxes[node + 5 - nearSides[1]] - origin[1]) * inverse[1];
    const farZ = (boxes[node + 7 - nearSides[2]] - origin[2]) * inverse[2];
    const least = reach[0];
    const most = reach[1];
    const missesX = +(nearX > most) | +(farX < least) | +(nearX > farY) | +(nearX > farZ);
    const missesY = +(nearY > most) | +(farY < least) | +(nearY > farX) | +(nearY > farZ);
    const missesZ = +(nearZ > most) | +(farZ < least) | +(nearZ > farX) | +(nearZ > farY);
    return !(missesX | missesY | missesZ);
  }

  /** The watertight test of Woop, Benthin and Wald (2013), from both sides. It leaves a hit at `slot`. */
  function meetsTriangle({ points, indices }: FlatTree, triangle: number, slot: number): boolean {
    const a = 3 * indices[3 * triangle];
    const b = 3 * indices[3 * triangle + 1];
    const c = 3 * indices[3 * triangle + 2];
    const az = points[a + kz] - origin[kz];
    const bz = points[b + kz] - origin[kz];
    const cz = points[c + kz] - origin[kz];
    const ax = points[a + kx] - origin[kx] - shear[0] * az;
    const ay = points[a + ky] - origin[ky] - shear[1] * az;
    const bx = points[b + kx] - origin[kx] - shear[0] * bz;
    const by = points[b + ky] - origin[ky] - shear[1] * bz;
    const cx = points[c + kx] - origin[kx] - shear[0] * cz;
    const cy = points[c + ky] - origin[ky] - shear[1] * cz;
    const u = cx * by - cy * bx;
    const v = ax * cy - ay * cx;
    const w = bx * ay - by * ax;
    if ((+(u < 0) | +(v < 0) | +(w < 0)) & (+(u > 0) | +(v > 0) | +(w > 0))) return false;
    const determinant = u + v + w;
    const scaled = shear[2] * (u * az + v * bz + w * cz);
    if (determinant === 0 || (determinant > 0 ? scaled < 0 : scaled > 0)) return false;
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      hit[slot + axis] = origin[axis] + direction[axis] * (scaled / determinant);
      const gap = origin[axis] - hit[slot + axis];
      square += gap * gap;
    }
    hit[slot + 3] = Math.sqrt(square);
    return hit[slot + 3] >= reach[0] && hit[slot + 3] <= reach[1];
  }

  /** Of the hit at `slot`, if there is one, and the one after it, keeps the nearer. Says whether that is the second. */
  function keepsSecond(slot: number, hasFirst: boolean): boolean {
    if (hasFirst && hit[slot + 3] <= hit[slot + 7]) return false;
    for (let at = slot; at < slot + 4; at++) hit[at] = hit[at + 4];
    return true;
  }

  const isLeaf = (nodes: Uint32Array, node: number): boolean => nodes[node + 7] >>> 16 === 0xffff;

  function nearestIn(tree: FlatTree, node: number, slot: number): number {
    const { boxes, nodes, order } = tree;
    if (!meetsBox(boxes, node)) return -1;
    const offset = nodes[node + 6] | 0;
    if (isLeaf(nodes, node)) {
      let best = -1;
      for (let at = offset; at < offset + (nodes[node + 7] & 0xffff); at++)
        if (meetsTriangle(tree, order[at], slot + 4) && keepsSecond(slot, best >= 0))
          best = order[at];
      return best;
    }
    const axis = nodes[node + 7] & 3;
    const isForward = direction[axis] >= 0;
    const first = nearestIn(tree, node + 8 * (isForward ? 1 : offset), slot);
    const other = node + 8 * (isForward ? offset : 1);
    if (first >= 0) {
      const place = hit[slot + axis];
      if (isForward ? place <= boxes[other + axis] : place >= boxes[other + axis + 3]) return first;
    }
    const second = nearestIn(tree, other, slot + 4);
    return second >= 0 && keepsSecond(slot, first >= 0) ? second : first;
  }

  function crossingsIn(tree: FlatTree, node: number): number {
    const { boxes, nodes, order } = tree;
    if (!meetsBox(boxes, node)) return 0;
    const offset = nodes[node + 6] | 0;
    if (!isLeaf(nodes, node))
      return crossingsIn(tree, node + 8) + crossingsIn(tree, node + 8 * offset);
    let count = 0;
    for (let at = offset; at < offset + (nodes[node + 7] & 0xffff); at++)
      if (meetsTriangle(tree, order[at], 0)) count++;
    return count;
  }

  return {
    origin,
    direction,
    reach,
    hit,
    /** The first triangle that the ray meets, or −1. Its point and distance are left in `hit`. */
    nearest(tree: FlatTree): number {
      aim();
      return nearestIn(tree, 0, 0);
    },
    /** How many triangles the ray meets. */
    crossings(tree: FlatTree): number {
      aim();
      return crossingsIn(tree, 0);
    },
  };
});
