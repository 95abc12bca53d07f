// A skin's weights as the card reads them. A point may follow any number of joints.

import { cached } from '../../core/arrays.ts';
import { Lru } from '../../core/lru.ts';
import { influencesOf, type Influences } from '../../fields/skin.ts';
import { weightsOf } from '../../fields/weights.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Stencils } from './stencils.ts';
import { createTexels } from './table.ts';

export interface SkinTable {
  readonly influences: Influences;
  /**
   * First a texel for each point: where its further texels start and end, and its first joint and weight. Each
   * further texel holds two joints with their weights.
   */
  readonly texels: Float32Array;
  /** The joints that some point follows. */
  readonly used: Uint32Array;
  /** For each of those: the centre of the box around its points, and half of that box's size. */
  readonly boxes: Float64Array;
  /**
   * First a texel for each vertex: where its further texels start and end. Then two for each joint that it or its
   * neighbours follow. One has the joint, its weight, and that weight's slope along each tangent. The other
   * has the joint's part of each tangent, in terms of the two.
   */
  readonly slopesOf: (stencils: Stencils) => Float32Array;
}

/** For each shape. Adding joints one by one would otherwise keep a table for each step. */
const TABLES_KEPT = 4;
const known = cached<Geometry, Lru<string, SkinTable>>(() => new Lru(TABLES_KEPT));

/** Throws if the skin's own weight map is missing or lies outside 0 to 1, or if the table is too large. */
export function skinTableOf(
  base: Geometry,
  names: readonly string[],
  normalize: boolean,
  weightMap: string,
): SkinTable {
  const key = JSON.stringify([names, normalize, weightMap]);
  return known(base).getOrCreate(key, () => {
    const whole = influencesOf(base, names, normalize);
    const influences = weightMap ? scaled(whole, weightsOf(base, weightMap), names.length) : whole;
    return {
      influences,
      texels: texelsOf(influences),
      ...boxesOf(influences, base.points, names.length + 1),
      slopesOf: cached((stencils: Stencils) => slopesOf(influences, stencils, names.length + 1)),
    };
  });
}

/** What the shares take from a point's joints goes to `mesh`, the joint that never moves. */
function scaled(influences: Influences, shares: Float32Array, mesh: number): Influences {
  const starts = new Uint32Array(influences.starts.length);
  const joints = new Uint32Array(influences.joints.length + 2 * shares.length);
  const weights = new Float32Array(joints.buffer);
  let count = 0;
  const add = (joint: number, weight: number): void => {
    if (!Math.fround(weight)) return;
    joints[2 * count] = joint;
    weights[2 * count++ + 1] = weight;
  };
  shares.forEach((share, point) => {
    if (share < 0 || share > 1) throw new RangeError('no box is known to hold such a skin');
    for (let at = influences.starts[point]; at < influences.starts[point + 1]; at++)
      add(influences.joints[2 * at], share * influences.weights[2 * at + 1]);
    add(mesh, 1 - share);
    starts[point + 1] = count;
  });
  return { starts, joints, weights };
}

function texelsOf({ starts, joints, weights }: Influences): Float32Array {
  const count = starts.length - 1;
  let total = count;
  for (let point = 0; point < count; point++) total += (starts[point + 1] - starts[point]) >> 1;
  const texels = createTexels(total);
  for (let point = 0, next = count; point < count; point++) {
    const first = starts[point];
    const end = starts[point + 1];
    for (let at = first; at < end; at++) {
      const to = at === first ? 4 * point + 2 : 4 * next + 2 * (at - first - 1);
      texels[to] = joints[2 * at];
      texels[to + 1] = weights[2 * at + 1];
    }
    texels[4 * point] = next;
    next += (end - first) >> 1;
    texels[4 * point + 1] = next;
  }
  return texels;
}

/** Lists the joints that a vertex or its neighbours follow, and gives their number. `seen` has each joint's last vertex. */
function findJoints(
  { starts, joints }: Influences,
  { owners, starts: firsts, neighbours }: Stencils,
  vertex: number,
  seen: Int32Array,
  found: Uint32Array,
): number {
  let count = 0;
  for (let step = firsts[vertex] - 1; step < firsts[vertex + 1]; step++) {
    const point = step < firsts[vertex] ? owners[vertex] : neighbours[step];
    for (let at = starts[point]; at < starts[point + 1]; at++) {
      const joint = joints[2 * at];
      if (seen[joint] !== vertex) found[count++] = joint;
      seen[joint] = vertex;
    }
  }
  return count;
}

/** Adds to `sums`, which has a vertex's two texels for each joint. */
function addSlopes(
  { starts, joints, weights }: Influences,
  { owners, starts: firsts, neighbours, terms }: Stencils,
  vertex: number,
  sums: Float64Array,
): void {
  const point = owners[vertex];
  for (let at = starts[point]; at < starts[point + 1]; at++)
    sums[8 * joints[2 * at] + 1] += weights[2 * at + 1];
  for (let step = firsts[vertex]; step < firsts[vertex + 1]; step++) {
    const other = neighbours[step];
    const alongU = terms[4 * step + 2];
    const alongV = terms[4 * step + 3];
    for (let at = starts[other]; at < starts[other + 1]; at++) {
      const to = 8 * joints[2 * at];
      const slopeU = weights[2 * at + 1] * terms[4 * step];
      const slopeV = weights[2 * at + 1] * terms[4 * step + 1];
      sums[to + 2] += slopeU;
      sums[to + 3] += slopeV;
      sums[to + 4] += slopeU * alongU;
      sums[to + 5] += slopeU * alongV;
      sums[to + 6] += slopeV * alongU;
      sums[to + 7] += slopeV * alongV;
    }
  }
}

function slopesOf(influences: Influences, stencils: Stencils, jointCount: number): Float32Array {
  const { length } = stencils.owners;
  const seen = new Int32Array(jointCount).fill(-1);
  const found = new Uint32Array(jointCount);
  let total = length;
  for (let vertex = 0; vertex < length; vertex++)
    total += 2 * findJoints(influences, stencils, vertex, seen, found);

  const texels = createTexels(total);
  const sums = new Float64Array(8 * jointCount);
  seen.fill(-1);
  for (let vertex = 0, next = length; vertex < length; vertex++) {
    const count = findJoints(influences, stencils, vertex, seen, found);
    addSlopes(influences, stencils, vertex, sums);
    texels[4 * vertex] = next;
    for (let entry = 0; entry < count; entry++, next += 2) {
      const joint = found[entry];
      texels[4 * next] = joint;
      for (let at = 1; at < 8; at++) {
        texels[4 * next + at] = sums[8 * joint + at];
        sums[8 * joint + at] = 0;
      }
    }
    texels[4 * vertex + 1] = next;
  }
  return texels;
}

function boxesOf(
  { starts, joints }: Influences,
  points: Float32Array,
  jointCount: number,
): Pick<SkinTable, 'used' | 'boxes'> {
  const lows = new Float64Array(3 * jointCount).fill(Infinity);
  const highs = new Float64Array(3 * jointCount).fill(-Infinity);
  for (let point = 0; point + 1 < starts.length; point++) {
    for (let at = starts[point]; at < starts[point + 1]; at++) {
      for (let axis = 0, to = 3 * joints[2 * at]; axis < 3; axis++, to++) {
        lows[to] = Math.min(lows[to], points[3 * point + axis]);
        highs[to] = Math.max(highs[to], points[3 * point + axis]);
      }
    }
  }
  const all = Uint32Array.from({ length: jointCount }, (_, joint) => joint);
  const used = all.filter((joint) => lows[3 * joint] < Infinity);
  const boxes = new Float64Array(6 * used.length);
  used.forEach((joint, entry) => {
    for (let axis = 0, at = 3 * joint; axis < 3; axis++, at++) {
      boxes[6 * entry + axis] = (lows[at] + highs[at]) / 2;
      boxes[6 * entry + 3 + axis] = (highs[at] - lows[at]) / 2;
    }
  });
  return { used, boxes };
}
